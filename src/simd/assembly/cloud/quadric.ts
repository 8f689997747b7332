// Weighted least squares of a quadratic height h = a + bu + cv + du² + euv + fv² over a neighbourhood.

import { Floats, Integers, reserve, Vectors } from "../memory";
import { MOST_FOUND } from "../spatial/search";
import {
  cross,
  minus,
  normalized,
  perpendicular,
  plus,
  plusProduct,
  scaled,
  splat,
  sumEach,
  sumLanes,
  times,
  withSpare,
} from "../vector";

/** The neighbourhood in the frame, a coordinate to an array, padded to a multiple of four with points far away. */
export const us = reserve<f32>(MOST_FOUND + 32);
export const vs = reserve<f32>(MOST_FOUND + 32);
export const heights = reserve<f32>(MOST_FOUND + 32);
/** Set by the caller; the padding's must be 0. */
export const weights = reserve<f32>(MOST_FOUND + 32);

/** a to f of the last fit. */
export const coefficients = reserve<f32>(6);
/** The quadratic that, times a point's weight, gives that point's share in `a`. */
export const influence = reserve<f32>(6);

const moments = reserve<f32>(24);
const factor = reserve<f64>(36);
const solution = reserve<f64>(6);
const basis = reserve<f32>(6);
/** Powers of u and of v in each basis function, a hexadecimal digit each, the first one lowest. */
const U_POWERS = 0x012010;
const V_POWERS = 0x210100;

let frameOrigin = splat(0);
let frameU = splat(0);
let frameV = splat(0);
let frameNormal = splat(0);
let frameUnit: f32 = 1;

/** Expresses points in a frame at `origin`, with lengths in `unit`s. */
export function loadFrame(points: Vectors, indices: Integers, count: i32, origin: v128, normal: v128, unit: f32): void {
  frameOrigin = withSpare(origin, 0);
  frameNormal = withSpare(normal, 0);
  frameU = perpendicular(frameNormal);
  frameV = cross(frameNormal, frameU);
  frameUnit = unit;
  const u = scaled(frameU, 1 / unit);
  const v = scaled(frameV, 1 / unit);
  const up = scaled(frameNormal, 1 / unit);
  for (let index = 0; index < count; index += 4) {
    const a = minus(points[indices[index]], origin);
    const b = minus(points[indices[min(index + 1, count - 1)]], origin);
    const c = minus(points[indices[min(index + 2, count - 1)]], origin);
    const d = minus(points[indices[min(index + 3, count - 1)]], origin);
    us.setLanes(index, sumEach(times(a, u), times(b, u), times(c, u), times(d, u)));
    vs.setLanes(index, sumEach(times(a, v), times(b, v), times(c, v), times(d, v)));
    heights.setLanes(index, sumEach(times(a, up), times(b, up), times(c, up), times(d, up)));
  }
  us.setLanes(count, splat(100));
}

export function weighEqually(count: i32): void {
  for (let index = 0; index < count; index += 4) weights.setLanes(index, splat(1));
  weights.setLanes(count, splat(0));
}

/** A quadratic's values at the four points from `index` on. */
export function quadraticAt(terms: Floats, index: i32): v128 {
  const u = us.lanes(index);
  const v = vs.lanes(index);
  const withU = plusProduct(plusProduct(splat(terms[1]), splat(terms[3]), u), splat(terms[4]), v);
  return plusProduct(plusProduct(splat(terms[0]), withU, u), plusProduct(splat(terms[2]), splat(terms[5]), v), v);
}

export function residualsAt(index: i32): v128 {
  return minus(heights.lanes(index), quadraticAt(coefficients, index));
}

/** Fits the loaded points. `radius` is how far the weights reach, in the frame's units. Returns the total weight. */
export function fitQuadric(count: i32, radius: f32): f32 {
  sumMoments(count);
  const total = moments[0];
  for (let row = 0; row < 6; row++) {
    for (let column = 0; column <= row; column++) {
      const ofV = power(V_POWERS, row) + power(V_POWERS, column);
      const degree = ofV + power(U_POWERS, row) + power(U_POWERS, column);
      let entry: f64 = moments[((degree * (degree + 1)) >> 1) + ofV];
      // A slight pull toward a plane keeps points on a line or a conic from giving a wild answer.
      if (row === column)
        entry += 1e-20 + 1e-5 * total * (row === 0 ? 0 : row < 3 ? radius * radius : radius * radius * radius * radius);
      for (let inner = 0; inner < column; inner++) entry -= factor[6 * row + inner] * factor[6 * column + inner];
      factor[6 * row + column] = row === column ? 1 / sqrt(max(entry, 1e-20)) : entry * factor[7 * column];
    }
  }
  solve(moments.from(16), coefficients);
  return total;
}

