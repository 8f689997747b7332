// The field: local fits blended by Shepard's rule with Wendland weights. Where a level's weights fade the next coarser
// one takes over, and beyond the last is empty space. A sample is a gradient with the value in the spare lane.

import { Integers, reserve, Span, Vectors } from "../memory";
import { Winding, windingAt } from "../normals/winding";
import { boxIndex, LEAF, Tree } from "../spatial/tree";
import {
  clamped,
  dot,
  dotLanes,
  greater,
  greaterLanes,
  magnitude,
  minus,
  normalized,
  plus,
  plusProduct,
  scaled,
  spareOf,
  splat,
  splatSpare,
  splatX,
  splatY,
  splatZ,
  sumEach,
  sumLanes,
  times,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../vector";

/** Evaluates a fit of another method or kernel in ball coordinates, and writes three floats of gradient. */
declare function evaluateModel(model: usize, x: f32, y: f32, z: f32, gradient: usize): f32;

@unmanaged
export class Level {
  balls: Tree;
  starts: Integers;
  terms: Vectors;
  /** The total weight below which the next level joins in. */
  fade: f32;
}

@unmanaged
export class Field {
  levels: Span<Level>;
  levelCount: i32;
  /** Whether the finest level holds cubic fits, as the coarser ones always do. */
  isBuiltIn: i32;
  /** The sign of empty space: 1, or −1 round a closed surface that faces inward. */
  outside: f32;
  /** For a closed surface, what checks the sign of the coarser levels; otherwise 0. */
  winding: Winding;
}

const MOST_LEVELS = 32;
const MOST_BALLS = 256;

/** For each level and one more for single points, the balls in focus: x, y, z and radius², four to a register. */
const listBalls = reserve<f32>((MOST_LEVELS + 1) * 4 * (MOST_BALLS + 4));
const listNumbers = reserve<i32>((MOST_LEVELS + 1) * MOST_BALLS);
const listSizes = reserve<i32>(MOST_LEVELS + 1);
const UNLISTED = -1;
const modelGradient = reserve<f32>(4);

let field = changetype<Field>(0);
let focusLow = splat(0);
let focusHigh = splat(0);

/** Promises that samples will lie in a box, so that its balls are looked up once. It never changes a result. */
export function focus(chosen: Field, low: v128, high: v128): void {
  field = chosen;
  focusLow = low;
  focusHigh = high;
  for (let level = 0; level < chosen.levelCount; level++) listSizes[level] = UNLISTED;
}

/** For samples anywhere. */
export function unfocus(chosen: Field): void {
  field = chosen;
  for (let level = 0; level < chosen.levelCount; level++) listSizes[level] = MOST_BALLS;
}

function listNode(tree: Tree, first: i32, last: i32, low: v128, high: v128, list: i32, count: i32): i32 {
  const box = tree.boxes.from(boxIndex(first, last));
  if (count === MOST_BALLS || i32x4.bitmask(v128.or(f32x4.gt(box[0], high), f32x4.lt(box[1], low))) & 7) return count;
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    return listNode(tree, middle, last, low, high, list, listNode(tree, first, middle, low, high, list, count));
  }
  const balls = listBalls.from(list * 4 * (MOST_BALLS + 4));
  const numbers = listNumbers.from(list * MOST_BALLS);
  for (let index = first * LEAF, end = min(index + LEAF, tree.count); index < end && count < MOST_BALLS; index++) {
    const ball = tree.points[index];
    const outside = greaterLanes(greaterLanes(minus(low, ball), minus(ball, high)), splat(0));
    const slot = balls.from(16 * (count >> 2) + (count & 3));
    slot[0] = xOf(ball);
    slot[4] = yOf(ball);
    slot[8] = zOf(ball);
    slot[12] = spareOf(ball) * spareOf(ball);
    numbers[count] = index;
    count += i32(dot(outside, outside) <= spareOf(ball) * spareOf(ball));
  }
  return count;
}

/** Sums over the balls at the last point: (∇w, w), and (w∇s + s∇w, ws). */
let weightSum = splat(0);
let valueSum = splat(0);

