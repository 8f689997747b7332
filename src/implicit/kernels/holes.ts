// A hole gets one fit of its own, over samples that crowd toward its rim, so that it is spanned by one smooth sheet.

import { reserve } from "../../compute/kernels/memory";
import { HUGE, lesser, spareOf, squaredDistance } from "../../compute/kernels/vector";
import { Patches } from "../../normals/kernels/patches";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { boxDistance } from "../../spatial/kernels/search";
import { boxIndex, LEAF, Tree } from "../../spatial/kernels/tree";

/** Samples are spaced as their distance from a rim plus this, in radii. */
const RIM_SPACING: f32 = 0.05;

const MOST_CANDIDATES = 2048;
const candidates = reserve<i32>(MOST_CANDIDATES);
/** For each candidate, the inverse square of the spacing wanted there, and its squared distance from the chosen. */
const densities = reserve<f32>(MOST_CANDIDATES);
const gaps = reserve<f32>(MOST_CANDIDATES);

/** Chooses the members of each hole's ball from the samples in it, or failing enough of those, nearest to it. */
export function chooseAroundHoles(start: i32, end: i32, patches: Patches, rims: Tree): void {
  const samples = patches.samples;
  for (let hole = start; hole < end; hole++) {
    const ball = patches.balls[hole];
    let count = 0;
    for (let limit = spareOf(ball) * spareOf(ball); count < patches.size; limit *= 1.5) {
      const total = listWithin(samples, 0, samples.leaves, ball, limit, 0, 0);
      const stride = (total + MOST_CANDIDATES - 1) / MOST_CANDIDATES;
      count = total === 0 ? 0 : (listWithin(samples, 0, samples.leaves, ball, limit, stride, 0) + stride - 1) / stride;
    }
    beginClosest();
    let next = 0;
    for (let index = 0; index < count; index++) {
      closest(rims, samples.points[candidates[index]]);
      const spacing: f32 = sqrt<f32>(closestDistance) / spareOf(ball) + RIM_SPACING;
      densities[index] = 1 / (spacing * spacing);
      gaps[index] = HUGE;
      if (densities[index] > densities[next]) next = index;
    }
    for (let member = 0; member < patches.size; member++) {
      const chosen = samples.points[candidates[next]];
      patches.members[hole * patches.size + member] = candidates[next];
      let widest: f32 = -1;
      for (let index = 0; index < count; index++) {
        gaps[index] = lesser(gaps[index], squaredDistance(samples.points[candidates[index]], chosen));
        if (gaps[index] * densities[index] <= widest) continue;
        widest = gaps[index] * densities[index];
        next = index;
      }
    }
  }
}

/** Counts the points within a squared distance, and with a `stride` lists one in so many as candidates. */
function listWithin(tree: Tree, first: i32, last: i32, centre: v128, limit: f32, stride: i32, count: i32): i32 {
  const box = tree.boxes.from(boxIndex(first, last));
  if (boxDistance(box[0], box[1], centre) > limit) return count;
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    return listWithin(
      tree,
      middle,
      last,
      centre,
      limit,
      stride,
      listWithin(tree, first, middle, centre, limit, stride, count),
    );
  }
  for (let point = first * LEAF, end = min(point + LEAF, tree.count); point < end; point++) {
    if (squaredDistance(tree.points[point], centre) > limit) continue;
    if (stride > 0 && count % stride === 0) candidates[count / stride] = point;
    count++;
  }
  return count;
}
