// Weighted least squares of a quadratic height h = a + bu + cv + du² + euv + fv² over a neighbourhood.

import { Floats, Integers, reserve, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dotLanes,
  greater,
  minus,
  normalized,
  perpendicular,
  plus,
  plusProduct,
  scaled,
  splat,
  splatX,
  splatY,
  splatZ,
  sumEach,
  sumLanes,
  times,
  withSpare,
  xsOf,
  ysOf,
  zsOf,
} from "../../compute/kernels/vector";
import { MOST_FOUND } from "./search";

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
/** The Cholesky factor's lower triangle by rows, with the diagonal inverted. */
const factor = reserve<f32>(21);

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
  const allU = us;
  const allV = vs;
  const allHeights = heights;
  const last = count - 1;
  for (let index = 0; index < count; index += 4) {
    const a = minus(points[indices[index]], origin);
    const b = minus(points[indices[min(index + 1, last)]], origin);
    const c = minus(points[indices[min(index + 2, last)]], origin);
    const d = minus(points[indices[min(index + 3, last)]], origin);
    const x = xsOf(a, b, c, d);
    const y = ysOf(a, b, c, d);
    const z = zsOf(a, b, c, d);
    allU.setLanes(index, dotLanes(x, y, z, splatX(u), splatY(u), splatZ(u)));
    allV.setLanes(index, dotLanes(x, y, z, splatX(v), splatY(v), splatZ(v)));
    allHeights.setLanes(index, dotLanes(x, y, z, splatX(up), splatY(up), splatZ(up)));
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
  // A slight pull toward a plane keeps points on a line or a conic from giving a wild answer.
  const slope: f32 = 1e-4 * total * radius * radius + 1e-20;
  factorize(slope, slope * radius * radius * 0.3 + 1e-20);
  solve(moments[16], moments[17], moments[18], moments[19], moments[20], moments[21], coefficients);
  return total;
}

export function findInfluence(): void {
  findInfluenceAt(0, 0, influence);
}

/** As `influence`, for the last fit's height over another place. */
export function findInfluenceAt(u: f32, v: f32, result: Floats): void {
  solve(1, u, v, u * u, u * v, v * v, result);
}

/** A point's u, v and height in the frame. */
export function inFrame(point: v128): v128 {
  const step = scaled(minus(withSpare(point, 0), frameOrigin), 1 / frameUnit);
  return sumEach(times(step, frameU), times(step, frameV), times(step, frameNormal), splat(0));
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

function inverseRoot(pivot: f32, least: f32): f32 {
  return 1 / sqrt<f32>(greater(pivot, least));
}

/** Cholesky of the normal equations, written out: as loops it took longer than summing the moments. */
function factorize(slopeRidge: f32, bendRidge: f32): void {
  const m = moments;
  const d0 = inverseRoot(m[0], 1e-20);
  const b0 = m[1] * d0;
  const c0 = m[2] * d0;
  const e0 = m[3] * d0;
  const f0 = m[4] * d0;
  const g0 = m[5] * d0;
  const d1 = inverseRoot(m[3] + slopeRidge - b0 * b0, slopeRidge);
  const c1 = (m[4] - c0 * b0) * d1;
  const e1 = (m[6] - e0 * b0) * d1;
  const f1 = (m[7] - f0 * b0) * d1;
  const g1 = (m[8] - g0 * b0) * d1;
  const d2 = inverseRoot(m[5] + slopeRidge - c0 * c0 - c1 * c1, slopeRidge);
  const e2 = (m[7] - e0 * c0 - e1 * c1) * d2;
  const f2 = (m[8] - f0 * c0 - f1 * c1) * d2;
  const g2 = (m[9] - g0 * c0 - g1 * c1) * d2;
  const d3 = inverseRoot(m[10] + bendRidge - e0 * e0 - e1 * e1 - e2 * e2, bendRidge);
  const f3 = (m[11] - f0 * e0 - f1 * e1 - f2 * e2) * d3;
  const g3 = (m[12] - g0 * e0 - g1 * e1 - g2 * e2) * d3;
  const d4 = inverseRoot(m[12] + bendRidge - f0 * f0 - f1 * f1 - f2 * f2 - f3 * f3, bendRidge);
  const g4 = (m[13] - g0 * f0 - g1 * f1 - g2 * f2 - g3 * f3) * d4;
  const d5 = inverseRoot(m[14] + bendRidge - g0 * g0 - g1 * g1 - g2 * g2 - g3 * g3 - g4 * g4, bendRidge);
  factor.setLanes(0, f32x4(d0, b0, d1, c0));
  factor.setLanes(4, f32x4(c1, d2, e0, e1));
  factor.setLanes(8, f32x4(e2, d3, f0, f1));
  factor.setLanes(12, f32x4(f2, f3, d4, g0));
  factor.setLanes(16, f32x4(g1, g2, g3, g4));
  factor[20] = d5;
}

function solve(r0: f32, r1: f32, r2: f32, r3: f32, r4: f32, r5: f32, result: Floats): void {
  const l = factor;
  const y0 = r0 * l[0];
  const y1 = (r1 - l[1] * y0) * l[2];
  const y2 = (r2 - l[3] * y0 - l[4] * y1) * l[5];
  const y3 = (r3 - l[6] * y0 - l[7] * y1 - l[8] * y2) * l[9];
  const y4 = (r4 - l[10] * y0 - l[11] * y1 - l[12] * y2 - l[13] * y3) * l[14];
  const x5 = (r5 - l[15] * y0 - l[16] * y1 - l[17] * y2 - l[18] * y3 - l[19] * y4) * l[20] * l[20];
  const x4 = (y4 - l[19] * x5) * l[14];
  const x3 = (y3 - l[18] * x5 - l[13] * x4) * l[9];
  const x2 = (y2 - l[17] * x5 - l[12] * x4 - l[8] * x3) * l[5];
  const x1 = (y1 - l[16] * x5 - l[11] * x4 - l[7] * x3 - l[4] * x2) * l[2];
  const x0 = (y0 - l[15] * x5 - l[10] * x4 - l[6] * x3 - l[3] * x2 - l[1] * x1) * l[0];
  result.setLanes(0, f32x4(x0, x1, x2, x3));
  result[4] = x4;
  result[5] = x5;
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
