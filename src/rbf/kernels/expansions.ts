// Chebyshev series of cells: made from sites, moved between a cell and its children, and evaluated.

import { Doubles, reserve } from "../../compute/kernels/memory";
import { multiplyAdd } from "./radial";
import { cellOf, KernelSum, Series } from "./records";

const MOST_DEGREES = 32;
export const MOST_TERMS = 2048;

/** The polynomials along x, y and z, each with its derivative. */
const polynomials = reserve<v128>(3 * MOST_DEGREES);
const shifted = reserve<f64>(2 * MOST_TERMS);

function tabulate(axis: i32, order: i32, offset: f64, half: f64): void {
  const table = polynomials.from(axis * MOST_DEGREES);
  const u = offset / half;
  let before = f64x2(1, 0);
  let last = f64x2(u, 1 / half);
  table[0] = before;
  for (let degree = 1; degree <= order; degree++) {
    table[degree] = last;
    const carried = f64x2(0, (2 * f64x2.extract_lane(last, 0)) / half);
    const next = multiplyAdd(f64x2.splat(2 * u), last, f64x2.sub(carried, before));
    before = last;
    last = next;
  }
}

function orderAlong(series: Series, axis: i32): i32 {
  return axis < series.dimension ? series.order : 0;
}

function tabulateAt(sum: KernelSum, cell: i32, x: f64, y: f64, z: f64): void {
  const middle = sum.middles.from(4 * cell);
  tabulate(0, sum.series.order, x - middle[0], middle[3]);
  tabulate(1, orderAlong(sum.series, 1), y - middle[1], middle[3]);
  tabulate(2, orderAlong(sum.series, 2), z - middle[2], middle[3]);
}

function polynomial(axis: i32, degree: i32): f64 {
  return load<f64>(polynomials.address(axis * MOST_DEGREES + degree));
}

/** Adds the gradient and then the value of a cell's far field to four numbers. */
export function addLocal(sum: KernelSum, cell: i32, x: f64, y: f64, z: f64, sample: Doubles): void {
  const series = sum.series;
  tabulateAt(sum, cell, x, y, z);
  let terms = sum.locals.from(cell * series.length);
  for (let k = 0; k <= orderAlong(series, 2); k++) {
    // The value with its derivative along x, and the value with that along y.
    let withX = f64x2.splat(0);
    let withY = withX;
    for (let j = 0, last = min(orderAlong(series, 1), series.order - k); j <= last; j++) {
      const length = series.order - k - j + 1;
      let row = f64x2.splat(0);
      for (let i = 0; i < length; i++) row = multiplyAdd(v128.load64_splat(terms.address(i)), polynomials[i], row);
      terms = terms.from(length);
      withX = multiplyAdd(row, f64x2.splat(polynomial(1, j)), withX);
      withY = multiplyAdd(f64x2.splat(f64x2.extract_lane(row, 0)), polynomials[MOST_DEGREES + j], withY);
    }
    const value = f64x2.extract_lane(withX, 0);
    sample[0] += f64x2.extract_lane(withX, 1) * polynomial(2, k);
    sample[1] += f64x2.extract_lane(withY, 1) * polynomial(2, k);
    sample[2] += value * f64x2.extract_lane(polynomials[2 * MOST_DEGREES + k], 1);
    sample[3] += value * polynomial(2, k);
  }
}

function addMoments(sum: KernelSum, cell: i32, site: i32): void {
  const series = sum.series;
  tabulateAt(sum, cell, sum.sites.xs[site], sum.sites.ys[site], sum.sites.zs[site]);
  let terms = sum.moments.from(cell * series.length);
  for (let k = 0; k <= orderAlong(series, 2); k++) {
    for (let j = 0, last = min(orderAlong(series, 1), series.order - k); j <= last; j++) {
      const length = series.order - k - j + 1;
      const factor = sum.weights[site] * polynomial(2, k) * polynomial(1, j);
      for (let i = 0; i < length; i++) terms[i] += factor * polynomial(0, i);
      terms = terms.from(length);
    }
  }
}

/** Adds a child's moments to its parent's or, by the transpose, a parent's far field to its child's. */
function addShifted(series: Series, corner: i32, isUpward: bool, source: Doubles, target: Doubles): void {
  const length = series.length;
  const size = series.order + 1;
  let from = source;
  for (let axis = 0; axis < series.dimension; axis++) {
    const into = shifted.from((axis & 1) * MOST_TERMS);
    const half = series.halves.from(((corner >> axis) & 1) * size * size);
    const lower = series.lower.from(axis * length);
    into.clear(length);
    for (let term = 0; term < length; term++) {
      const degree = series.degrees[axis * length + term];
      for (let other = term, at = degree * size + degree; other >= 0; other = lower[other], at--) {
        if (isUpward) into[term] += half[at] * from[other];
        else into[other] += half[at] * from[term];
      }
    }
    from = into;
  }
  for (let term = 0; term < length; term++) target[term] += from[term];
}

/** For cells of one level, from `first` on, whose children are done. It also clears their far fields. */
export function gatherMoments(start: i32, end: i32, sum: KernelSum, first: i32): void {
  const length = sum.series.length;
  for (let index = first + start; index < first + end; index++) {
    const cell = cellOf(sum, index);
    sum.locals.from(index * length).clear(length);
    if (cell.start === cell.end) continue;
    const moments = sum.moments.from(index * length);
    moments.clear(length);
    if (cell.children === 0) {
      for (let site = cell.start; site < cell.end; site++) addMoments(sum, index, site);
      continue;
    }
    for (let corner = 0; corner < 1 << sum.series.dimension; corner++) {
      const child = cell.children + corner;
      if (cellOf(sum, child).start === cellOf(sum, child).end) continue;
      addShifted(sum.series, corner, true, sum.moments.from(child * length), moments);
    }
  }
}

/** Hands the far fields of one level's cells, from `first` on, to their children: all, or those that hold sites. */
export function inheritLocals(start: i32, end: i32, sum: KernelSum, first: i32, isEverywhere: bool): void {
  const length = sum.series.length;
  for (let index = first + start; index < first + end; index++) {
    const cell = cellOf(sum, index);
    if (!cell.isOpen) continue;
    for (let corner = 0; corner < 1 << sum.series.dimension; corner++) {
      const child = cell.children + corner;
      if (!isEverywhere && cellOf(sum, child).start === cellOf(sum, child).end) continue;
      addShifted(sum.series, corner, false, sum.locals.from(index * length), sum.locals.from(child * length));
    }
  }
}
