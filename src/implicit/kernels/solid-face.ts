// Fits one face to weighted points of the vicinity: a plane, or a quadric where that is plainly better. The quadric is
// h − g·h² = a + bu + cv + du² + euv + fv², where g is the greatest bend, so that cylinders and spheres are exact.

import { Floats, reserve, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  minus,
  normalized,
  perpendicular,
  plus,
  plusProduct,
  rolled,
  scaled,
  spareOf,
  splat,
  sumEach,
  times,
  withSpare,
} from "../../compute/kernels/vector";
import { sampleFace } from "./solid";
import { planeLanes, pointCount, ROW, sumPlaces } from "./vicinity";

/** Set by the caller. */
export const memberships = reserve<f32>(ROW);

/** Rows of 1, u, v, u², uv, v², h and h², each times the root of the weight, for the groups of four that have any. */
const rows = reserve<f32>(8 * ROW);
/** The Cholesky factor of those rows' products, eight to a row. Its last two rows are the right sides. */
const factor = reserve<f32>(64);
const forHeight = reserve<f32>(8);
const forSquare = reserve<f32>(8);

/** A quadric must lessen the sum of squares by this many variances. */
const SIGNIFICANT: f32 = 9;
const FEWEST_FOR_QUADRIC = 10;

export function isCurved(face: Vectors): bool {
  return v128.any_true(v128.or(face[1], face[2]));
}

export function setPlane(face: Vectors, plane: v128): void {
  face[0] = plane;
  face[1] = splat(0);
  face[2] = splat(0);
}

export function planeThrough(point: v128, normal: v128): v128 {
  return withSpare(normal, -dot(normal, point));
}

function fillRows(across: v128, along: v128, up: v128): i32 {
  let size = 0;
  for (let index = 0; index < pointCount; index += 4) {
    if (!v128.any_true(memberships.lanes(index))) continue;
    const root = f32x4.sqrt(memberships.lanes(index));
    const u = planeLanes(across, index);
    const v = planeLanes(along, index);
    const h = planeLanes(up, index);
    const row = changetype<Vectors>(rows).from(8 * size++);
    row[0] = root;
    row[1] = times(root, u);
    row[2] = times(root, v);
    row[3] = times(row[1], u);
    row[4] = times(row[1], v);
    row[5] = times(row[2], v);
    row[6] = times(root, h);
    row[7] = times(row[6], h);
  }
  return size;
}

/** Fills a row of `factor` with sums of products. */
function multiplyRow(row: i32, size: i32): void {
  // biome-ignore format: the sums stay in registers
  let a = splat(0), b = a, c = a, d = a, e = a, f = a, g = a;
  for (let group = 0; group < size; group++) {
    const terms = changetype<Vectors>(rows).from(8 * group);
    const own = terms[row];
    a = plusProduct(a, own, terms[0]);
    b = plusProduct(b, own, terms[1]);
    c = plusProduct(c, own, terms[2]);
    d = plusProduct(d, own, terms[3]);
    e = plusProduct(e, own, terms[4]);
    f = plusProduct(f, own, terms[5]);
    g = plusProduct(g, own, terms[6]);
  }
  factor.setLanes(8 * row, sumEach(a, b, c, d));
  factor.setLanes(8 * row + 4, sumEach(e, f, g, g));
}

function reduceRow(row: i32, ridge: f32): void {
  for (let column = 0; column <= min(row, 5); column++) {
    let sum = factor[8 * row + column];
    for (let inner = 0; inner < column; inner++) sum -= factor[8 * row + inner] * factor[8 * column + inner];
    factor[8 * row + column] = column < row ? sum / factor[9 * column] : sqrt<f32>(greater(sum, 0) + ridge);
  }
}

function solveFor(row: i32, size: i32, result: Floats): void {
  for (let index = size - 1; index >= 0; index--) {
    let sum = factor[8 * row + index];
    for (let later = index + 1; later < size; later++) sum -= factor[8 * later + index] * result[later];
    result[index] = sum / factor[9 * index];
  }
}

