// Solves a global system as well as doubles allow, and measures how well that is.

import { Doubles } from "../../compute/span.ts";
import { inScope, type Steps } from "../../compute/steps.ts";
import type { Workspace } from "../../compute/workspace.ts";
import { InputError } from "../../errors.ts";
import { spreadIndices } from "../../sampling.ts";
import { grouped } from "../../wording.ts";
import { KERNELS } from "../kernels.ts";
import { survivesRounding } from "../solver.ts";
import { type GlobalBasis, type GlobalModel, gathered } from "./model.ts";
import { rankedTree } from "./ranking.ts";
import { Summation } from "./summation.ts";
import { iterate } from "./system.ts";
import { TransferLibrary } from "./transfers.ts";
import { Trend } from "./trend.ts";

export interface GlobalProblem {
  /** x, y, z for each site, in the basis's coordinates. */
  points: Float64Array;
  values: Float64Array;
  ridge: number;
  /** The residual to aim at, and the one that passes, where the usual shares of the values are needlessly small. */
  goal: number;
  passable: number;
  /** Weights to start from. */
  start?: Float64Array;
  /** Is told the share of the work that is done. */
  onProgress?: (share: number) => void;
}

export interface GlobalSolution {
  /** Its centres are the sites, in their order. */
  model: GlobalModel;
  library: TransferLibrary;
  /** The ridge that was used: at least the one asked for. */
  ridge: number;
  iterations: number;
  /** The most by which an equation is not met, with the error of the fast sum as a sample of exact sums shows it. */
  residual: number;
  isConverged: boolean;
}

/** The preconditioner takes 900 bytes a site, and the engine has 4 GB. */
export const MOST_CENTRES = 2_000_000;
/** As shares of the values, once their polynomial is removed: the residual that is aimed at, and that passes. */
const GOAL = 1e-7;
const PASSABLE = 1e-4;
/** Ridges as shares of the kernel's size. The first stands in for rounding, and each failure calls for the next. */
const RIDGES = [1e-15, 1e-13, 1e-11, 1e-9, 1e-7];
/** The sites in each small fit of the preconditioner, by dimension. These cost about as much as the iterations they save. */
const NEIGHBORHOODS = [
  { neighbors: 22, distant: 2 },
  { neighbors: 45, distant: 4 },
  { neighbors: 64, distant: 6 },
];
const EXACT_SUMS = 48;

export function* solveGlobal(work: Workspace, library: TransferLibrary, problem: GlobalProblem): Steps<GlobalSolution> {
  const count = problem.values.length;
  if (count > MOST_CENTRES) {
    throw new InputError(
      `A global fit has room for ${grouped(MOST_CENTRES)} centres, not ${grouped(count)}; a larger tolerance takes fewer.`,
    );
  }
  const found = yield* inScope(work, (inner) => solveWith(inner, library, problem));
  if ("model" in found) return found;
  const finer = new TransferLibrary({ ...library.basis, isFine: true });
  const refined = yield* solveGlobal(work, finer, { ...problem, start: found.start });
  return { ...refined, iterations: found.iterations + refined.iterations };
}

/** The system needs the finer sum. */
interface Unfinished {
  iterations: number;
  start: Float64Array | undefined;
}

function* solveWith(
  work: Workspace,
  library: TransferLibrary,
  problem: GlobalProblem,
): Steps<GlobalSolution | Unfinished> {
  const { basis } = library;
  const canRefine = basis.dimension === 3 && !basis.isFine;
  const summation = new Summation(work, library, problem.points);
  const { order, points, sum } = summation;
  const trend = new Trend(basis, points);
  const tree = yield* rankedTree(work, sum.sites, trend.anchors, order.length);
  const values = gathered(problem.values, order);
  const rounding = 16 * Number.EPSILON * largestOf(values);
  const trendOfValues = trend.remove(values);
  const goal = Math.max(GOAL * largestOf(values), rounding, problem.goal);
  const passable = Math.max(PASSABLE * largestOf(values), 2 * goal, problem.passable);
  const kernelSize = Math.max(
    ...[0, 1, 2].map((distance) => Math.abs(KERNELS[basis.kernel].value(basis.shape * distance))),
  );
  const start = problem.start && gathered(problem.start, order);
  const plan = { ...NEIGHBORHOODS[basis.dimension - 1], values, goal, start, onProgress: problem.onProgress };

  let [weights, ridge, iterations] = [values, 0, 0];
  for (const share of RIDGES) {
    if (ridge >= share * kernelSize) continue;
    ridge = Math.max(problem.ridge, share * kernelSize);
    const found = yield* iterate(work, { summation, trend, tree }, { ...plan, ridge });
    weights = found.weights;
    iterations += found.iterations;
    const isSolved = found.residual <= passable;
    if (isSolved && survivesRounding({ rows: order.length, data: values }, weights, kernelSize / 8)) break;
    // The errors of the sum can make a system indefinite. Mending them is better than a ridge, which moves the fit.
    if (!isSolved && canRefine) return { iterations, start: problem.start };
  }

  const sums = work.allocate(Doubles, order.length);
  yield* summation.atSites(weights, sums);
  const fast = sums.view;
  const rest = values.map((value, site) => value - fast[site] - ridge * weights[site]);
  const polynomial = trend.remove(rest).map((coefficient, term) => coefficient + trendOfValues[term]);
  // A ridge that nobody asked for is a miss like any other.
  const { constant, largest: miss } = trend.centred(
    rest.map((left, site) => left + (ridge - problem.ridge) * weights[site]),
  );
  if (polynomial.length > 0) polynomial[0] += constant;
  const sumError = errorOfSum(basis, points, weights, fast);
  const given = new Float64Array(order.length);
  for (const [at, site] of order.entries()) given[site] = weights[at];
  if (canRefine && sumError > Math.max(passable / 2, miss)) return { iterations, start: given };
  return {
    model: { basis, centres: problem.points, weights: given, polynomial },
    library,
    ridge,
    iterations,
    residual: miss + sumError,
    isConverged: miss + sumError <= passable,
  };
}

function largestOf(numbers: Float64Array): number {
  return numbers.reduce((largest, number) => Math.max(largest, Math.abs(number)), 0);
}

function errorOfSum(basis: GlobalBasis, points: Float64Array, weights: Float64Array, fast: Float64Array): number {
  const { value } = KERNELS[basis.kernel];
  let largest = 0;
  for (const site of spreadIndices(weights.length, EXACT_SUMS)) {
    const [x, y, z] = points.subarray(3 * site);
    let exact = 0;
    for (let other = 0; other < weights.length; other++) {
      const squared =
        (points[3 * other] - x) ** 2 + (points[3 * other + 1] - y) ** 2 + (points[3 * other + 2] - z) ** 2;
      exact += weights[other] * value(basis.shape * Math.sqrt(squared));
    }
    largest = Math.max(largest, Math.abs(exact - fast[site]));
  }
  return largest;
}
