// Moving least squares (Lancaster and Salkauskas 1981). With degree 0 it is Shepard's method.

import type { KernelName } from "../kernel-names.ts";
import { dot } from "../rbf/cholesky.ts";
import { KERNELS, type Kernel } from "../rbf/kernels.ts";
import { LeastSquares } from "../rbf/least-squares.ts";
import { MAX_TERMS } from "../rbf/polynomial.ts";
import { minimise, threshold } from "../rbf/search.ts";
import { spreadIndices } from "../sampling.ts";
import type { SiteIndex } from "./site-index.ts";
import { distanceTo, type Field, pointAt, type Sites } from "./sites.ts";

export interface Weighting {
  /** One whose reach is finite. */
  kernel: KernelName;
  /** Per unit of length. */
  shape: number;
  degree: number;
}

const MOST_TRIALS = 500;
/** In a gap the weights widen this much faster than the sites recede, so as to reach across it. */
const WIDENING = 2;

/** Where too few sites have weight to determine the polynomial, the weights widen until enough do. */
export class MovingLeastSquares implements Field {
  private readonly kernel: Kernel;
  private readonly squares: LeastSquares;
  /** This many sites must lie within `near`, in units of t. */
  private readonly needed: number;
  private readonly near: number;
  private readonly firstColumn = new Float64Array(MAX_TERMS);

  constructor(
    private readonly sites: Sites,
    private readonly index: SiteIndex,
    private readonly weighting: Weighting,
  ) {
    this.kernel = KERNELS[weighting.kernel];
    this.squares = new LeastSquares(sites.dimension, weighting.degree);
    this.needed = Math.max(2, 2 * this.squares.size - 2);
    this.near = nearOf(this.kernel);
  }

  evaluate(x: number, y: number, z: number, gradient: Float64Array, leftOut = -1): number {
    const { kernel, squares, index, firstColumn } = this;
    const { points, values, dimension } = this.sites;
    const needed = this.needed + (leftOut < 0 ? 0 : 1);
    let { shape } = this.weighting;
    // When the weights are widened their width moves with the point, and the gradient has to know how.
    let widening = [0, 0, 0];
    if (index.within(x, y, z, this.near / shape) < needed) {
      const last = index.nearest(x, y, z, needed).at(-1);
      if (last && last.distance * shape > this.near) {
        shape = this.near / (last.distance + (WIDENING - 1) * (last.distance - this.near / shape));
        const rate = WIDENING / (last.distance * this.near);
        widening = [x, y, z].map((own, axis) => rate * (own - points[3 * last.site + axis]));
      }
    }
    const found = index.found.subarray(0, index.within(x, y, z, kernel.reach / shape));
    const base = values[found[0]];

    squares.clear();
    for (const site of found) {
      if (site === leftOut) continue;
      const dx = shape * (points[3 * site] - x);
      const dy = shape * (points[3 * site + 1] - y);
      const dz = shape * (points[3 * site + 2] - z);
      squares.add(dx, dy, dz, values[site] - base, kernel.value(Math.sqrt(dx * dx + dy * dy + dz * dz)));
    }
    squares.solve();

    // The gradient is the polynomial's own, plus the pull of each residual through its changing weight.
    const { coefficients, size } = squares;
    firstColumn.fill(0)[0] = 1;
    squares.divide(firstColumn);
    for (let axis = 0; axis < 3; axis++) gradient[axis] = size > 1 && axis < dimension ? coefficients[1 + axis] : 0;
    for (const site of found) {
      if (site === leftOut) continue;
      const dx = shape * (points[3 * site] - x);
      const dy = shape * (points[3 * site + 1] - y);
      const dz = shape * (points[3 * site + 2] - z);
      const squared = dx * dx + dy * dy + dz * dz;
      const terms = squares.termsAt(dx, dy, dz);
      const residual = values[site] - base - dot(terms, coefficients, size);
      const pull = kernel.slope(Math.sqrt(squared)) * dot(terms, firstColumn, size) * residual;
      gradient[0] -= pull * (dx + squared * widening[0]);
      gradient[1] -= pull * (dy + squared * widening[1]);
      gradient[2] -= pull * (dz + squared * widening[2]);
    }
    for (let axis = 0; axis < 3; axis++) gradient[axis] *= shape;
    return base + coefficients[0];
  }

  /** A site's value less the fit there, with the site itself left out or not. */
  error(site: number, isLeftOut: boolean): number {
    const fitted = this.evaluate(...pointAt(this.sites.points, site), unused, isLeftOut ? site : -1);
    return this.sites.values[site] - fitted;
  }
}

const unused = new Float64Array(3);

/** The t within which a site still has a useful weight. */
const nearOf = (kernel: Kernel): number => (kernel.reach === 1 ? 0.75 : 2);

/**
 * Completes a weighting. Given a smoothing above 0, the shape is the one that leaves residuals of that size;
 * otherwise it is the one that predicts left-out sites best. Returns the residuals' size too.
 */
export function chooseWeighting(
  sites: Sites,
  index: SiteIndex,
  wishes: Omit<Weighting, "shape"> & { shape: "auto" | number; smoothing: "auto" | number },
): { weighting: Weighting; smoothing: number } {
  const { kernel, degree, smoothing } = wishes;
  const trials = [...spreadIndices(sites.count, MOST_TRIALS)].map((at) => index.order[at]);
  const rootMeanSquare = (shape: number, isLeftOut: boolean): number => {
    const field = new MovingLeastSquares(sites, index, { kernel, shape, degree });
    return Math.sqrt(trials.reduce((sum, site) => sum + field.error(site, isLeftOut) ** 2, 0) / trials.length);
  };
  const choose = (): number => {
    // From weights that take in a few hundred sites to ones that take in a single neighbour.
    const [low, high] = [400, 2].map((count) => {
      const distances = [...spreadIndices(trials.length, 31)].map((trial) => {
        const point = pointAt(sites.points, trials[trial]);
        return distanceTo(sites.points, index.nearest(...point, count).at(-1)?.site ?? 0, ...point);
      });
      return nearOf(KERNELS[kernel]) / distances.sort((a, b) => a - b)[distances.length >> 1];
    });
    if (smoothing === "auto" || smoothing === 0) return minimise(low, high, 2, (shape) => rootMeanSquare(shape, true));
    return threshold(low, high, (shape) => rootMeanSquare(shape, false) <= smoothing);
  };
  const shape = wishes.shape === "auto" ? choose() : wishes.shape;
  return { weighting: { kernel, shape, degree }, smoothing: rootMeanSquare(shape, false) };
}
