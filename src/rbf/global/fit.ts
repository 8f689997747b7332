// One function through all the sites. With tolerances, its centres are chosen greedily, as in Carr et al.,
// "Reconstruction and representation of 3D objects with radial basis functions" (2001).

import { Integers } from "../../compute/span.ts";
import { inScope, pass, type Steps } from "../../compute/steps.ts";
import { MEDIUM, type Workspace } from "../../compute/workspace.ts";
import { OptionError } from "../../errors.ts";
import type { KernelName } from "../../kernel-names.ts";
import { columnsOf, type GlobalBasis, gathered, intoBasis, SUMMED_KERNELS } from "./model.ts";
import { rankedTree } from "./ranking.ts";
import { type GlobalSolution, solveGlobal } from "./solve.ts";
import { openModel, sampleSum } from "./summation.ts";
import { TransferLibrary } from "./transfers.ts";
import { Trend } from "./trend.ts";

export interface GlobalData {
  /** x, y, z for each site, in the data's coordinates. */
  points: Float64Array;
  values: Float64Array;
  /** In the basis's coordinates. */
  ridge: number;
  /** How well the values are known, such as their noise, or 0. The solver need not be very much more exact. */
  grain: number;
  /** How far the fit may miss each site that is no centre. Without them, all are centres. */
  tolerances?: Float64Array;
  /** Whether the values are distances, so that a miss counts for more where the fit is flatter than they are. */
  areDistances?: boolean;
}

export interface GlobalFit extends GlobalSolution {
  /** The site that each centre is, unless all are. */
  chosen?: number[];
}

const FIRST_CENTRES = 256;
/** Once any site is missed, those nearly missed become centres too. That saves many rounds of a few centres each. */
const NEARLY = 0.75;
/** Beyond this share of the sites, choosing saves less than it costs. */
const MOST_CHOSEN = 0.7;

export function checkSummable(kernel: KernelName, subject: string): void {
  if (SUMMED_KERNELS.includes(kernel)) return;
  throw new OptionError(`${subject} needs a wide kernel, not ${kernel}: one of ${SUMMED_KERNELS.join(", ")}.`);
}

/** Moves the workspace's progress up to `share`. */
export function* fitGlobal(work: Workspace, basis: GlobalBasis, data: GlobalData, share = 1): Steps<GlobalFit> {
  const { values, ridge, tolerances } = data;
  const points = intoBasis(basis, data.points);
  let library = new TransferLibrary(basis);
  let iterations = 0;
  if (tolerances) {
    const tightest = tolerances.reduce((least, next) => Math.min(least, next));
    const loose = { goal: 0.1 * tightest, passable: 0.5 * tightest };
    const chosen = yield* firstCentres(work, basis, points);
    for (
      let start = new Float64Array(chosen.length), round = 1;
      chosen.length <= MOST_CHOSEN * values.length;
      round++
    ) {
      work.toward((share * round) / (round + 8));
      const part = { points: gathered(points, chosen, 3), values: gathered(values, chosen), ridge, ...loose, start };
      const solution = yield* solveGlobal(work, library, part);
      library = solution.library;
      iterations += solution.iterations;
      const added = yield* inScope(work, (inner) => worstMissed(inner, solution, data, tolerances, chosen));
      if (added.length === 0) return { ...solution, iterations, chosen };
      for (const site of added) chosen.push(site);
      start = new Float64Array(chosen.length);
      start.set(solution.model.weights);
    }
  }
  const limits = { goal: 5e-4 * data.grain, passable: 5e-3 * data.grain };
  work.toward(0.25 * share);
  const onProgress = (done: number): void => void work.toward(share * (0.3 + 0.7 * done));
  const solution = yield* solveGlobal(work, library, { points, values, ridge, ...limits, onProgress });
  return { ...solution, iterations: iterations + solution.iterations };
}

/** An even spread, with the sites that hold the polynomial. */
function firstCentres(outer: Workspace, basis: GlobalBasis, points: Float64Array): Steps<number[]> {
  return inScope(outer, function* (work) {
    const count = Math.min(FIRST_CENTRES, points.length / 3);
    const tree = yield* rankedTree(work, columnsOf(work, points), new Trend(basis, points).anchors, count);
    const ranks = tree.ranks.view;
    const chosen: number[] = [];
    for (let site = 0; site < ranks.length; site++) if (ranks[site] < count) chosen.push(site);
    return chosen;
  });
}

/** Of the sites nearest to each centre, the one that is missed worst. None if all are within their tolerances. */
function* worstMissed(
  work: Workspace,
  { model, library }: GlobalSolution,
  { points, values, areDistances }: GlobalData,
  tolerances: Float64Array,
  chosen: number[],
): Steps<number[]> {
  const fitted = yield* sampleSum(work, yield* openModel(work, model, library), points, 3);
  const misses = values.map((value, site) => {
    const { gradients: slope } = fitted;
    const steepness = Math.sqrt(slope[3 * site] ** 2 + slope[3 * site + 1] ** 2 + slope[3 * site + 2] ** 2);
    const factor = areDistances && value === 0 ? 1 / Math.min(Math.max(steepness, 0.1), 1) : 1;
    return (factor * Math.abs(value - fitted.values[site])) / tolerances[site];
  });
  for (const site of chosen) misses[site] = 0;
  if (!misses.some((miss) => miss > 1)) return [];
  const missed = [...misses.keys()].filter((site) => misses[site] > NEARLY);
  const tree = yield* rankedTree(work, columnsOf(work, model.centres), [], chosen.length);
  const places = columnsOf(work, intoBasis(model.basis, gathered(points, missed, 3)));
  const nearest = work.allocate(Integers, missed.length);
  yield pass(work, "findNearestSites", missed.length, MEDIUM, tree, places, chosen.length, nearest);
  const worst = new Map<number, number>();
  for (const [at, centre] of nearest.view.entries()) {
    if (misses[missed[at]] >= misses[worst.get(centre) ?? missed[at]]) worst.set(centre, missed[at]);
  }
  return [...worst.values()];
}
