// The methods that solve RBF systems: many small ones, one dense one, or one by iteration.

import { directly, type Steps } from "../compute/steps.ts";
import type { Workspace } from "../compute/workspace.ts";
import { OptionError } from "../errors.ts";
import { GeneralSolver } from "../rbf/general-solver.ts";
import { checkSummable } from "../rbf/global/fit.ts";
import { gathered } from "../rbf/global/model.ts";
import { openModel, sampleSum } from "../rbf/global/summation.ts";
import { globalErrors, globalPowers } from "../rbf/global/trust.ts";
import { hasShape, KERNELS } from "../rbf/kernels.ts";
import { spreadIndices } from "../sampling.ts";
import { grouped } from "../wording.ts";
import { convergenceWarnings, fitRecipe, flattestShape } from "./global.ts";
import { directFit, type UnnamedFit } from "./method-fit.ts";
import type { ScatteredChoices } from "./options.ts";
import { fitPartition, partitionErrors, partitionField, regularisedWarnings } from "./partition.ts";
import { partitionPowers } from "./power.ts";
import { SiteIndex } from "./site-index.ts";
import type { Sites } from "./sites.ts";
import type { Recipe } from "./subdomain-fitter.ts";
import { laySubdomains, type Subdomains } from "./subdomains.ts";
import { capacityFor, Tuner, type Wishes } from "./tuning.ts";

/** Up to this many equations, one system is as quick as many. */
export const SMALL_SYSTEM = 400;
/** Beyond the first, iterating is far quicker than factoring. Beyond the second, there is no other way. */
const QUICK_DENSE = 2000;
const LARGEST_DENSE = 6000;
/** With more of the noise than this left in its residuals, a part is fitted by little but the polynomial. */
const SATURATED = 0.92;

export const equationsOf = ({ count, dimension, gradients }: Sites): number => count * (gradients ? 1 + dimension : 1);

const basisOf = ({ dimension, gradients }: Sites, { kernel, degree }: ScatteredChoices): Recipe["basis"] => ({
  kernel,
  degree,
  dimension,
  hermite: gradients !== undefined,
});

const isDefinite = ({ kernel, degree }: Recipe["basis"]): boolean => degree >= KERNELS[kernel].degree;
const solverFor = (basis: Recipe["basis"]) => (isDefinite(basis) ? undefined : GeneralSolver);

/** What a system that will be solved by iteration asks of its recipe. */
type Iterating = Pick<Wishes, "flattest" | "isForWhole">;

interface Tuned {
  recipe: Recipe;
  smoothing: number;
}

function tune(
  sites: Sites,
  trials: Subdomains,
  choices: ScatteredChoices,
  wishes: Iterating = {},
): Tuned & { tuner: Tuner } {
  const basis = basisOf(sites, choices);
  const tuner = new Tuner(sites, trials, basis, solverFor(basis));
  const recipe = tuner.recipeFor({ ...choices, ...wishes, basis, shapeUnit: "length" });
  return { recipe, smoothing: tuner.smoothingOf(recipe), tuner };
}

/**
 * A large system is too slow to solve for every candidate, so a few parts of it stand in. A part that shows nothing but
 * noise sets no limit to the ridge, so then the sites are thinned, and the parts reach further. The ridge weighs the
 * noise against the signal, and thinning changes neither.
 */
function tuneWhole(sites: Sites, index: SiteIndex, choices: ScatteredChoices, wishes: Iterating): Tuned {
  const capacity = Math.min(6 * capacityFor(basisOf(sites, choices)), SMALL_SYSTEM);
  const trials = laySubdomains(sites, index, equationsOf(sites) > SMALL_SYSTEM ? capacity : Infinity);
  const { tuner, recipe, smoothing } = tune(sites, trials, choices, wishes);
  if (trials.count === 1 || recipe.ridge === 0 || tuner.freedomOf(recipe) < SATURATED) return { recipe, smoothing };
  const kept = spreadIndices(sites.count, Math.ceil(sites.count / 8)).map((at) => index.order[at]);
  const thinned: Sites = {
    dimension: sites.dimension,
    count: kept.length,
    points: gathered(sites.points, kept, 3),
    values: gathered(sites.values, kept),
    gradients: sites.gradients && gathered(sites.gradients, kept, 3),
  };
  return tuneWhole(thinned, new SiteIndex(thinned.points, sites.dimension), choices, wishes);
}

