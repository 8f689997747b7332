// Under noise a narrow chamfer loses most of its points to the faces beside it, and cannot be found by itself. But it
// lies midway between them, so that only its depth is unknown.

import { reserve, Vectors } from "../../compute/kernels/memory";
import {
  dot,
  greater,
  greaterLanes,
  HUGE,
  lesserLanes,
  magnitude,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  sumLanes,
  times,
  withSpare,
} from "../../compute/kernels/vector";
import { faceOf, headOf, MOST_FACES, MOST_TERMS } from "./solid";
import { misfits, valuesOf } from "./solid-join";
import { Trial } from "./solid-segment";
import { pointCount, ROW } from "./vicinity";

/** A bevel must lessen the sum of squares by this many variances. */
const SIGNIFICANT: f32 = 10;
/** The depths that are tried, in standard deviations. */
const SHALLOWEST: f32 = 1.5;
const DEEPEST: f32 = 10;

/** For the points beside one crease: their misfit, and their height over the plane that just touches the crease. */
const befores = reserve<f32>(ROW);
const heights = reserve<f32>(ROW);

/** The best depth for a bevel, or 0. `side` is 1 for a convex crease and −1 for a concave one. */
function bevelDepth(one: i32, other: i32, scale: f32, side: f32, trial: Trial): f32 {
  let count = 0;
  for (let index = 0; index < pointCount; index++) {
    const a = valuesOf(one)[index];
    const b = valuesOf(other)[index];
    befores[count] = side * misfits[index];
    heights[count] = side * scale * (a + b);
    count += i32(befores[count] === greater(side * a, side * b)) & i32(heights[count] > -(DEEPEST + 3) * trial.noise);
  }
  if (count < 8) return 0;
  befores.setLanes(count, splat(0));
  heights.setLanes(count, splat(-HUGE));
  const worst = splat(4 * trial.tolerance * trial.tolerance);
  let best: f32 = 0;
  let most = SIGNIFICANT * trial.noise * trial.noise;
  for (let depth = SHALLOWEST * trial.noise; depth < DEEPEST * trial.noise; depth += 0.3 * trial.noise) {
    let gains = splat(0);
    for (let index = 0; index < count; index += 4) {
      const before = befores.lanes(index);
      const after = greaterLanes(before, plus(heights.lanes(index), splat(depth)));
      gains = plus(gains, minus(lesserLanes(times(before, before), worst), lesserLanes(times(after, after), worst)));
    }
    const gain = sumLanes(gains);
    if (gain <= most) continue;
    most = gain;
    best = depth;
  }
  return best;
}

/** Adds a face to the solid for each crease that the points show to be bevelled. The misfits must be known. */
export function addBevels(solid: Vectors, trial: Trial): void {
  const head = headOf(solid);
  for (let one: i32 = head[0] - 1; one > 0; one--) {
    for (let other = 0; other < one && i32(head[0]) < MOST_FACES && i32(head[1]) < MOST_TERMS; other++) {
      const a = faceOf(solid, one);
      const b = faceOf(solid, other);
      if (abs<f32>(dot(normalized(a[0]), normalized(b[0]))) > 0.6) continue;
      const pair = (1 << one) | (1 << other);
      let withOne = 0;
      let withOther = 0;
      let isConvex = false;
      for (let term = 0; term < i32(head[1]); term++) {
        const faces: i32 = head[2 + term];
        isConvex = isConvex || (faces & pair) === pair;
        if (faces & (1 << one)) withOne = faces;
        if (faces & (1 << other)) withOther = faces;
      }
      const scale: f32 = 1 / magnitude(plus(a[0], b[0]));
      const side: f32 = isConvex ? 1 : -1;
      const depth = bevelDepth(one, other, scale, side, trial);
      if (depth === 0) continue;
      const bit = 1 << i32(head[0]);
      const bevel = faceOf(solid, head[0]);
      for (let part = 0; part < 3; part++) bevel[part] = scaled(plus(a[part], b[part]), scale);
      bevel[0] = withSpare(bevel[0], spareOf(bevel[0]) + side * depth);
      head[0] += 1;
      for (let term = 0; term < i32(head[1]); term++) if ((head[2 + term] & pair) === pair) head[2 + term] |= u8(bit);
      if (isConvex) continue;
      head[2 + head[1]] = u8(((withOne | withOther) & ~pair) | bit);
      head[1] += 1;
    }
  }
}
