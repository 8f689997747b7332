// Boxes and cones of normals over runs of a mesh's triangles, in the order that they have. Node i of level l holds the
// leaves from i·2^l on, and is three vectors: the low corner, the high corner, and the cone's axis and half angle.
// The high corner's spare lane is 1 if the node is due for a search.

import { Bytes, Integers, Optional, reserve, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  greaterLanes,
  HUGE,
  lesser,
  lesserLanes,
  minus,
  normalized,
  plus,
  spareOf,
  splat,
  withSpare,
} from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "./mesh";

export const RUN = 16;

@unmanaged
export class Hierarchy {
  mesh: Mesh;
  leafCount: i32;
  /** The root's level. */
  height: i32;
  nodes: Vectors;
}

export function nodeOf(hierarchy: Hierarchy, level: i32, index: i32): Vectors {
  return hierarchy.nodes.from(3 * ((((index << 1) + 1) << level) - 1));
}

export function hasNode(hierarchy: Hierarchy, level: i32, index: i32): bool {
  return index << level < hierarchy.leafCount;
}

/** A little more than the angle with this cosine. */
export function angleOver(cosine: f32): f32 {
  const drop = greater(1 - cosine, 0);
  return sqrt<f32>(2 * drop) * (1 + drop * (0.09 + 0.05 * drop * drop));
}

export function boxesMeet(low: v128, high: v128, otherLow: v128, otherHigh: v128): bool {
  return (i32x4.bitmask(v128.or(f32x4.gt(low, otherHigh), f32x4.gt(otherLow, high))) & 7) === 0;
}

const runNormals = reserve<v128>(RUN);

function hasMarked(mesh: Mesh, leaf: i32, marks: Bytes): bool {
  const triangles = mesh.triangles;
  let any = 0;
  for (let corner = 3 * RUN * leaf, end = min(corner + 3 * RUN, 3 * mesh.triangleCount); corner < end; corner++)
    any |= marks[max(triangles[corner], 0)];
  return any !== 0;
}

/** A leaf with a vertex that is not 0 in `suspects` is taken to face every way. Given `due`, only leaves with one there are due. */
export function boundLeaves(
  start: i32,
  end: i32,
  hierarchy: Hierarchy,
  suspects: Optional<Bytes>,
  due: Optional<Bytes>,
): void {
  const mesh = hierarchy.mesh;
  for (let leaf = start; leaf < end; leaf++) {
    let low = splat(HUGE);
    let high = splat(-HUGE);
    let sum = splat(0);
    let count = 0;
    const isDue = !due.exists || hasMarked(mesh, leaf, due);
    // Round suspects the search is thorough anyway, and the cone of a leaf that is not due would be of no use.
    const hasCone = isDue || !suspects.exists;
    let least: f32 = hasCone ? 1 : -1;
    for (let triangle = RUN * leaf, last = min(triangle + RUN, mesh.triangleCount); triangle < last; triangle++) {
      const corners = mesh.triangles.from(3 * triangle);
      if (corners[0] < 0) continue;
      const a = vertexOf(mesh, corners[0]);
      const b = vertexOf(mesh, corners[1]);
      const c = vertexOf(mesh, corners[2]);
      low = lesserLanes(lesserLanes(low, a), lesserLanes(b, c));
      high = greaterLanes(greaterLanes(high, a), greaterLanes(b, c));
      if (!hasCone) continue;
      const normal = normalized(cross(minus(b, a), minus(c, a)));
      runNormals[count++] = normal;
      sum = plus(sum, normal);
      if (suspects.exists && suspects[corners[0]] | suspects[corners[1]] | suspects[corners[2]]) least = -1;
    }
    const axis = normalized(sum);
    for (let index = 0; index < count; index++) least = lesser(least, dot(axis, runNormals[index]));
    const node = nodeOf(hierarchy, 0, leaf);
    node[0] = low;
    node[1] = withSpare(high, f32(isDue));
    node[2] = withSpare(axis, angleOver(least));
  }
}

export function boundBranches(hierarchy: Hierarchy): void {
  for (let level = 1; level <= hierarchy.height; level++) {
    for (let index = 0; hasNode(hierarchy, level, index); index++) {
      const left = nodeOf(hierarchy, level - 1, 2 * index);
      const right = nodeOf(hierarchy, level - 1, 2 * index + i32(hasNode(hierarchy, level - 1, 2 * index + 1)));
      const node = nodeOf(hierarchy, level, index);
      node[0] = lesserLanes(left[0], right[0]);
      node[1] = greaterLanes(left[1], right[1]);
      const axis = normalized(plus(left[2], right[2]));
      const angle = greater(
        angleOver(dot(axis, left[2])) + spareOf(left[2]),
        angleOver(dot(axis, right[2])) + spareOf(right[2]),
      );
      node[2] = withSpare(axis, angle);
    }
  }
}

export const MOST_LISTED = 2048;

/** Adds to a list, from `count` on, the triangles under a node whose boxes meet a box. Returns the new count. */
export function listInBox(
  hierarchy: Hierarchy,
  level: i32,
  index: i32,
  low: v128,
  high: v128,
  list: Integers,
  count: i32,
): i32 {
  if (!hasNode(hierarchy, level, index)) return count;
  const node = nodeOf(hierarchy, level, index);
  if (!boxesMeet(low, high, node[0], node[1])) return count;
  if (level > 0) {
    count = listInBox(hierarchy, level - 1, 2 * index, low, high, list, count);
    return listInBox(hierarchy, level - 1, 2 * index + 1, low, high, list, count);
  }
  const mesh = hierarchy.mesh;
  for (let triangle = RUN * index, last = min(triangle + RUN, mesh.triangleCount); triangle < last; triangle++) {
    const corners = mesh.triangles.from(3 * triangle);
    if (corners[0] < 0 || count === MOST_LISTED) continue;
    const a = vertexOf(mesh, corners[0]);
    const b = vertexOf(mesh, corners[1]);
    const c = vertexOf(mesh, corners[2]);
    list[count] = triangle;
    count += i32(boxesMeet(low, high, lesserLanes(a, lesserLanes(b, c)), greaterLanes(a, greaterLanes(b, c))));
  }
  return count;
}
