// Evaluates one stored fit, from `terms` up to the address `end`, at a point in the ball's own coordinates.

import { Vectors } from "../../compute/kernels/memory";
import {
  dotLanes,
  minus,
  plusProduct,
  splat,
  splatX,
  splatY,
  splatZ,
  sumEach,
  times,
  withSpare,
} from "../../compute/kernels/vector";

/** Four lanes that add up to the value. */
export function cubicParts(terms: Vectors, end: usize, local: v128): v128 {
  let sum = times(terms[0], withSpare(local, 1));
  for (let four = terms.from(1); changetype<usize>(four) < end; four = four.from(4)) {
    const x = minus(splatX(local), four[0]);
    const y = minus(splatY(local), four[1]);
    const z = minus(splatZ(local), four[2]);
    const squared = dotLanes(x, y, z, x, y, z);
    sum = plusProduct(sum, times(squared, four[3]), f32x4.sqrt(squared));
  }
  return sum;
}

/** The gradient, with the value in the spare lane. */
export function sampleCubic(terms: Vectors, end: usize, local: v128): v128 {
  let sum = times(terms[0], withSpare(local, 1));
  let slopeX = splat(0);
  let slopeY = slopeX;
  let slopeZ = slopeX;
  for (let four = terms.from(1); changetype<usize>(four) < end; four = four.from(4)) {
    const x = minus(splatX(local), four[0]);
    const y = minus(splatY(local), four[1]);
    const z = minus(splatZ(local), four[2]);
    const squared = dotLanes(x, y, z, x, y, z);
    const radial = times(four[3], f32x4.sqrt(squared));
    sum = plusProduct(sum, radial, squared);
    slopeX = plusProduct(slopeX, radial, x);
    slopeY = plusProduct(slopeY, radial, y);
    slopeZ = plusProduct(slopeZ, radial, z);
  }
  return plusProduct(withSpare(terms[0], 0), sumEach(slopeX, slopeY, slopeZ, sum), f32x4(3, 3, 3, 1));
}