function sumLevel(depth: i32, point: v128, withGradient: bool): void {
  const level = field.levels[depth];
  const tree = level.balls;
  if (listSizes[depth] === UNLISTED) listSizes[depth] = listNode(tree, 0, tree.leaves, focusLow, focusHigh, depth, 0);
  const list = listSizes[depth] < MOST_BALLS ? depth : MOST_LEVELS;
  const count = list === depth ? listSizes[depth] : listNode(tree, 0, tree.leaves, point, point, list, 0);
  const balls = listBalls.from(list * 4 * (MOST_BALLS + 4));
  const numbers = listNumbers.from(list * MOST_BALLS);
  const isBuiltIn = field.isBuiltIn || depth > 0;
  let weights = splat(0);
  let values = splat(0);
  for (let base = 0; base < count; base += 32) {
    const size = min(count - base, 32);
    let inside = 0;
    for (let group = 0; group < size; group += 4) {
      const four = balls.from(4 * (base + group));
      const x = minus(splatX(point), four.lanes(0));
      const y = minus(splatY(point), four.lanes(4));
      const z = minus(splatZ(point), four.lanes(8));
      inside |= i32x4.bitmask(f32x4.lt(dotLanes(x, y, z, x, y, z), four.lanes(12))) << group;
    }
    for (inside &= -1 >>> (32 - size); inside !== 0; inside &= inside - 1) {
      const number = numbers[base + ctz(inside)];
      const ball = tree.points[number];
      const radius = spareOf(ball);
      const inverse: f32 = 1 / radius;
      const local = scaled(minus(point, ball), inverse);
      const distance = sqrt<f32>(dot(local, local));
      const room = greater(1 - distance, 0);
      const cube = room * room * room;
      const weight = cube * room * (4 * distance + 1);
      const terms = level.terms.from(level.starts[number]);
      const end = level.terms.address(level.starts[number + 1]);
      if (withGradient) {
        const fit = isBuiltIn ? inline.always(sampleCubic(terms, end, local)) : sampleModel(terms, local);
        const value = spareOf(fit) * radius;
        const slope = withSpare(scaled(local, -20 * cube * inverse), 0);
        weights = plus(weights, withSpare(slope, weight));
        values = plus(values, plus(scaled(withSpare(fit, value), weight), scaled(slope, value)));
      } else {
        // The lanes are summed once, after all balls.
        const parts = isBuiltIn
          ? inline.always(cubicParts(terms, end, local))
          : withSpare(splat(0), spareOf(sampleModel(terms, local)));
        weights = plus(weights, splat(weight));
        values = plusProduct(values, parts, splat(weight * radius));
      }
    }
  }
  weightSum = weights;
  valueSum = withGradient ? values : splat(sumLanes(values));
}

function cubicParts(terms: Vectors, end: usize, local: v128): v128 {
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

function sampleCubic(terms: Vectors, end: usize, local: v128): v128 {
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

function sampleModel(terms: Vectors, local: v128): v128 {
  const value = evaluateModel(
    changetype<usize>(terms),
    xOf(local),
    yOf(local),
    zOf(local),
    changetype<usize>(modelGradient),
  );
  return withSpare(modelGradient.lanes(0), value);
}

/** The quotient of two samples. */
function divided(top: v128, bottom: v128): v128 {
  const value = spareOf(top) / spareOf(bottom);
  return withSpare(f32x4.div(minus(top, scaled(bottom, value)), splatSpare(bottom)), value);
}

/** Finishes a sample whose sums at `depth` have just been taken. */
function blendDown(depth: i32, point: v128): v128 {
  const weights = weightSum;
  const values = valueSum;
  const fade: f32 = field.levels[depth].fade;
  const lack: f32 = 1 - spareOf(weights) / fade;
  if (lack <= 0) return divided(values, weights);
  const share = withSpare(scaled(weights, -2 * lack), fade * lack * lack);
  let coarse = sampleFrom(depth + 1, point);
  if (depth === 0 && field.winding && spareOf(values) * spareOf(coarse) <= 0) coarse = withSureSign(coarse, point);
  const product = plus(scaled(coarse, spareOf(share)), withSpare(scaled(share, spareOf(coarse)), 0));
  return divided(plus(values, product), plus(weights, share));
}

/** The winding number starts to have a say this far from a half, and has the last word this much further. */
const LEEWAY: f32 = 0.3;
const RAMP: f32 = 0.14;

/** Turns a sample's sign round where the winding number is sure that it is wrong, so that no balloon can grow. */
function withSureSign(sample: v128, point: v128): v128 {
  const outward = minus(withSpare(splat(0), 0.5 * field.outside), windingAt(field.winding, point, 0));
  if (spareOf(outward) * spareOf(sample) >= 0) return sample;
  const sureness = clamped((abs<f32>(spareOf(outward)) - LEEWAY) / RAMP, 0, 1);
  const slope = copysign<f32>((12 * sureness * (1 - sureness)) / RAMP, spareOf(outward));
  const factor: f32 = 1 - 2 * sureness * sureness * (3 - 2 * sureness);
  return minus(scaled(sample, factor), withSpare(scaled(outward, slope * spareOf(sample)), 0));
}

/** The field of the levels from `depth` on. */
function sampleFrom(depth: i32, point: v128): v128 {
  if (depth === field.levelCount) {
    const away = minus(point, field.levels[depth - 1].balls.points[0]);
    return scaled(withSpare(normalized(away), magnitude(away)), field.outside);
  }
  sumLevel(depth, point, true);
  return blendDown(depth, point);
}

/** The total weight of the finest balls at the last `sampleField`: high among the points, and 0 away from them. */
export let fineWeight: f32 = 0;

export function sampleField(point: v128): v128 {
  sumLevel(0, point, true);
  fineWeight = spareOf(weightSum);
  return blendDown(0, point);
}

/** The value alone, which is quicker. It may differ from `sampleField`'s in the last digits. */
export function fieldValue(point: v128): f32 {
  inline.always(sumLevel(0, point, false));
  return spareOf(weightSum) >= field.levels[0].fade
    ? spareOf(valueSum) / spareOf(weightSum)
    : spareOf(blendDown(0, point));
}

/** Replaces each place by the field's gradient and value there. */
export function samplePlaces(start: i32, end: i32, chosen: Field, places: Vectors): void {
  unfocus(chosen);
  for (let index = start; index < end; index++) places[index] = sampleField(places[index]);
}
