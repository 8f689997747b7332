import type { Options } from "../src/options.ts";
import { type Basis, Expansion } from "../src/rbf/expansion.ts";
import { KERNELS } from "../src/rbf/kernels.ts";
import type { Control, FitReport } from "../src/report.ts";
import { chooseWeighting } from "../src/scattered/moving-least-squares.ts";
import { finishPartition, regularisedWarnings, startPartition } from "../src/scattered/partition.ts";
import { SiteIndex } from "../src/scattered/site-index.ts";
import type { Sites } from "../src/scattered/sites.ts";
import { coverSites, type Subdomains, WIDE_OVERLAP } from "../src/scattered/subdomains.ts";
import { capacityFor, estimateNoise, Tuner } from "../src/scattered/tuning.ts";
import { averageSites } from "../src/terrain/averaging.ts";
import type { Ground } from "../src/terrain/ground.ts";
import type { HeightModel } from "../src/terrain/heights.ts";
import type { Pool } from "./pool.ts";
import { paced, pause } from "./terrain-pacing.ts";

export interface HeightFit
  extends Pick<FitReport, "noise" | "smoothing" | "kernel" | "shape" | "subdomains" | "centres"> {
  model: HeightModel;
  /** The spacing of the sites that were fitted. */
  detail: number;
  warnings: string[];
}

type Indexed = Pick<Ground, "sites" | "index">;

export function basisFor({ method, kernel }: Options): Basis {
  const basis = { kernel, dimension: 2, degree: Math.max(KERNELS[kernel].degree, 1), hermite: method === "hermite" };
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
  let { sites, index } = ground;
  let noise: number | undefined;
  for (let side = 2 * spacing; ; side *= 2) {
    const subdomains = await cover(sites, index, basis, sites === ground.sites ? control : { signal: control.signal });
    const tuner = new Tuner(sites, subdomains, basis);
    // The mean of n heights has the noise of one over the root of n.
    const gain = Math.sqrt(ground.sites.count / sites.count);
    const smoothing = options.smoothing === "auto" ? "auto" : options.smoothing / gain;
    const recipe = tuner.recipeFor({ ...options, basis, shapeUnit: "radius", smoothing });
    const smoothed = tuner.smoothingOf(recipe);
    noise ??= smoothing === "auto" ? smoothed : tuner.smoothingOf({ ...recipe, ridge: tuner.bestRidge(recipe) });
    await pause(control);

    const wantsMore = smoothing !== "auto" || smoothed > VISIBLE_NOISE * spacing * gain;
    if (wantsMore && sites.count > FEWEST_AVERAGED && tuner.freedomOf(recipe) > SATURATED) {
      sites = averageSites(ground.sites, side);
      index = new SiteIndex(sites.points, 2);
      continue;
    }
    const job = startPartition(sites, subdomains, recipe);
    const onFraction = (fraction: number) =>
      control.onProgress?.({ stage: "fit", fraction: COVER_SHARE + (1 - COVER_SHARE) * fraction });
    await pool.run("fitSubdomains", job, { count: subdomains.count, chunk: 256, signal: control.signal, onFraction });
    const { partition, centres, regularised } = finishPartition(job);
    return {
      model: { partition },
      detail: spacing * gain,
      noise,
      smoothing: options.smoothing === "auto" ? noise : options.smoothing,
      kernel: options.kernel,
      shape: recipe.shape,
      subdomains: subdomains.count,
      centres,
      warnings: regularisedWarnings(regularised, subdomains.count),
    };
  }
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
