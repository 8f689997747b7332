import type { Pool, RunPlan } from "../compute/pool.ts";
import { runOnPool } from "../compute/steps.ts";
import { withWorkspace } from "../compute/workspace.ts";
import type { Options } from "../options.ts";
import { type Basis, Expansion } from "../rbf/expansion.ts";
import { checkSummable } from "../rbf/global/fit.ts";
import { hasShape, KERNELS } from "../rbf/kernels.ts";
import type { Control, FitReport } from "../report.ts";
import { convergenceWarnings, fitRecipe, flattestShape } from "../scattered/global.ts";
import { chooseWeighting } from "../scattered/moving-least-squares.ts";
import { finishPartition, regularisedWarnings, startPartition } from "../scattered/partition.ts";
import { SiteIndex } from "../scattered/site-index.ts";
import type { Sites } from "../scattered/sites.ts";
import type { Recipe } from "../scattered/subdomain-fitter.ts";
import { coverSites, type Subdomains, WIDE_OVERLAP } from "../scattered/subdomains.ts";
import { capacityFor, estimateNoise, Tuner } from "../scattered/tuning.ts";
import { averageSites } from "./averaging.ts";
import type { Ground } from "./ground.ts";
import type { HeightModel } from "./heights.ts";
import { paced, pause } from "./pacing.ts";
import { FIT_SUBDOMAINS_TASK } from "./tasks.ts";

export interface HeightFit
  extends Pick<
    FitReport,
    "noise" | "smoothing" | "kernel" | "shape" | "subdomains" | "centres" | "iterations" | "residual"
  > {
  model: HeightModel;
  /** The spacing of the sites that were fitted. */
  detail: number;
  warnings: string[];
}

type Indexed = Pick<Ground, "sites" | "index">;

export function basisFor({ method, kernel }: Options): Basis {
  const basis = { kernel, dimension: 2, degree: Math.max(KERNELS[kernel].degree, 1), hermite: method === "hermite" };
  if (method === "global") checkSummable(kernel, "global");
  // This throws for a kernel that the method cannot use.
  new Expansion(basis);
  return basis;
}

/** With more of the noise than this left in the residuals, a subdomain is little but a plane and can smooth no more. */
const SATURATED = 0.8;
/** Unless a smoothing is given, sites are averaged only while their noise is above this share of their spacing. */
const VISIBLE_NOISE = 0.1;
const FEWEST_AVERAGED = 200;
/** The part of the stage's progress that laying out the subdomains stands for. */
const COVER_SHARE = 0.3;
/** A shape is given per subdomain radius. mls has no subdomains, so this many spacings stand in. */
const MOVING_RADIUS = 3;

export async function fitHeights(
  pool: Pool,
  ground: Indexed,
  spacing: number,
  options: Options,
  control: Control,
): Promise<HeightFit> {
  if (options.method === "mls") return fitMoving(ground, spacing, options, control);
  const basis = basisFor(options);
  const isGlobal = options.method === "global";
  let { sites, index } = ground;
  let noise: number | undefined;
  for (let side = 2 * spacing; ; side *= 2) {
    const subdomains = await cover(sites, index, basis, sites === ground.sites ? control : { signal: control.signal });
    const tuner = new Tuner(sites, subdomains, basis);
    // The mean of n heights has the noise of one over the root of n.
    const gain = Math.sqrt(ground.sites.count / sites.count);
    const smoothing = options.smoothing === "auto" ? "auto" : options.smoothing / gain;
    const flattest = isGlobal && hasShape(basis.kernel) ? flattestShape(basis.kernel, index) : 0;
    const recipe = tuner.recipeFor({ ...options, basis, shapeUnit: "radius", smoothing, flattest });
    const smoothed = tuner.smoothingOf(recipe);
    noise ??= smoothing === "auto" ? smoothed : tuner.smoothingOf({ ...recipe, ridge: tuner.bestRidge(recipe) });
    await pause(control);

    const wantsMore = smoothing !== "auto" || smoothed > VISIBLE_NOISE * spacing * gain;
    if (wantsMore && sites.count > FEWEST_AVERAGED && tuner.freedomOf(recipe) > SATURATED) {
      sites = averageSites(ground.sites, side);
      index = new SiteIndex(sites.points, 2);
      continue;
    }
    const onFraction = (fraction: number) =>
      control.onProgress?.({ stage: "fit", fraction: COVER_SHARE + (1 - COVER_SHARE) * fraction });
    const run = { signal: control.signal, onFraction };
    return {
      ...(await (isGlobal
        ? fitWhole(pool, sites, recipe, smoothed, run)
        : fitParts(pool, sites, subdomains, recipe, run))),
      detail: spacing * gain,
      noise,
      smoothing: options.smoothing === "auto" ? noise : options.smoothing,
      kernel: options.kernel,
      shape: recipe.shape,
    };
  }
}

type Solved = Omit<HeightFit, "detail" | "noise" | "smoothing" | "kernel" | "shape">;
type Run = Pick<RunPlan, "signal" | "onFraction">;

async function fitParts(pool: Pool, sites: Sites, subdomains: Subdomains, recipe: Recipe, run: Run): Promise<Solved> {
  const job = startPartition(sites, subdomains, recipe);
  await pool.run(FIT_SUBDOMAINS_TASK, job, { ...run, count: subdomains.count, chunk: 256 });
  const { partition, centres, regularised } = finishPartition(job);
  const warnings = regularisedWarnings(regularised, subdomains.count);
  return { model: { partition }, subdomains: subdomains.count, centres, warnings };
}

async function fitWhole(pool: Pool, sites: Sites, recipe: Recipe, smoothing: number, run: Run): Promise<Solved> {
  const control: Control = { signal: run.signal, onProgress: ({ fraction }) => run.onFraction?.(fraction) };
  const fit = await withWorkspace(pool, control, (work) => runOnPool(fitRecipe(work, sites, recipe, smoothing)));
  run.onFraction?.(1);
  const { model, iterations, residual } = fit;
  const warnings = convergenceWarnings(fit);
  return { model: { global: model }, subdomains: 1, centres: model.weights.length, iterations, residual, warnings };
}

async function fitMoving(
  { sites, index }: Indexed,
  spacing: number,
  options: Options,
  control: Control,
): Promise<HeightFit> {
  const noise = estimateNoise(sites, await cover(sites, index, basisFor(options), control));
  const kernel = KERNELS[options.kernel].reach < Infinity ? options.kernel : "wendland-c2";
  const radius = MOVING_RADIUS * spacing;
  const wishes = {
    ...options,
    kernel,
    degree: 1,
    shape: options.shape === "auto" ? options.shape : options.shape / radius,
  };
  const { weighting, smoothing } = chooseWeighting(sites, index, wishes);
  return {
    model: { weighting, sites, index: index.buffer },
    detail: spacing,
    noise,
    smoothing,
    kernel,
    shape: weighting.shape * radius,
    subdomains: 1,
    centres: sites.count,
    warnings: options.tolerance > 0 ? ["The tolerance is not used by a terrain with the mls method."] : [],
  };
}

function cover(sites: Sites, index: SiteIndex, basis: Basis, control: Control): Promise<Subdomains> {
  return paced(coverSites(sites, index, capacityFor(basis), WIDE_OVERLAP), control, "fit", 0, COVER_SHARE);
}
