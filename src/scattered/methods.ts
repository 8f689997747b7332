// Each way of fitting sites, from the choice of its parameters to its leave-one-out errors.

import { boundsOf } from "../cloud/bounds.ts";
import type { Steps } from "../compute/steps.ts";
import type { Workspace } from "../compute/workspace.ts";
import { leastCost } from "../rbf/search.ts";
import { spreadIndices } from "../sampling.ts";
import { equationsOf, fitParts, fitWhole, SMALL_SYSTEM } from "./kernel-fits.ts";
import { directFit, type MethodFit, type UnnamedFit } from "./method-fit.ts";
import { chooseWeighting, MovingLeastSquares } from "./moving-least-squares.ts";
import { fitMultilevel, type LevelPlan } from "./multilevel.ts";
import type { ScatteredChoices } from "./options.ts";
import { SiteIndex } from "./site-index.ts";
import { pointAt, type Sites, selectSites, sidesOf } from "./sites.ts";
import { laySubdomains } from "./subdomains.ts";
import { estimateNoise } from "./tuning.ts";

/** Only a large global fit asks for the workspace, and it needs that for as long as it is used. */
export function* fitSites(sites: Sites, choices: ScatteredChoices, workspace: () => Workspace): Steps<MethodFit> {
  const { method } = choices;
  if (method === "mls" || method === "shepard") return { method, ...fitMoving(sites, choices) };
  if (method === "multilevel") return { method, ...fitLevels(sites, choices) };
  const isGlobal = method === "global" || (method !== "partition" && equationsOf(sites) <= SMALL_SYSTEM);
  const fit = isGlobal ? yield* fitWhole(sites, choices, workspace) : fitParts(sites, choices);
  return { method: sites.gradients ? "hermite" : isGlobal ? "global" : "partition", ...fit };
}

function fitMoving(sites: Sites, choices: ScatteredChoices): UnnamedFit {
  const index = new SiteIndex(sites.points, sites.dimension);
  const { weighting, smoothing } = chooseWeighting(sites, index, choices);
  const field = new MovingLeastSquares(sites, index, weighting);
  const errors = (): Float64Array => {
    const result = new Float64Array(sites.count);
    for (const site of index.order) result[site] = field.error(site, true);
    return result;
  };
  return {
    ...directFit(field, errors),
    shape: weighting.shape,
    smoothing,
    subdomains: 1,
    centres: sites.count,
    warnings: [],
  };
}

/** Shapes per extent of the data. The flatter ones are more accurate on smooth data, but far from sparse in 3D. */
const LEVEL_SHAPES = [
  [1, 0.7, 0.5, 0.35],
  [1, 0.7, 0.5],
  [1, 0.7],
];
const LEVEL_TRIAL_SITES = 600;
/** Multilevel fits have no formula for their errors. Beyond this many sites, they are left out in groups. */
const EXACT_FOLDS = 100;
const FOLDS = 20;

function fitLevels(sites: Sites, choices: ScatteredChoices): UnnamedFit {
  const { kernel, degree } = choices;
  const index = new SiteIndex(sites.points, sites.dimension);
  const smoothing =
    choices.smoothing === "auto" ? estimateNoise(sites, laySubdomains(sites, index, 100)) : choices.smoothing;
  const extent = Math.max(...sidesOf(boundsOf(sites.points)));
  const planFor = (shape: number): LevelPlan => ({ kernel, degree, shape, spacing: extent / 2, smoothing });
  const chooseShape = (): number => {
    const sample = selectSites(
      sites,
      [...spreadIndices(sites.count, LEVEL_TRIAL_SITES)].map((at) => index.order[at]),
    );
    const shapes = LEVEL_SHAPES[sites.dimension - 1].map((shape) => Number((shape / extent).toPrecision(3)));
    return leastCost(shapes, (shape) => Math.hypot(...foldErrors(sample, planFor(shape), 5)));
  };
  const shape = choices.shape === "auto" ? chooseShape() : choices.shape;
  const { field, centres, unconverged } = fitMultilevel(sites, planFor(shape));
  const warnings =
    unconverged > 0
      ? [`${unconverged} of the levels were ill-conditioned and stopped short; a larger shape helps.`]
      : [];
  const errors = (): Float64Array => foldErrors(sites, planFor(shape), sites.count > EXACT_FOLDS ? FOLDS : sites.count);
  return { ...directFit(field, errors), shape, smoothing, subdomains: 1, centres, warnings };
}

/** Leaves out every so-manyth site in spatial order at once, so that those left out together are seldom neighbours. */
function foldErrors(sites: Sites, plan: LevelPlan, folds: number): Float64Array {
  const order = Uint32Array.from(new SiteIndex(sites.points, sites.dimension).order);
  const errors = new Float64Array(sites.count);
  const gradient = new Float64Array(3);
  for (let fold = 0; fold < Math.min(folds, sites.count); fold++) {
    const rest = order.filter((_, at) => at % folds !== fold).sort();
    const { field } = fitMultilevel(selectSites(sites, rest), plan);
    for (let at = fold; at < order.length; at += folds) {
      errors[order[at]] = sites.values[order[at]] - field.evaluate(...pointAt(sites.points, order[at]), gradient);
    }
  }
  return errors;
}
