// The balls of each level that reach into a box, looked up once for all the samples in it.

import { Floats, Integers, reserve } from "../../compute/kernels/memory";
import {
  dot,
  dotLanes,
  greaterLanes,
  minus,
  spareOf,
  splat,
  splatX,
  splatY,
  splatZ,
  times,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { boxIndex, LEAF, Tree } from "../../spatial/kernels/tree";

const MOST_LEVELS = 32;
export const MOST_BALLS = 256;

/** For each level and one more for single points, the balls in focus: x, y, z and 1 / radius², four to a register. */
const listBalls = reserve<f32>((MOST_LEVELS + 1) * 4 * (MOST_BALLS + 4));
const listNumbers = reserve<i32>((MOST_LEVELS + 1) * MOST_BALLS);
export const listSizes = reserve<i32>(MOST_LEVELS + 1);
const UNLISTED = -1;

let focusLow = splat(0);
let focusHigh = splat(0);

export function focusLists(levels: i32, low: v128, high: v128): void {
  focusLow = low;
  focusHigh = high;
  for (let level = 0; level < levels; level++) listSizes[level] = UNLISTED;
}

/** Makes every level's list count as overflowed, so that balls are looked up for each point. */
export function unfocusLists(levels: i32): void {
  for (let level = 0; level < levels; level++) listSizes[level] = MOST_BALLS;
}

export function ballsOf(list: i32): Floats {
  return listBalls.from(list * 4 * (MOST_BALLS + 4));
}

export function numbersOf(list: i32): Integers {
  return listNumbers.from(list * MOST_BALLS);
}

function listNode(tree: Tree, first: i32, last: i32, low: v128, high: v128, list: i32, count: i32): i32 {
  const box = tree.boxes.from(boxIndex(first, last));
  if (count === MOST_BALLS || i32x4.bitmask(v128.or(f32x4.gt(box[0], high), f32x4.lt(box[1], low))) & 7) return count;
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    return listNode(tree, middle, last, low, high, list, listNode(tree, first, middle, low, high, list, count));
  }
  const balls = ballsOf(list);
  const numbers = numbersOf(list);
  for (let index = first * LEAF, end = min(index + LEAF, tree.count); index < end && count < MOST_BALLS; index++) {
    const ball = tree.points[index];
    const outside = greaterLanes(greaterLanes(minus(low, ball), minus(ball, high)), splat(0));
    const slot = balls.from(16 * (count >> 2) + (count & 3));
    slot[0] = xOf(ball);
    slot[4] = yOf(ball);
    slot[8] = zOf(ball);
    slot[12] = 1 / (spareOf(ball) * spareOf(ball));
    numbers[count] = index;
    count += i32(dot(outside, outside) <= spareOf(ball) * spareOf(ball));
  }
  return count;
}

function fillList(tree: Tree, low: v128, high: v128, list: i32): void {
  const count = listNode(tree, 0, tree.leaves, low, high, list, 0);
  listSizes[list] = count;
  for (let pad = count; pad & 3; pad++) {
    const slot = ballsOf(list).from(16 * (pad >> 2) + (pad & 3));
    slot[0] = slot[4] = slot[8] = 1e10;
    slot[12] = 1;
  }
}

/** A list with every ball of a level that holds the point, in the tree's order. */
export function listAround(tree: Tree, depth: i32, point: v128): i32 {
  if (listSizes[depth] === UNLISTED) fillList(tree, focusLow, focusHigh, depth);
  if (listSizes[depth] < MOST_BALLS) return depth;
  fillList(tree, point, point, MOST_LEVELS);
  return MOST_LEVELS;
}

/** A point's squared distance from four listed balls, in their radii. */
export function squaredRadii(four: Floats, point: v128): v128 {
  const x = minus(splatX(point), four.lanes(0));
  const y = minus(splatY(point), four.lanes(4));
  const z = minus(splatZ(point), four.lanes(8));
  return times(dotLanes(x, y, z, x, y, z), four.lanes(12));
}
