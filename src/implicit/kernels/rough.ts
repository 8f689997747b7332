// Shortcuts for meshing. Most nodes of the grid lie well off the surface, where one ball is enough to tell the field's
// sign, and on the surface the balls that barely reach a point have next to no say.

import { reserve } from "../../compute/kernels/memory";
import {
  lesser,
  lesserLanes,
  minus,
  plusProduct,
  scaled,
  spareOf,
  splat,
  sumLanes,
  withSpare,
  xOf,
  yOf,
} from "../../compute/kernels/vector";
import { Tree } from "../../spatial/kernels/tree";
import { cubicParts, sampleCubic } from "./cubic";
import { creasedValue, field, fineWeight, sampleField, smoothValue, weighCreases } from "./field";
import { ballsOf, listAround, listSizes, MOST_BALLS, numbersOf, squaredRadii } from "./lists";

/** One ball speaks for all within this squared distance of its centre, if its value is at least this, in radii. */
const CENTRAL: f32 = 0.45;
const DECISIVE: f32 = 0.04;
/** The length of a plain ball's fit. One with sentinels holds a fold or a rim, and cannot speak alone. */
const PLAIN_LENGTH = 33;

/** The value, to within a few percent: enough to tell its sign and to guess where it crosses a level near 0. */
export function roughValue(point: v128): f32 {
  if (weighCreases(point) > 0) return creasedValue(point);
  const level = field.levels[0];
  const number = field.isBuiltIn ? mostCentral(level.balls, point) : -1;
  if (number >= 0) {
    const ball = level.balls.points[number];
    const terms = level.terms.from(level.starts[number]);
    const end = level.terms.address(level.starts[number + 1]);
    const value = sumLanes(inline.always(cubicParts(terms, end, scaled(minus(point, ball), 1 / spareOf(ball)))));
    if (abs<f32>(value) > DECISIVE && level.starts[number + 1] - level.starts[number] <= PLAIN_LENGTH)
      return value * spareOf(ball);
  }
  return smoothValue(point);
}

/** The finest ball whose centre is nearest in radii, or −1 if none is central. */
function mostCentral(tree: Tree, point: v128): i32 {
  const list = listAround(tree, 0, point);
  const balls = ballsOf(list);
  const count = listSizes[list];
  // A key is a squared distance with the ball's place in the list as its lowest bits.
  let best = i32x4.splat(reinterpret<i32>(CENTRAL));
  let places = i32x4(0, 1, 2, 3);
  for (let group = 0; group < count; group += 4) {
    const key = v128.or(v128.andnot(squaredRadii(balls.from(4 * group), point), i32x4.splat(MOST_BALLS - 1)), places);
    best = i32x4.min_s(best, key);
    places = i32x4.add(places, i32x4.splat(4));
  }
  best = i32x4.min_s(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  const key = min(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1));
  return key < (reinterpret<i32>(CENTRAL) & -MOST_BALLS) ? numbersOf(list)[key & (MOST_BALLS - 1)] : -1;
}

/** A ball is left out if the point is nearer its rim than this share of how deep it lies in another. It would weigh 3% as much. */
const FRINGE: f32 = 0.36;
/** So many balls' distances fit in a bit mask. */
const MOST_WEIGHED = 64;
const squares = reserve<f32>(MOST_WEIGHED);

/** As `fineWeight`, for the last `roughSample`. */
export let roughWeight: f32 = 0;

/** A sample near the surface and away from creases, from the balls that weigh most there. */
export function roughSample(point: v128): v128 {
  const level = field.levels[0];
  const list = listAround(level.balls, 0, point);
  const count = listSizes[list];
  const balls = ballsOf(list);
  const own = squares;
  let least = splat(1);
  for (let group = 0; group < count && count <= MOST_WEIGHED; group += 4) {
    const four = squaredRadii(balls.from(4 * group), point);
    own.setLanes(group, four);
    least = lesserLanes(least, four);
  }
  least = lesserLanes(least, v128.shuffle<f32>(least, least, 2, 3, 0, 1));
  const nearest = lesser(xOf(least), yOf(least));
  if (nearest > CENTRAL || !field.isBuiltIn) {
    const sample = sampleField(point);
    roughWeight = fineWeight;
    return sample;
  }
  const reach: f32 = 1 - FRINGE * (1 - sqrt<f32>(nearest));
  const limit = splat(reach * reach);
  let inside: u64 = 0;
  for (let group = 0; group < count; group += 4)
    inside |= u64(i32x4.bitmask(f32x4.lt(own.lanes(group), limit))) << group;
  const numbers = numbersOf(list);
  let sum = splat(0);
  let total: f32 = 0;
  for (; inside !== 0; inside &= inside - 1) {
    const place = i32(ctz(inside));
    const number = numbers[place];
    const ball = level.balls.points[number];
    const distance = sqrt<f32>(own[place]);
    const room: f32 = (1 - distance) * (1 - distance);
    const weight: f32 = room * room * (4 * distance + 1);
    const terms = level.terms.from(level.starts[number]);
    const end = level.terms.address(level.starts[number + 1]);
    const fit = inline.always(sampleCubic(terms, end, scaled(minus(point, ball), 1 / spareOf(ball))));
    sum = plusProduct(sum, fit, withSpare(splat(weight), weight * spareOf(ball)));
    total += weight;
  }
  roughWeight = total;
  return scaled(sum, 1 / total);
}
