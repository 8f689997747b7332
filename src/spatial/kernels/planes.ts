// The normals of four neighbourhoods at once, one in each lane. `plane.ts` does the same for one, and for hard cases.

import { reserve, Vectors } from "../../compute/kernels/memory";
import {
  dotLanes,
  greaterLanes,
  minus,
  plus,
  plusProduct,
  splat,
  times,
  xsOf,
  ysOf,
  zsOf,
} from "../../compute/kernels/vector";

/** Set by the caller: each neighbourhood's variances (xx, yy, zz), and then each one's covariances (xy, yz, zx). */
export const scatters = reserve<v128>(8);
/** The normals' x, y and z, and the thicknesses. */
export const fittedPlanes = reserve<v128>(4);

const NEWTON_STEPS = 3;

function productsApart(a: v128, b: v128, c: v128, d: v128): v128 {
  return minus(times(a, b), times(c, d));
}

/** Returns a bit for each neighbourhood whose normal is clear enough to have been found. */
export function fitPlanes(): i32 {
  const own: Vectors = scatters;
  let xx = xsOf(own[0], own[1], own[2], own[3]);
  let yy = ysOf(own[0], own[1], own[2], own[3]);
  let zz = zsOf(own[0], own[1], own[2], own[3]);
  const unit = f32x4.div(splat(1), plus(plus(xx, yy), zz));
  xx = times(xx, unit);
  yy = times(yy, unit);
  zz = times(zz, unit);
  const xy = times(xsOf(own[4], own[5], own[6], own[7]), unit);
  const yz = times(ysOf(own[4], own[5], own[6], own[7]), unit);
  const zx = times(zsOf(own[4], own[5], own[6], own[7]), unit);

  const minors = minus(dotLanes(xx, yy, zz, yy, zz, xx), dotLanes(xy, yz, zx, xy, yz, zx));
  const determinant = dotLanes(
    xx,
    xy,
    zx,
    productsApart(yy, zz, yz, yz),
    productsApart(yz, zx, xy, zz),
    productsApart(xy, yz, yy, zx),
  );
  let least = splat(0);
  let slope = minors;
  let change = least;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    slope = plusProduct(minors, minus(times(splat(3), least), splat(2)), least);
    change = f32x4.div(minus(determinant, times(plusProduct(minors, minus(least, splat(1)), least), least)), slope);
    least = plus(least, change);
  }
  xx = minus(xx, least);
  yy = minus(yy, least);
  zz = minus(zz, least);

  // Every row of the adjugate lies along the normal, and the one with the largest diagonal entry is the longest.
  const ownX = productsApart(yy, zz, yz, yz);
  const ownY = productsApart(zz, xx, zx, zx);
  const ownZ = productsApart(xx, yy, xy, xy);
  const ofXY = productsApart(yz, zx, xy, zz);
  const ofYZ = productsApart(zx, xy, yz, xx);
  const ofZX = productsApart(xy, yz, zx, yy);
  const isX = f32x4.ge(ownX, greaterLanes(ownY, ownZ));
  const isY = f32x4.ge(ownY, ownZ);
  const x = v128.bitselect(ownX, v128.bitselect(ofXY, ofZX, isY), isX);
  const y = v128.bitselect(ofXY, v128.bitselect(ownY, ofYZ, isY), isX);
  const z = v128.bitselect(ofZX, v128.bitselect(ofYZ, ownZ, isY), isX);
  const inverse = f32x4.div(splat(1), f32x4.sqrt(dotLanes(x, y, z, x, y, z)));
  fittedPlanes[0] = times(x, inverse);
  fittedPlanes[1] = times(y, inverse);
  fittedPlanes[2] = times(z, inverse);
  fittedPlanes[3] = f32x4.sqrt(greaterLanes(least, splat(0)));
  return i32x4.bitmask(v128.and(f32x4.gt(slope, splat(0.03)), f32x4.lt(change, times(slope, splat(1e-3)))));
}
