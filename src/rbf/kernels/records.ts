// What the kernels of a global fit share. `../global` builds these and says what the tables mean.

import { Doubles, Integers } from "../../compute/kernels/memory";

/** A coordinate to an array. Those beyond the dimension are 0. */
@unmanaged
export class SiteColumns {
  count: i32;
  xs: Doubles;
  ys: Doubles;
  zs: Doubles;
}

/** A cell of the octree, as `CELL_WORDS` integers. */
@unmanaged
export class SumCell {
  /** Its sites. */
  start: i32;
  end: i32;
  /** The first of its children, or 0. */
  children: i32;
  /** Whether places in it are handed on to the children. If not, it has children only for its neighbours' sake. */
  isOpen: i32;
  /** Its part of `near`. */
  nearStart: i32;
  nearEnd: i32;
}

/** Chebyshev series in a cell's own coordinates, up to a total degree. x runs fastest, then y. */
@unmanaged
export class Series {
  dimension: i32;
  order: i32;
  length: i32;
  /** For each axis and term: its degree along the axis, and the term that has one degree less there. */
  degrees: Integers;
  lower: Integers;
  /** For the lower and then the upper half of an interval: each polynomial as a series on that half. */
  halves: Doubles;
}

/** Weighted kernels and a polynomial, arranged to be evaluated anywhere. */
@unmanaged
export class KernelSum {
  /** As `radial.ts` numbers the kernels. */
  radial: i32;
  /** The squared shape; the frame's origin and unit; and the ten coefficients of a quadratic. */
  numbers: Doubles;
  sites: SiteColumns;
  weights: Doubles;
  cells: Integers;
  /** Each cell's middle and half its side. */
  middles: Doubles;
  /** Where runs of sites start and end. */
  near: Integers;
  series: Series;
  /** A series for each cell: its own weights' moments, and the field in it of all sites that are not near. */
  moments: Doubles;
  locals: Doubles;
}

export function cellOf(sum: KernelSum, cell: i32): SumCell {
  return changetype<SumCell>(changetype<usize>(sum.cells) + (cell as usize) * offsetof<SumCell>());
}
