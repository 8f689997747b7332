// A balanced kd-tree with no pointers. Points are permuted so that each leaf is 16 in a row; a node is a range of
// leaves and splits in its middle. The only other storage is a box for each node, numbered in order.

import { Floats, Integers, reserve, Vectors } from "../../compute/kernels/memory";
import { ranked } from "../../compute/kernels/statistics";
import {
  greaterLanes,
  HUGE,
  lesserLanes,
  minus,
  plus,
  splat,
  splatSpare,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";

export const LEAF = 16;
/** Where the points that pad the last leaf stand: never near, yet their squared distance is finite. */
const NOWHERE: f32 = 1e18;

@unmanaged
export class Tree {
  count: i32;
  /** The spare lane is a radius, for a tree of balls, and otherwise 0. */
  points: Vectors;
  /** The low and the high corner of each node. */
  boxes: Vectors;
  /** For each point, its index before the build. */
  order: Integers;

  @inline
  get leaves(): i32 {
    return (this.count + LEAF - 1) / LEAF;
  }
}

/** Where the box of the node that holds the leaves from `first` up to `last` is stored. */
export function boxIndex(first: i32, last: i32): i32 {
  return last - first === 1 ? 4 * first + 2 : 4 * ((first + last) >> 1);
}

/** The first leaf of the node that is `node`th at a depth. */
export function leafAt(tree: Tree, depth: i32, node: i32): i32 {
  let first = 0;
  let last = tree.leaves;
  if (node >> depth) return last;
  for (let bit = depth - 1; bit >= 0; bit--) {
    if ((node >> bit) & 1) first = (first + last) >> 1;
    else last = (first + last) >> 1;
  }
  return first;
}

/** Tags points with their index, which travels in the spare lane while they are permuted. */
export function numberPoints(start: i32, end: i32, tree: Tree): void {
  const words = changetype<Integers>(tree.points);
  for (let index = start; index < end; index++) words[4 * index + 3] = index;
}

/** Splits the nodes from `start` up to `end` at a depth, and with `whole` everything below them too. */
export function splitNodes(start: i32, end: i32, tree: Tree, depth: i32, whole: bool): void {
  for (let node = start; node < end; node++) {
    const first = leafAt(tree, depth, node);
    const last = leafAt(tree, depth, node + 1);
    split(tree, first, last, whole);
    if (whole) fitNode(tree, first, last, i32.MAX_VALUE);
  }
}

/** Computes the boxes of the nodes above a depth from those at that depth, or from the points if the tree ends. */
export function fitBoxes(tree: Tree, depth: i32): void {
  fitNode(tree, 0, tree.leaves, depth);
}

function split(tree: Tree, first: i32, last: i32, whole: bool): void {
  const start = first * LEAF;
  const end = min(last * LEAF, tree.count);
  const points = tree.points;
  if (last - first === 1) {
    for (let index = start; index < end; index++) {
      tree.order[index] = i32x4.extract_lane(points[index], 3);
      points[index] = withSpare(points[index], 0);
    }
    for (let index = end; index < start + LEAF; index++) points[index] = withSpare(splat(NOWHERE), 0);
    return;
  }
  const middle = (first + last) >> 1;
  selectInPlace(points, start, end, middle * LEAF, widestAxis(points, start, end));
  if (!whole) return;
  split(tree, first, middle, true);
  split(tree, middle, last, true);
}

function widestAxis(points: Vectors, start: i32, end: i32): i32 {
  const step = ((end - start) >> 5) | 1;
  let low = splat(HUGE);
  let high = splat(-HUGE);
  for (let index = start; index < end; index += step) {
    low = lesserLanes(low, points[index]);
    high = greaterLanes(high, points[index]);
  }
  const size = minus(withSpare(high, 0), withSpare(low, 0));
  if (xOf(size) >= yOf(size)) return xOf(size) >= zOf(size) ? 0 : 2;
  return yOf(size) >= zOf(size) ? 1 : 2;
}

const samples = reserve<f32>(64);

/** Quickselect: afterwards no point before `target` lies further along the axis than one from `target` on. */
function selectInPlace(points: Vectors, start: i32, end: i32, target: i32, axis: i32): void {
  const keys = changetype<Floats>(points).from(axis);
  while (start < target && target < end) {
    const pivot = choosePivot(keys, start, end, target);
    const below = partition(points, keys, start, end, pivot);
    if (below > target) end = below;
    else if (below > start) start = below;
    else start = partition(points, keys, start, end, nextAbove(pivot));
  }
}

function choosePivot(keys: Floats, start: i32, end: i32, target: i32): f32 {
  const size = end - start;
  if (size < 12) return keys[4 * target];
  const count = size > 4000 ? 48 : size > 300 ? 16 : size > 60 ? 8 : 4;
  const step = size / count;
  for (let index = 0; index < count; index++) samples[index] = keys[4 * (start + index * step + (step >> 1))];
  return ranked(samples, count, min(i32((f32(target - start) * f32(count)) / f32(size)), count - 1));
}

/** Lomuto's scheme without a branch. Returns where the keys that are not below the pivot begin. */
function partition(points: Vectors, keys: Floats, start: i32, end: i32, pivot: f32): i32 {
  let boundary = start;
  for (let index = start; index < end; index++) {
    const point = points[index];
    const isBelow = i32(keys[4 * index] < pivot);
    points[index] = points[boundary];
    points[boundary] = point;
    boundary += isBelow;
  }
  return boundary;
}

function nextAbove(value: f32): f32 {
  return reinterpret<f32>(value === 0 ? 1 : reinterpret<i32>(value) + (value > 0 ? 1 : -1));
}

function fitNode(tree: Tree, first: i32, last: i32, depth: i32): void {
  if (depth === 0) return;
  const boxes = tree.boxes;
  let low = splat(HUGE);
  let high = splat(-HUGE);
  if (last - first === 1) {
    for (let index = first * LEAF, end = min(index + LEAF, tree.count); index < end; index++) {
      const point = tree.points[index];
      low = lesserLanes(low, minus(point, splatSpare(point)));
      high = greaterLanes(high, plus(point, splatSpare(point)));
    }
  } else {
    const middle = (first + last) >> 1;
    fitNode(tree, first, middle, depth - 1);
    fitNode(tree, middle, last, depth - 1);
    low = lesserLanes(boxes[boxIndex(first, middle)], boxes[boxIndex(middle, last)]);
    high = greaterLanes(boxes[boxIndex(first, middle) + 1], boxes[boxIndex(middle, last) + 1]);
  }
  boxes[boxIndex(first, last)] = low;
  boxes[boxIndex(first, last) + 1] = high;
}
