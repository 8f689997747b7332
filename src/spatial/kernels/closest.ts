// The one nearest point, for queries that arrive close together: the last answer bounds the next search.

import { minus, squaredDistance, sumEach, times, withSpare } from "../../compute/kernels/vector";
import { boxDistance } from "./search";
import { boxIndex, LEAF, Tree } from "./tree";

/** The squared distance of the last answer. */
export let closestDistance: f32 = 0;
let answer = 0;

/** Must open every chunk of work, so that ties never depend on what the thread did before. */
export function beginClosest(): void {
  answer = 0;
}

function distanceTo(tree: Tree, first: i32, last: i32, query: v128): f32 {
  const box = tree.boxes.from(boxIndex(first, last));
  return boxDistance(box[0], box[1], query);
}

function descend(tree: Tree, first: i32, last: i32, query: v128): void {
  while (last - first > 1) {
    const middle = (first + last) >> 1;
    const left = distanceTo(tree, first, middle, query);
    const right = distanceTo(tree, middle, last, query);
    if (left <= right) {
      if (left >= closestDistance) return;
      if (right < closestDistance) descend(tree, first, middle, query);
      else {
        last = middle;
        continue;
      }
      if (right >= closestDistance) return;
      first = middle;
    } else {
      if (right >= closestDistance) return;
      if (left < closestDistance) descend(tree, middle, last, query);
      else {
        first = middle;
        continue;
      }
      if (left >= closestDistance) return;
      last = middle;
    }
  }
  const points = tree.points.from(first * LEAF);
  // A key is a distance with the point's place in the leaf as its lowest bits.
  let best = i32x4.splat(i32.MAX_VALUE);
  for (let index = 0; index < LEAF; index += 4) {
    const a = minus(points[index], query);
    const b = minus(points[index + 1], query);
    const c = minus(points[index + 2], query);
    const d = minus(points[index + 3], query);
    const squared = v128.and(sumEach(times(a, a), times(b, b), times(c, c), times(d, d)), i32x4.splat(-LEAF));
    best = i32x4.min_s(best, v128.or(squared, i32x4.add(i32x4.splat(index), i32x4(0, 1, 2, 3))));
  }
  best = i32x4.min_s(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  const key = min(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1));
  const distance = reinterpret<f32>(key & -LEAF);
  if (distance >= closestDistance) return;
  closestDistance = distance;
  answer = first * LEAF + (key & (LEAF - 1));
}

export function closest(tree: Tree, point: v128): i32 {
  const query = withSpare(point, 0);
  // Slightly too wide a bound makes the search find the last answer again, so that it never favours it.
  closestDistance = squaredDistance(tree.points[answer], query) * 1.0001 + 1e-37;
  descend(tree, 0, tree.leaves, query);
  return answer;
}
