// Near creases, solids take the place of the smooth fits. They are blended as those are, and give way where they fade.

import { Vectors } from "../../compute/kernels/memory";
import { dot, greater, minus, plus, scaled, spareOf, splat, withSpare } from "../../compute/kernels/vector";
import { Tree } from "../../spatial/kernels/tree";
import { ballsOf, listAround, listSizes, numbersOf, squaredRadii } from "./lists";
import { activeFace, faceSamples, SOLID_LENGTH } from "./solid";

@unmanaged
export class Creases {
  balls: Tree;
  /** For each ball, a solid about its centre. */
  solids: Vectors;
}

/** The total weight below which the smooth fits join in. */
export const CREASE_FADE: f32 = 0.06;

/** Sums over the solids at the last point: (∇w, w), and (w∇s + s∇w, ws). */
export let creaseWeights = splat(0);
export let creaseValues = splat(0);
/** The active face of the solid that weighed most there. */
export let leadingFace = splat(0);

/** Returns the total weight. `depth` names the list of balls to use. */
export function sumCreases(creases: Creases, depth: i32, point: v128): f32 {
  const list = listAround(creases.balls, depth, point);
  let weights = splat(0);
  let values = weights;
  let most: f32 = 0;
  for (let group = 0, count = listSizes[list]; group < count; group += 4) {
    let inside = i32x4.bitmask(f32x4.lt(squaredRadii(ballsOf(list).from(4 * group), point), splat(1)));
    for (; inside !== 0; inside &= inside - 1) {
      const number = numbersOf(list)[group + ctz(inside)];
      const ball = creases.balls.points[number];
      const offset = withSpare(minus(point, ball), 0);
      const inverse: f32 = 1 / spareOf(ball);
      const distance = sqrt<f32>(dot(offset, offset)) * inverse;
      const room = greater(1 - distance, 0);
      const cube = room * room * room;
      const weight = cube * room * (4 * distance + 1);
      const slope = scaled(offset, -20 * cube * inverse * inverse);
      const face = faceSamples[activeFace(creases.solids.from(SOLID_LENGTH * number), offset)];
      weights = plus(weights, withSpare(slope, weight));
      values = plus(values, plus(scaled(face, weight), scaled(slope, spareOf(face))));
      if (weight <= most) continue;
      most = weight;
      leadingFace = face;
    }
  }
  creaseWeights = weights;
  creaseValues = values;
  return spareOf(weights);
}