export function findInfluence(): void {
  basis.clear(6);
  basis[0] = 1;
  solve(basis, influence);
}

/** The sum of weight × residual² of the last fit. */
export function squaredResiduals(count: i32): f32 {
  let sum = splat(0);
  for (let index = 0; index < count; index += 4) {
    const residuals = residualsAt(index);
    sum = plusProduct(sum, times(weights.lanes(index), residuals), residuals);
  }
  return sumLanes(sum);
}

/** The point of the last fit that lies over the frame's origin. */
export function quadricPoint(): v128 {
  return plus(frameOrigin, scaled(frameNormal, coefficients[0] * frameUnit));
}

export function quadricNormal(): v128 {
  return normalized(minus(frameNormal, plus(scaled(frameU, coefficients[1]), scaled(frameV, coefficients[2]))));
}

function power(powers: i32, term: i32): i32 {
  return (powers >> (4 * term)) & 15;
}

function solve(right: Floats, result: Floats): void {
  for (let row = 0; row < 6; row++) {
    let value: f64 = right[row];
    for (let inner = 0; inner < row; inner++) value -= factor[6 * row + inner] * solution[inner];
    solution[row] = value * factor[7 * row];
  }
  for (let row = 5; row >= 0; row--) {
    let value = solution[row];
    for (let inner = row + 1; inner < 6; inner++) value -= factor[6 * inner + row] * solution[inner];
    solution[row] = value * factor[7 * row];
    result[row] = f32(solution[row]);
  }
}

/** Moments 0 to 14 are Σw·uⁱvʲ by degree and then by j; 16 to 21 are Σw·h times each basis function. */
function sumMoments(count: i32): void {
  const zero = splat(0);
  // biome-ignore format: two passes, so that each one's sums fit in the registers
  let w = zero, wu = zero, wv = zero, wuu = zero, wuv = zero, wvv = zero, h = zero, hu = zero, hv = zero, huu = zero, huv = zero, hvv = zero;
  for (let index = 0; index < count; index += 4) {
    const u = us.lanes(index);
    const v = vs.lanes(index);
    const height = heights.lanes(index);
    const weight = weights.lanes(index);
    const byU = times(weight, u);
    const byV = times(weight, v);
    w = plus(w, weight);
    h = plusProduct(h, weight, height);
    wu = plus(wu, byU);
    hu = plusProduct(hu, byU, height);
    wv = plus(wv, byV);
    hv = plusProduct(hv, byV, height);
    wuu = plusProduct(wuu, byU, u);
    huu = plusProduct(huu, times(byU, u), height);
    wuv = plusProduct(wuv, byU, v);
    huv = plusProduct(huv, times(byU, v), height);
    wvv = plusProduct(wvv, byV, v);
    hvv = plusProduct(hvv, times(byV, v), height);
  }
  moments.setLanes(0, sumEach(w, wu, wv, wuu));
  moments.setLanes(4, sumEach(wuv, wvv, zero, zero));
  moments.setLanes(16, sumEach(h, hu, hv, huu));
  moments.setLanes(20, sumEach(huv, hvv, zero, zero));
  // biome-ignore format: as above
  let uuu = zero, uuv = zero, uvv = zero, vvv = zero, uuuu = zero, uuuv = zero, uuvv = zero, uvvv = zero, vvvv = zero;
  for (let index = 0; index < count; index += 4) {
    const u = us.lanes(index);
    const v = vs.lanes(index);
    const byUU = times(times(weights.lanes(index), u), u);
    const byVV = times(times(weights.lanes(index), v), v);
    uuu = plusProduct(uuu, byUU, u);
    uuv = plusProduct(uuv, byUU, v);
    uvv = plusProduct(uvv, byVV, u);
    vvv = plusProduct(vvv, byVV, v);
    uuuu = plusProduct(uuuu, times(byUU, u), u);
    uuuv = plusProduct(uuuv, times(byUU, u), v);
    uuvv = plusProduct(uuvv, times(byUU, v), v);
    uvvv = plusProduct(uvvv, times(byVV, u), v);
    vvvv = plusProduct(vvvv, times(byVV, v), v);
  }
  moments.setLanes(6, sumEach(uuu, uuv, uvv, vvv));
  moments.setLanes(10, sumEach(uuuu, uuuv, uuvv, uvvv));
  moments[14] = sumLanes(vvvv);
}
