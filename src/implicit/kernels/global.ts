// A field that is one sum of kernels over all the samples.

import { Vectors } from "../../compute/kernels/memory";
import { greater, plus, scaled, vector, withSpare, xOf, yOf, zOf } from "../../compute/kernels/vector";
import { KernelSum } from "../../rbf/kernels/records";
import { sampleSum } from "../../rbf/kernels/sum";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { Graph } from "../../spatial/kernels/neighborhoods";

export function globalValue(sum: KernelSum, point: v128): f32 {
  return f32(sampleSum(sum, xOf(point), yOf(point), zOf(point), false)[3]);
}

export function sampleGlobal(sum: KernelSum, point: v128): v128 {
  const found = sampleSum(sum, xOf(point), yOf(point), zOf(point), true);
  return withSpare(vector(f32(found[0]), f32(found[1]), f32(found[2])), f32(found[3]));
}

/** How much nearer than its own sample another may be to an off-surface point, in squares. */
const LEEWAY: f32 = 0.8;
const MOST_HALVINGS = 4;

/**
 * For each sample, a point on either side with its signed distance, which is halved until that sample is about the
 * nearest (Carr et al. 2001). Where it never is, the distance is 0.
 */
export function placeOffSurface(start: i32, end: i32, samples: Graph, reaches: f32, least: f32, pairs: Vectors): void {
  beginClosest();
  for (let index = 2 * start; index < 2 * end; index++) {
    const sample = index >> 1;
    let offset = greater(reaches * samples.reaches[sample], least);
    if (index & 1) offset = -offset;
    pairs[index] = f32x4.splat(0);
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++, offset /= 2) {
      const place = plus(samples.tree.points[sample], scaled(samples.normals[sample], offset));
      closest(samples.tree, place);
      if (closestDistance < LEEWAY * offset * offset) continue;
      pairs[index] = withSpare(place, offset);
      break;
    }
  }
}
