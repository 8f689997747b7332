// The field: local fits blended by Shepard's rule with Wendland weights. Where a level's weights fade the next coarser
// one takes over, and beyond the last is empty space. A sample is a gradient with the value in the spare lane.

import { Integers, Optional, reserve, Span, Vectors } from "../../compute/kernels/memory";
import {
  clamped,
  dot,
  greater,
  magnitude,
  minus,
  normalized,
  plus,
  plusProduct,
  scaled,
  spareOf,
  splat,
  splatSpare,
  sumLanes,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Winding, windingAt } from "../../normals/kernels/winding";
import { KernelSum } from "../../rbf/kernels/records";
import { Tree } from "../../spatial/kernels/tree";
import { CREASE_FADE, Creases, creaseValues, creaseWeights, sumCreases } from "./creased";
import { cubicParts, sampleCubic } from "./cubic";
import { globalValue, sampleGlobal } from "./global";
import { ballsOf, focusLists, listAround, listSizes, numbersOf, squaredRadii, unfocusLists } from "./lists";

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
  isBuiltIn: bool;
  /** The sign of empty space: 1, or −1 round a closed surface that faces inward. */
  outside: f32;
  /** For a closed surface, what checks the sign of the coarser levels; otherwise 0. */
  winding: Optional<Winding>;
  creases: Optional<Creases>;
  /** One function that takes the place of all the levels' fits. */
  sum: Optional<KernelSum>;
}

const modelGradient = reserve<f32>(4);

export let field = changetype<Field>(0);

/** Promises that samples will lie in a box, so that its balls are looked up once. It never changes a result. */
export function focus(chosen: Field, low: v128, high: v128): void {
  field = chosen;
  focusLists(chosen.levelCount + 1, low, high);
}

/** For samples anywhere. */
export function unfocus(chosen: Field): void {
  field = chosen;
  unfocusLists(chosen.levelCount + 1);
}

/** Sums over the balls at the last point: (∇w, w), and (w∇s + s∇w, ws). */
let weightSum = splat(0);
let valueSum = splat(0);

function sumLevel(depth: i32, point: v128, withGradient: bool): void {
  const level = field.levels[depth];
  const tree = level.balls;
  const list = listAround(tree, depth, point);
  const count = listSizes[list];
  const balls = ballsOf(list);
  const numbers = numbersOf(list);
  const isBuiltIn = field.isBuiltIn || depth > 0;
  let weights = splat(0);
  let values = splat(0);
  for (let base = 0; base < count; base += 32) {
    const size = min(count - base, 32);
    let inside = 0;
    for (let group = 0; group < size; group += 4) {
      inside |= i32x4.bitmask(f32x4.lt(squaredRadii(balls.from(4 * (base + group)), point), splat(1))) << group;
    }
    for (; inside !== 0; inside &= inside - 1) {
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
  if (spareOf(weights) >= fade) return divided(values, weights);
  let coarse = sampleFrom(depth + 1, point);
  if (depth === 0 && field.winding && spareOf(values) * spareOf(coarse) <= 0) {
    if (spareOf(weights) > 0 || !isSeconded(spareOf(coarse), point)) coarse = withSureSign(coarse, point);
  }
  return filledUp(weights, values, fade, coarse);
}

/** The weighted values of the two levels above the finest, as far as the last `sampleFrom` came to them, or else 0. */
let secondValue: f32 = 0;
let thirdValue: f32 = 0;

/**
 * A tile's cells can be wider than its finest balls, and the winding number at all their corners would take as long as
 * the fit. There it is enough that the next two levels each give the same sign.
 */
function isSeconded(value: f32, point: v128): bool {
  if (!field.winding.beyond || field.levelCount < 3 || secondValue * value <= 0) return false;
  if (thirdValue !== 0) return thirdValue * value > 0;
  sumLevel(2, point, false);
  return spareOf(valueSum) * value > 0;
}

/** The blend of sums whose weight is under `fade`, with a sample that makes up for it. */
function filledUp(weights: v128, values: v128, fade: f32, coarse: v128): v128 {
  const lack: f32 = 1 - spareOf(weights) / fade;
  const share = withSpare(scaled(weights, -2 * lack), fade * lack * lack);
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
  if (depth === 1) secondValue = spareOf(valueSum);
  if (depth <= 2) thirdValue = depth === 2 ? spareOf(valueSum) : 0;
  return blendDown(depth, point);
}

/** The total weight of the finest balls at the last `sampleField`: high among the points, and 0 away from them. */
export let fineWeight: f32 = 0;

/** The total weight of the creases' solids at a point. */
export function weighCreases(point: v128): f32 {
  return field.creases ? sumCreases(field.creases, field.levelCount, point) : 0;
}

export function sampleField(point: v128): v128 {
  const weight = weighCreases(point);
  fineWeight = weight;
  if (field.sum) return sampleGlobal(field.sum, point);
  if (weight >= 0.25) return divided(creaseValues, creaseWeights);
  sumLevel(0, point, true);
  fineWeight = spareOf(weightSum);
  if (weight >= CREASE_FADE) return divided(creaseValues, creaseWeights);
  const smooth = blendDown(0, point);
  return weight > 0 ? filledUp(creaseWeights, creaseValues, CREASE_FADE, smooth) : smooth;
}

/** The value alone, which is quicker than a sample. It may differ from `sampleField`'s in the last digits. */
export function fieldValue(point: v128): f32 {
  return weighCreases(point) > 0 ? creasedValue(point) : smoothValue(point);
}

/** Finishes a value whose creases have just been weighed. */
export function creasedValue(point: v128): f32 {
  if (spareOf(creaseWeights) >= CREASE_FADE) return spareOf(creaseValues) / spareOf(creaseWeights);
  return spareOf(filledUp(creaseWeights, creaseValues, CREASE_FADE, splat(smoothValue(point))));
}

/** The value without the creases. */
export function smoothValue(point: v128): f32 {
  if (field.sum) return globalValue(field.sum, point);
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
