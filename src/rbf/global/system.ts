// One large RBF system, solved by conjugate gradients in the kernel's own scalar product: Faul, Goodsell and Powell,
// "A Krylov subspace algorithm for multiquadric interpolation in many dimensions" (2005).

import type { SiteTree } from "../../compute/generated.ts";
import { Doubles } from "../../compute/span.ts";
import { inScope, type Steps } from "../../compute/steps.ts";
import type { Workspace } from "../../compute/workspace.ts";
import { subtract } from "../anchors.ts";
import { dot } from "../cholesky.ts";
import { type Neighborhood, precondition } from "./preconditioner.ts";
import type { Summation } from "./summation.ts";
import type { Trend } from "./trend.ts";

/** All three have the sites in the summation's order. */
export interface GlobalSystem {
  summation: Summation;
  trend: Trend;
  tree: SiteTree;
}

export interface Iteration extends Neighborhood {
  values: Float64Array;
  ridge: number;
  /** Weights to start from. */
  start?: Float64Array;
  /** It ends when no residual is larger. */
  goal: number;
  /** Is told the share of the way that the residuals have come. */
  onProgress?: (share: number) => void;
}

export interface Iterated {
  /** Those with the least residual. */
  weights: Float64Array;
  residual: number;
  iterations: number;
}

const MOST_ITERATIONS = 400;
/** It gives up when the residual has not halved for so many iterations. */
const PATIENCE = 30;

export function iterate(outer: Workspace, system: GlobalSystem, plan: Iteration): Steps<Iterated> {
  return inScope(outer, function* (work) {
    const { summation, trend, tree } = system;
    const { ridge, goal } = plan;
    const count = plan.values.length;
    const suggest = yield* precondition(work, trend, tree, ridge, plan);
    const residuals = plan.values.slice();
    const sums = work.zeroed(Doubles, count);
    const image = sums.view;
    function* multiply(vector: Float64Array): Steps<void> {
      yield* summation.atSites(vector, sums);
      for (let site = 0; site < count; site++) image[site] += ridge * vector[site];
      trend.remove(image);
    }
    const weights = plan.start?.slice() ?? new Float64Array(count);
    trend.remove(residuals);
    if (plan.start) {
      trend.balance(weights);
      yield* multiply(weights);
      subtract(residuals, image, 1, count);
    }

    const direction = new Float64Array(count);
    const first = trend.centred(residuals).largest;
    const best = { weights: weights.slice(), residual: first, iterations: 0 };
    let mark = { residual: Infinity, iteration: 0 };
    for (let energy = 1; best.residual > goal && best.iterations < MOST_ITERATIONS; ) {
      const suggestion = suggest(residuals);
      const overlap = dot(suggestion, image, count) / energy;
      for (let site = 0; site < count; site++) direction[site] = suggestion[site] - overlap * direction[site];
      trend.balance(direction);
      yield* multiply(direction);
      best.iterations++;
      energy = dot(direction, image, count);
      // The errors of the sum have outgrown the system's least eigenvalue.
      if (!(energy > 0)) break;
      const step = dot(direction, residuals, count) / energy;
      subtract(weights, direction, -step, count);
      subtract(residuals, image, step, count);
      const residual = trend.centred(residuals).largest;
      if (residual < best.residual) {
        best.residual = residual;
        best.weights.set(weights);
        plan.onProgress?.(Math.min(Math.log(first / residual) / Math.log(first / goal), 1));
      }
      if (residual < mark.residual / 2) mark = { residual, iteration: best.iterations };
      if (best.iterations > mark.iteration + PATIENCE) break;
    }
    return best;
  });
}