/** Adds `weight` times the product of two planes' heights to a face. */
function addProduct(face: Vectors, one: v128, other: v128, weight: f32): void {
  const linear = plus(scaled(one, spareOf(other)), withSpare(scaled(other, spareOf(one)), 0));
  const odd = plusProduct(times(one, rolled(other)), other, rolled(one));
  face[0] = plus(face[0], scaled(linear, weight));
  face[1] = plus(face[1], withSpare(scaled(times(one, other), weight), 0));
  face[2] = plus(face[2], withSpare(scaled(odd, weight), 0));
}

/** Refits a face to the `memberships`, in the frame that it has at their centroid. Too few leave it as it is. */
export function fitFace(face: Vectors, noise: f32, mayCurve: bool): void {
  let sum = splat(0);
  let members = 0;
  for (let index = 0; index < pointCount; index += 4) {
    sum = plus(sum, sumPlaces(memberships.lanes(index), index));
    members += popcnt(i32x4.bitmask(f32x4.gt(memberships.lanes(index), splat(0.1))));
  }
  if (members < 3) return;
  const total = spareOf(sum);
  const centre = withSpare(scaled(sum, 1 / total), 0);
  const slope = sampleFace(face, centre);
  if (dot(slope, slope) < 0.04) return;
  const up = planeThrough(centre, normalized(slope));
  const across = planeThrough(centre, perpendicular(up));
  const along = planeThrough(centre, cross(up, across));
  const size = fillRows(across, along, up);
  const variance = noise * noise;
  for (let row = 0; row < 7; row++) {
    multiplyRow(row, size);
    // The ridges keep a narrow strip from tilting or curling on no evidence.
    reduceRow(row, total * (row < 3 ? 1e-6 : 1e-7) + (row < 3 ? variance : 4 * variance));
  }
  let gain: f32 = 0;
  let left = factor[54];
  for (let index = 0; index < 6; index++) {
    const square = factor[48 + index] * factor[48 + index];
    left -= square;
    if (index >= 3) gain += square;
  }
  if (
    !mayCurve ||
    members < FEWEST_FOR_QUADRIC ||
    gain < SIGNIFICANT * greater(variance, (2 * left) / f32(members - 6))
  ) {
    solveFor(6, 3, forHeight);
    const tilted = minus(up, plus(scaled(across, forHeight[1]), scaled(along, forHeight[2])));
    setPlane(face, scaled(withSpare(tilted, spareOf(tilted) - forHeight[0]), 1 / sqrt<f32>(dot(tilted, tilted))));
    return;
  }
  multiplyRow(7, size);
  reduceRow(7, 0);
  solveFor(6, 6, forHeight);
  solveFor(7, 6, forSquare);
  bendFace(face, across, along, up);
}

function bendFace(face: Vectors, across: v128, along: v128, up: v128): void {
  let bend: f32 = 0;
  for (let step = 0; step < 4; step++) {
    const d = forHeight[3] - bend * forSquare[3];
    const e = forHeight[4] - bend * forSquare[4];
    const f = forHeight[5] - bend * forSquare[5];
    bend = (d + f + copysign<f32>(sqrt<f32>((d - f) * (d - f) + e * e), d + f)) / 2;
  }
  const terms = forHeight;
  for (let index = 0; index < 6; index++) terms[index] -= bend * forSquare[index];
  const steepness: f32 = 1 - 4 * bend * terms[0] + terms[1] * terms[1] + terms[2] * terms[2];
  if (!(steepness > 0.1 && abs<f32>(bend) < 8)) return;
  const unit: f32 = 1 / sqrt<f32>(steepness);
  const tilted = minus(up, plus(scaled(across, terms[1]), scaled(along, terms[2])));
  setPlane(face, scaled(withSpare(tilted, spareOf(tilted) - terms[0]), unit));
  addProduct(face, across, across, -unit * terms[3]);
  addProduct(face, across, along, -unit * terms[4]);
  addProduct(face, along, along, -unit * terms[5]);
  addProduct(face, up, up, -unit * bend);
}
