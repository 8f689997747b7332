import { boundsOf } from "../../cloud/bounds.ts";
import type { SiteColumns } from "../../compute/generated.ts";
import type { Scope } from "../../compute/scope.ts";
import { Doubles } from "../../compute/span.ts";
import type { KernelName } from "../../kernel-names.ts";
import type { Vector3 } from "../../vector.ts";

/** The kernels that can be summed fast: smooth away from 0, and wide. `kernels/radial.ts` numbers them in this order. */
export const SUMMED_KERNELS: readonly KernelName[] = [
  "linear",
  "cubic",
  "quintic",
  "thin-plate",
  "multiquadric",
  "inverse-multiquadric",
  "matern-c0",
  "matern-c2",
  "matern-c4",
];

/** The functions that a global fit is made of, in the coordinates (x − origin) / unit, where its sites run from 0 to 1. */
export interface GlobalBasis {
  kernel: KernelName;
  dimension: number;
  degree: number;
  origin: Vector3;
  unit: number;
  /** Per `unit`; 1 for a kernel without one. */
  shape: number;
  /** Whether far sites get longer series, as the large weights of rough data in three dimensions need. */
  isFine: boolean;
}

/** A fitted sum of kernels as plain data. */
export interface GlobalModel {
  basis: GlobalBasis;
  /** x, y, z for each, in the basis's coordinates. */
  centres: Float64Array;
  weights: Float64Array;
  polynomial: Float64Array;
}

/** Takes x, y, z for each site, and the shape per unit of length. */
export function basisAround(
  points: Float64Array,
  { kernel, dimension, degree }: Pick<GlobalBasis, "kernel" | "dimension" | "degree">,
  shape: number | null,
): GlobalBasis {
  const { min, max } = boundsOf(points);
  const extent = Math.max(...max.map((end, axis) => end - min[axis])) || 1;
  // The margin keeps the outermost sites, and flat data, off the walls of cells.
  const origin = min.map((start, axis) => (axis < dimension ? start - 0.003 * extent : 0)) as Vector3;
  const unit = 1.006 * extent;
  return { kernel, dimension, degree, origin, unit, shape: shape === null ? 1 : shape * unit, isFine: false };
}

export function intoBasis({ origin, unit }: GlobalBasis, points: Float64Array): Float64Array {
  return points.map((coordinate, at) => (coordinate - origin[at % 3]) / unit);
}

/** The items of an array, each `width` numbers long, in another order. */
export function gathered(array: Float64Array, order: ArrayLike<number>, width = 1): Float64Array {
  const result = new Float64Array(width * order.length);
  for (let index = 0; index < order.length; index++) {
    for (let k = 0; k < width; k++) result[width * index + k] = array[width * order[index] + k];
  }
  return result;
}

export function columnsOf(scope: Scope, points: Float64Array): SiteColumns {
  const count = points.length / 3;
  const [xs, ys, zs] = [0, 1, 2].map((axis) => {
    // Sites are read two at a time, so a finite number must follow the last.
    const column = scope.zeroed(Doubles, count + 1);
    const { view } = column;
    for (let site = 0; site < count; site++) view[site] = points[3 * site + axis];
    return column;
  });
  return scope.record("SiteColumns", { count, xs, ys, zs });
}