export function fitParts(sites: Sites, choices: ScatteredChoices): UnnamedFit {
  const index = new SiteIndex(sites.points, sites.dimension);
  const subdomains = laySubdomains(sites, index, capacityFor(basisOf(sites, choices)));
  return fitDense(sites, subdomains, tune(sites, subdomains, choices));
}

export function* fitWhole(sites: Sites, choices: ScatteredChoices, workspace: () => Workspace): Steps<UnnamedFit> {
  const basis = basisOf(sites, choices);
  const equations = equationsOf(sites);
  const mayFactor = equations <= LARGEST_DENSE;
  if (!mayFactor) checkIterable(sites, basis);
  const index = new SiteIndex(sites.points, sites.dimension);
  const whole = (): Subdomains => laySubdomains(sites, index, Infinity);
  const isShaped = hasShape(basis.kernel);
  const isTuned = choices.smoothing !== 0 || (isShaped && choices.shape === "auto");
  const tuned: Tuned = isTuned
    ? tuneWhole(
        sites,
        index,
        choices,
        mayFactor ? {} : { flattest: flattestShape(basis.kernel, index), isForWhole: true },
      )
    : { recipe: plainRecipe(basis, choices), smoothing: 0 };
  // Only factors cope with the flat shapes that fit best, so a kernel with a shape keeps them for as long as it can.
  if (mayFactor && (equations <= QUICK_DENSE || isShaped || basis.hermite || !isDefinite(basis))) {
    return fitDense(sites, whole(), tuned);
  }
  const { isConverged, ...fit } = yield* fitByIteration(workspace(), sites, tuned);
  // The parts that stood in are too few to know the noise better than the user does.
  if (!mayFactor) return choices.smoothing === "auto" ? fit : { ...fit, smoothing: choices.smoothing };
  if (!isConverged) return fitDense(sites, whole(), tuned);
  return { ...fit, errors: () => directly(() => partitionErrors(sites, whole(), tuned.recipe)) };
}

function plainRecipe(basis: Recipe["basis"], { shape, tolerance }: ScatteredChoices): Recipe {
  const given = hasShape(basis.kernel) && shape !== "auto" ? shape : null;
  return { basis, shape: given, shapeUnit: "length", ridge: 0, typicalRadius: 1, tolerance };
}

function checkIterable({ count, dimension }: Sites, basis: Recipe["basis"]): void {
  if (basis.hermite) {
    const most = Math.floor(LARGEST_DENSE / (1 + dimension));
    throw new OptionError(`With gradients, global fits at most ${most} points, not ${count}; use partition.`);
  }
  const subject = `Beyond ${grouped(LARGEST_DENSE)} points, global`;
  checkSummable(basis.kernel, subject);
  if (isDefinite(basis)) return;
  throw new OptionError(`${subject} needs a degree of at least ${KERNELS[basis.kernel].degree} with ${basis.kernel}.`);
}

/** A dense global fit is a partition with one subdomain. */
function fitDense(sites: Sites, subdomains: Subdomains, { recipe, smoothing }: Tuned): UnnamedFit {
  const solver = solverFor(recipe.basis);
  const { partition, centres, regularised } = fitPartition(sites, subdomains, recipe, solver);
  const powersAt = partitionPowers(sites, subdomains, recipe);
  return {
    ...directFit(partitionField(partition), () => partitionErrors(sites, subdomains, recipe, solver)),
    shape: recipe.shape,
    smoothing,
    subdomains: subdomains.count,
    centres,
    warnings: regularisedWarnings(regularised, subdomains.count),
    powers: (at) => directly(() => powersAt(at)),
  };
}

function* fitByIteration(
  work: Workspace,
  sites: Sites,
  { recipe, smoothing }: Tuned,
): Steps<UnnamedFit & { isConverged: boolean }> {
  const fit = yield* fitRecipe(work, sites, recipe, smoothing);
  const sum = yield* openModel(work, fit.model, fit.library);
  return {
    shape: recipe.shape,
    smoothing,
    subdomains: 1,
    centres: fit.model.weights.length,
    iterations: fit.iterations,
    residual: fit.residual,
    isConverged: fit.isConverged,
    warnings: convergenceWarnings(fit),
    sample: (at, dimension) => sampleSum(work, sum, at, dimension),
    powers: (at) => globalPowers(work, fit, at),
    *errors() {
      const full = fit.chosen ? yield* fitRecipe(work, sites, { ...recipe, tolerance: 0 }, smoothing) : fit;
      return yield* globalErrors(work, full);
    },
  };
}
