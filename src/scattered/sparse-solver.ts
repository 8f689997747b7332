import { dot } from "../rbf/cholesky.ts";
import type { Kernel } from "../rbf/kernels.ts";
import type { SiteIndex } from "./site-index.ts";
import { distanceTo, pointAt } from "./sites.ts";

const RELATIVE_RESIDUAL = 1e-11;
const MOST_ITERATIONS = 3000;

/** The weights with which a compact kernel at every site of an index takes the given values: conjugate gradients. */
export function solveSparse(
  index: SiteIndex,
  kernel: Kernel,
  shape: number,
  values: Float64Array,
): { weights: Float64Array; converged: boolean } {
  const count = values.length;
  const multiply = kernelMatrix(index, kernel, shape);
  const weights = new Float64Array(count);
  const residual = values.slice();
  const direction = values.slice();
  const product = new Float64Array(count);
  let squared = dot(residual, residual, count);
  const goal = RELATIVE_RESIDUAL ** 2 * squared;
  for (let iteration = 0; iteration < MOST_ITERATIONS && squared > goal; iteration++) {
    multiply(direction, product);
    const curvature = dot(direction, product, count);
    if (!(curvature > 0)) break;
    const step = squared / curvature;
    for (let row = 0; row < count; row++) {
      weights[row] += step * direction[row];
      residual[row] -= step * product[row];
    }
    const previous = squared;
    squared = dot(residual, residual, count);
    for (let row = 0; row < count; row++) direction[row] = residual[row] + (squared / previous) * direction[row];
  }
  return { weights, converged: squared <= goal };
}

/** Stores the entries below the diagonal row by row, and returns the product with a vector. */
function kernelMatrix(
  index: SiteIndex,
  kernel: Kernel,
  shape: number,
): (vector: Float64Array, into: Float64Array) => void {
  const { points, found } = index;
  const count = points.length / 3;
  const starts = new Uint32Array(count + 1);
  let pairs = 0;
  for (let row = 0; row < count; row++) pairs += index.within(...pointAt(points, row), 1 / shape) - 1;
  const columns = new Uint32Array(Math.ceil(pairs / 2));
  const entries = new Float64Array(columns.length);
  for (let row = 0, at = 0; row < count; row++) {
    const [x, y, z] = pointAt(points, row);
    for (const column of found.subarray(0, index.within(x, y, z, 1 / shape))) {
      if (column >= row) continue;
      columns[at] = column;
      entries[at++] = kernel.value(shape * distanceTo(points, column, x, y, z));
    }
    starts[row + 1] = at;
  }
  const diagonal = kernel.value(0);
  return (vector, into) => {
    for (let row = 0; row < count; row++) {
      const own = vector[row];
      let sum = diagonal * own;
      for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
        sum += entries[at] * vector[columns[at]];
        into[columns[at]] += entries[at] * own;
      }
      into[row] = sum;
    }
  };
}
