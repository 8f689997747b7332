// Whether a ray meets the cloud, with each point as a disc across the ray.

import { dot, minus, spareOf } from "../../compute/kernels/vector";
import { LINKS } from "../../spatial/kernels/neighborhoods";
import { boxIndex, LEAF } from "../../spatial/kernels/tree";
import { Winding } from "./winding";

/** A disc's squared radius in squared reaches. One ray in a thousand slips between the random points of a lone sheet. */
const DISC: f32 = 0.7;

/** Only points whose normals make a cosine in this range with the ray count. */
let leastCosine: f32 = -2;
let mostCosine: f32 = 2;
/** How far along the ray points count. Each one that is met brings this closer, and leaves its cosine. */
let to: f32 = 0;
let metCosine: f32 = 0;
let seeksNearest = false;

/** True as soon as any point is met, unless the nearest is sought. */
function meetsNode(winding: Winding, first: i32, last: i32, origin: v128, direction: v128, from: f32): bool {
  const graph = winding.graph;
  const dipole = winding.dipoles.from(boxIndex(first, last));
  const offset = minus(dipole[0], origin);
  const along = dot(offset, direction);
  const typicalReach = sqrt<f32>((spareOf(dipole[1]) * f32(LINKS)) / (Mathf.PI * f32(LEAF * (last - first))));
  const radius = sqrt<f32>(spareOf(dipole[0])) + typicalReach;
  if (along + radius < from || along - radius > to || dot(offset, offset) - along * along > radius * radius)
    return false;
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    return (
      meetsNode(winding, first, middle, origin, direction, from) ||
      meetsNode(winding, middle, last, origin, direction, from)
    );
  }
  for (let point = first * LEAF, end = min(point + LEAF, graph.tree.count); point < end; point++) {
    const step = minus(graph.tree.points[point], origin);
    const height = dot(step, direction);
    const reach = graph.reaches[point];
    if (!(height > from && height < to && dot(step, step) - height * height < DISC * reach * reach)) continue;
    const cosine = dot(graph.normals[point], direction);
    if (!(cosine > leastCosine && cosine < mostCosine)) continue;
    if (!seeksNearest) return true;
    to = height;
    metCosine = cosine;
  }
  return false;
}

function aim(least: f32, most: f32, distance: f32, nearest: bool): void {
  leastCosine = least;
  mostCosine = most;
  to = distance;
  seeksNearest = nearest;
}

/** Ignores what is less than `from` or more than `distance` along the ray. The winding number's dipoles serve as bounding balls. */
export function isBlocked(winding: Winding, origin: v128, direction: v128, from: f32, distance: f32 = 1e30): bool {
  aim(-2, 2, distance, false);
  return meetsNode(winding, 0, winding.graph.tree.leaves, origin, direction, from);
}

/** Whether a ray meets a surface whose normal makes a cosine in a range with it. */
export function meetsSide(winding: Winding, origin: v128, direction: v128, least: f32, most: f32): bool {
  aim(least, most, 1e30, false);
  return meetsNode(winding, 0, winding.graph.tree.leaves, origin, direction, 0);
}

/** The distance to the first surface along a ray: negative if that is seen from behind, and 0 if there is none. */
export function firstSight(winding: Winding, origin: v128, direction: v128, from: f32): f32 {
  aim(-2, 2, 1e30, true);
  meetsNode(winding, 0, winding.graph.tree.leaves, origin, direction, from);
  return to === 1e30 ? 0 : metCosine < 0 ? to : -to;
}
