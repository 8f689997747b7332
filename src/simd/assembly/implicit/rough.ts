// Most nodes of the grid lie well off the surface, where one ball is enough to tell the field's sign.

import { Tree } from "../spatial/tree";
import { minus, scaled, spareOf, sumLanes } from "../vector";
import { cubicParts } from "./cubic";
import { field, fieldValue } from "./field";
import { ballsOf, listAround, listSizes, MOST_BALLS, numbersOf, squaredRadii } from "./lists";

/** One ball speaks for all within this squared distance of its centre, if its value is at least this, in radii. */
const CENTRAL: f32 = 0.45;
const DECISIVE: f32 = 0.05;
/** The length of a plain ball's fit. One with sentinels holds a fold or a rim, and cannot speak alone. */
const PLAIN_LENGTH = 33;

/** The value, to within a few percent: enough to tell its sign and to guess where it crosses a level near 0. */
export function roughValue(point: v128): f32 {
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
  return fieldValue(point);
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
