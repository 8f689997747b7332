// A solid is a few smooth faces joined by min and max (Ohtake, Belyaev, Alexa, Turk and Seidel 2003): the union of some
// terms, each of which is the intersection of some faces' insides.
//
// Its first register is bytes: the number of faces, the number of terms, and for each term a bit for each of its faces.
// Then each face is a quadric in three registers: x, y, z and the constant; xx, yy, zz; and xy, yz, zx.

import { Bytes, reserve, Vectors } from "../../compute/kernels/memory";
import { dot, HUGE, plus, plusProduct, rolled, spareOf, times, withSpare } from "../../compute/kernels/vector";

export const MOST_FACES = 7;
export const MOST_TERMS = 14;
/** In registers. */
export const SOLID_LENGTH = 1 + 3 * MOST_FACES;

export function headOf(solid: Vectors): Bytes {
  return changetype<Bytes>(solid);
}

export function faceOf(solid: Vectors, face: i32): Vectors {
  return solid.from(1 + 3 * face);
}

/** The gradient, with the value in the spare lane. */
export function sampleFace(face: Vectors, point: v128): v128 {
  const even = times(face[1], point);
  const odd = plusProduct(rolled(rolled(times(face[2], point))), face[2], rolled(point));
  const gradient = plus(plus(face[0], odd), plus(even, even));
  return withSpare(gradient, spareOf(face[0]) + 0.5 * dot(plus(face[0], gradient), point));
}

/** Each face's sample at the last `activeFace`. */
export const faceSamples = reserve<v128>(8);

/** The face that gives the solid its value at a point. */
export function activeFace(solid: Vectors, point: v128): i32 {
  const head = headOf(solid);
  for (let face = 0; face < i32(head[0] & 7); face++) faceSamples[face] = sampleFace(faceOf(solid, face), point);
  let active = 0;
  let least = HUGE;
  for (let term = 0; term < min(i32(head[1]), MOST_TERMS); term++) {
    let outer = 0;
    let most = -HUGE;
    for (let faces: i32 = head[2 + term]; faces !== 0; faces &= faces - 1) {
      const value = spareOf(faceSamples[ctz(faces)]);
      outer = select<i32>(ctz(faces), outer, value > most);
      most = select<f32>(value, most, value > most);
    }
    active = select<i32>(outer, active, most < least);
    least = select<f32>(most, least, most < least);
  }
  return active;
}
