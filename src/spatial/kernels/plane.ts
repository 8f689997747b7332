// Principal component analysis of a neighbourhood.

import { Integers, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  minus,
  normalized,
  perpendicular,
  plus,
  plusProduct,
  rolled,
  scaled,
  splat,
  times,
  vector,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";

/** The results of the last fit. The variances are along the normal and the plane's narrow and wide directions. */
export let planeCentre = splat(0);
export let planeNormal = splat(0);
export let normalVariance: f32 = 0;
export let narrowVariance: f32 = 0;
export let wideVariance: f32 = 0;

export function fitPlane(points: Vectors, indices: Integers, count: i32): void {
  const origin = points[indices[0]];
  let sum = splat(0);
  let squares = sum;
  let products = sum;
  for (let index = 0; index < count; index++) {
    const offset = minus(points[indices[index]], origin);
    sum = plus(sum, offset);
    squares = plusProduct(squares, offset, offset);
    products = plusProduct(products, offset, rolled(offset));
  }
  planeFromMoments(origin, f32(count), sum, squares, products);
}

/** From sums of offsets from `origin`: of (x, y, z), of (xx, yy, zz) and of (xy, yz, zx). */
function planeFromMoments(origin: v128, weight: f32, sum: v128, squares: v128, products: v128): void {
  const mean = scaled(sum, 1 / weight);
  planeCentre = plus(origin, mean);
  const variances = minus(scaled(squares, 1 / weight), times(mean, mean));
  const trace = xOf(variances) + yOf(variances) + zOf(variances);
  const unit: f32 = trace > 1e-36 ? 1 / trace : 0;
  const diagonal = scaled(variances, unit);
  const mixed = scaled(minus(scaled(products, 1 / weight), times(mean, rolled(mean))), unit);
  const xx: f64 = xOf(diagonal);
  const yy: f64 = yOf(diagonal);
  const zz: f64 = zOf(diagonal);
  const xy: f64 = xOf(mixed);
  const yz: f64 = yOf(mixed);
  const zx: f64 = zOf(mixed);

  // With trace 1 the eigenvalues solve t³ − t² + minors·t = determinant. Newton's method from 0 climbs to the least.
  const minors = xx * yy + yy * zz + zz * xx - xy * xy - yz * yz - zx * zx;
  const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx);
  let least: f64 = 0;
  for (let step = 0; step < 12; step++) {
    const slope = (3 * least - 2) * least + minors;
    if (slope < 1e-9) break;
    const change = (determinant - ((least - 1) * least + minors) * least) / slope;
    least += change;
    if (change < 1e-3 * slope) break;
  }
  const half = (1 - least) / 2;
  const spread = sqrt(max(half * half - minors + least * (1 - least), 0));
  normalVariance = f32(max(least, 0)) * trace;
  narrowVariance = f32(max(half - spread, 0)) * trace;
  wideVariance = f32(half + spread) * trace;

  const first = vector(f32(xx - least), f32(xy), f32(zx));
  const second = vector(f32(xy), f32(yy - least), f32(yz));
  const third = vector(f32(zx), f32(yz), f32(zz - least));
  const normal = longer(longer(cross(first, second), cross(second, third)), cross(third, first));
  if (dot(normal, normal) > 1e-16) planeNormal = normalized(normal);
  else planeNormal = unit > 0 ? perpendicular(normalized(longer(longer(first, second), third))) : vector(0, 0, 1);
}

function longer(a: v128, b: v128): v128 {
  return v128.bitselect(a, b, f32x4.ge(splat(dot(a, a)), splat(dot(b, b))));
}
