// Each way of fitting sites, from the choice of its parameters to its leave-one-out errors.

import { boundsOf } from "../cloud/bounds.ts";
import { OptionError } from "../errors.ts";
import { GeneralSolver } from "../rbf/general-solver.ts";
import { KERNELS } from "../rbf/kernels.ts";
import { leastCost } from "../rbf/search.ts";
import { spreadIndices } from "../sampling.ts";
import { chooseWeighting, MovingLeastSquares } from "./moving-least-squares.ts";
import { fitMultilevel, type LevelPlan } from "./multilevel.ts";
import type { ScatteredChoices, ScatteredMethod } from "./options.ts";
import { fitPartition, partitionErrors, partitionField, regularisedWarnings } from "./partition.ts";
import { SiteIndex } from "./site-index.ts";
import { type Field, pointAt, type Sites, selectSites, sidesOf } from "./sites.ts";
import { laySubdomains } from "./subdomains.ts";
import { capacityFor, estimateNoise, Tuner } from "./tuning.ts";

export interface MethodFit {
  method: Exclude<ScatteredMethod, "auto">;
  field: Field;
  shape: number | null;
  smoothing: number;
  subdomains: number;
  centres: number;
  warnings: string[];
  /** Each site's value less what the fit would be there without it. */
  errors(): Float64Array;
}

/** Up to this many equations, one system is as quick as many. */
const SMALL_SYSTEM = 400;
const LARGEST_SYSTEM = 6000;

export function fitSites(sites: Sites, choices: ScatteredChoices): MethodFit {
  const { method } = choices;
  if (method === "mls" || method === "shepard") return { method, ...fitMoving(sites, choices) };
  if (method === "multilevel") return { method, ...fitLevels(sites, choices) };
  const hermite = sites.gradients !== undefined;
  const width = hermite ? 1 + sites.dimension : 1;
  if (method === "global" && sites.count * width > LARGEST_SYSTEM) {
    const most = Math.floor(LARGEST_SYSTEM / width);
    throw new OptionError(`global fits at most ${most} points, not ${sites.count}; use partition.`);
  }
  const isSmall = sites.count * width <= SMALL_SYSTEM;
  const isGlobal = method === "global" || (method !== "partition" && isSmall);
  const fit = fitKernels(sites, choices, hermite, isGlobal, isSmall);
  return { method: hermite ? "hermite" : isGlobal ? "global" : "partition", ...fit };
}

type Unnamed = Omit<MethodFit, "method">;

/** A global fit is a partition with one subdomain. */
function fitKernels(
  sites: Sites,
  choices: ScatteredChoices,
  hermite: boolean,
  isGlobal: boolean,
  isSmall: boolean,
): Unnamed {
  const { kernel, degree } = choices;
  const basis = { kernel, degree, hermite, dimension: sites.dimension };
  const solver = degree < KERNELS[kernel].degree ? GeneralSolver : undefined;
  const index = new SiteIndex(sites.points, sites.dimension);
  const subdomains = laySubdomains(sites, index, isGlobal ? Infinity : capacityFor(basis));
  // A large system is too slow to solve for every candidate, so a few parts of it stand in.
  const trials = isGlobal && !isSmall ? laySubdomains(sites, index, 6 * capacityFor(basis)) : subdomains;
  const tuner = new Tuner(sites, trials, basis, solver);
  const recipe = tuner.recipeFor({ ...choices, basis, shapeUnit: "length" });
  const { partition, centres, regularised } = fitPartition(sites, subdomains, recipe, solver);
  return {
    field: partitionField(partition),
    shape: recipe.shape,
    smoothing: tuner.smoothingOf(recipe),
    subdomains: subdomains.count,
    centres,
    warnings: regularisedWarnings(regularised, subdomains.count),
    errors: () => partitionErrors(sites, subdomains, recipe, solver),
  };
}

function fitMoving(sites: Sites, choices: ScatteredChoices): Unnamed {
  const index = new SiteIndex(sites.points, sites.dimension);
  const { weighting, smoothing } = chooseWeighting(sites, index, choices);
  const field = new MovingLeastSquares(sites, index, weighting);
  const errors = (): Float64Array => {
    const result = new Float64Array(sites.count);
    for (const site of index.order) result[site] = field.error(site, true);
    return result;
  };
  return { field, shape: weighting.shape, smoothing, subdomains: 1, centres: sites.count, warnings: [], errors };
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

function fitLevels(sites: Sites, choices: ScatteredChoices): Unnamed {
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
  return { field, shape, smoothing, subdomains: 1, centres, warnings, errors };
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
