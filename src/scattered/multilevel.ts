// Multilevel interpolation with compact kernels (Floater and Iske 1996): each level halves the spacing of its
// centres and the width of its kernel, and fits what the levels before it left over.
import { boundsOf } from "../cloud/bounds.ts";
import type { KernelName } from "../kernel-names.ts";
import { dot } from "../rbf/cholesky.ts";
import { KERNELS, type Kernel } from "../rbf/kernels.ts";
import { LeastSquares } from "../rbf/least-squares.ts";
import { evaluatePolynomial } from "../rbf/polynomial.ts";
import { SiteIndex } from "./site-index.ts";
import { centreOf, distanceTo, type Field, gatherPoints, pointAt, type Sites, sidesOf } from "./sites.ts";
import { solveSparse } from "./sparse-solver.ts";

export interface LevelPlan {
  /** A compact one. */
  kernel: KernelName;
  /** The first level's shape parameter, per unit of length, and the spacing of its centres. */
  shape: number;
  spacing: number;
  /** The degree of the least-squares polynomial that is taken off first, or -1. */
  degree: number;
  /** Above 0, centres fit the mean residual around them, and levels end when the residuals are this small. */
  smoothing: number;
}

export interface MultilevelFit {
  field: Field;
  centres: number;
  /** How many levels were left short of full precision. */
  unconverged: number;
}

const MOST_LEVELS = 48;
/** The least distance between a level's centres, in its spacings. */
const SEPARATION = 0.9;
/** A centre whose weight is below this share of the first residuals is not kept. */
const NEGLIGIBLE = 1e-11;

export function fitMultilevel(sites: Sites, plan: LevelPlan): MultilevelFit {
  const { points, count, dimension } = sites;
  const kernel = KERNELS[plan.kernel];
  const index = new SiteIndex(points, dimension);
  const gradient = new Float64Array(3);
  const parts: Field[] = [];
  const residuals = sites.values.slice();
  const subtract = (part: Field): void => {
    parts.push(part);
    for (const site of index.order) residuals[site] -= part.evaluate(...pointAt(points, site), gradient);
  };
  const spread = (): number => Math.sqrt(dot(residuals, residuals, count) / count);
  subtract(fitTrend(sites, plan.degree));
  const negligible = NEGLIGIBLE * spread();

  const fit = { centres: 0, unconverged: 0 };
  const chosen: number[] = [];
  let { shape, spacing } = plan;
  while (chosen.length < count && parts.length <= MOST_LEVELS && spread() > plan.smoothing) {
    const owners = addCentres(index, spacing, chosen);
    const targets =
      plan.smoothing > 0
        ? groupMeans(residuals, owners, chosen.length)
        : Float64Array.from(chosen, (site) => residuals[site]);
    const { weights, converged } = solveSparse(
      new SiteIndex(gatherPoints(points, chosen), dimension),
      kernel,
      shape,
      targets,
    );
    const isKept = (_: number, centre: number): boolean => Math.abs(weights[centre]) > negligible;
    const kept = new SiteIndex(gatherPoints(points, chosen.filter(isKept)), dimension);
    subtract(kernelSum(kept, weights.filter(isKept), kernel, shape));
    fit.centres += kept.order.length;
    if (!converged) fit.unconverged++;
    spacing /= 2;
    shape *= 2;
  }
  return { ...fit, field: sumOf(parts) };
}

/**
 * Adds to `chosen` the sites nearest to the nodes of a lattice that keep their distance from all chosen before.
 * Returns for each site the position in `chosen` of its nearest centre.
 */
function addCentres(index: SiteIndex, spacing: number, chosen: number[]): Int32Array {
  const { points, found } = index;
  const owners = new Int32Array(index.order.length).fill(-1);
  const claim = (site: number, centre: number): void => {
    const [x, y, z] = pointAt(points, site);
    for (const other of found.subarray(0, index.within(x, y, z, SEPARATION * spacing))) {
      const rival = owners[other] < 0 ? Infinity : distanceTo(points, other, ...pointAt(points, chosen[owners[other]]));
      if (distanceTo(points, other, x, y, z) < rival) owners[other] = centre;
    }
  };
  chosen.forEach(claim);

  const { min } = boundsOf(points);
  const open = Uint32Array.from(index.order).filter((site) => owners[site] < 0);
  const misses = new Float32Array(owners.length);
  for (const site of open) {
    for (let axis = 0; axis < 3; axis++) {
      const steps = (points[3 * site + axis] - min[axis]) / spacing;
      misses[site] += (steps - Math.round(steps)) ** 2;
    }
  }
  for (const site of open.sort((a, b) => misses[a] - misses[b] || a - b)) {
    if (owners[site] < 0) claim(site, chosen.push(site) - 1);
  }
  return owners;
}

function groupMeans(values: Float64Array, groups: Int32Array, count: number): Float64Array {
  const sums = new Float64Array(count);
  const sizes = new Uint32Array(count);
  for (const [site, group] of groups.entries()) {
    sums[group] += values[site];
    sizes[group]++;
  }
  return sums.map((sum, group) => sum / sizes[group]);
}

function fitTrend({ points, values, count, dimension }: Sites, degree: number): Field {
  const box = boundsOf(points);
  const [x0, y0, z0] = centreOf(box);
  const scale = 2 / (Math.max(...sidesOf(box)) || 1);
  const squares = new LeastSquares(dimension, degree);
  for (let site = 0; site < count; site++) {
    const [x, y, z] = pointAt(points, site);
    squares.add(scale * (x - x0), scale * (y - y0), scale * (z - z0), values[site], 1);
  }
  squares.solve();
  return {
    evaluate(x, y, z, gradient) {
      const [dx, dy, dz] = [scale * (x - x0), scale * (y - y0), scale * (z - z0)];
      const value = evaluatePolynomial(dimension, degree, squares.coefficients, 0, dx, dy, dz, gradient);
      for (let axis = 0; axis < 3; axis++) gradient[axis] *= scale;
      return value;
    },
  };
}

function kernelSum(index: SiteIndex, weights: Float64Array, kernel: Kernel, shape: number): Field {
  const { points, found } = index;
  return {
    evaluate(x, y, z, gradient) {
      let value = 0;
      gradient.fill(0);
      for (let at = index.within(x, y, z, 1 / shape) - 1; at >= 0; at--) {
        const centre = found[at];
        const t = shape * distanceTo(points, centre, x, y, z);
        const slope = weights[centre] * kernel.slope(t) * shape * shape;
        value += weights[centre] * kernel.value(t);
        gradient[0] += slope * (x - points[3 * centre]);
        gradient[1] += slope * (y - points[3 * centre + 1]);
        gradient[2] += slope * (z - points[3 * centre + 2]);
      }
      return value;
    },
  };
}

function sumOf(parts: Field[]): Field {
  const own = new Float64Array(3);
  return {
    evaluate(x, y, z, gradient) {
      let value = 0;
      gradient.fill(0);
      for (const part of parts) {
        value += part.evaluate(x, y, z, own);
        for (let axis = 0; axis < 3; axis++) gradient[axis] += own[axis];
      }
      return value;
    },
  };
}
