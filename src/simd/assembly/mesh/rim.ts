// Where an open surface ends. Every vertex that is astray is the centre of a ball with no points in it, and those balls,
// less a margin, are cut away: the rim hugs the outermost points, and a gap too narrow for such a ball stays filled.

import { Floats, Vectors } from "../memory";
import { beginClosest, closest } from "../spatial/closest";
import { boxDistance } from "../spatial/search";
import { boxIndex, LEAF, Tree } from "../spatial/tree";
import { greater, lesser, spareOf, squaredDistance, withSpare } from "../vector";
import { Mesh } from "./weld";

/** Balls are stored this much too large, so that vertices just outside one still learn their distance from it. */
const HALO: f32 = 1.5;

export function vertexOf(mesh: Mesh, vertex: i32): v128 {
  return withSpare(mesh.positions.lanes(3 * vertex), 0);
}

/** Lists the vertices that are astray, each with its distance from the points, and returns their number. */
export function listAstray(mesh: Mesh, distances: Floats, balls: Vectors): i32 {
  let count = 0;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    if (distances[vertex] >= 0) continue;
    if (balls.exists) balls[count] = withSpare(vertexOf(mesh, vertex), -distances[vertex]);
    count++;
  }
  return count;
}

export function shrinkBalls(start: i32, end: i32, support: Tree, reaches: Floats, margin: f32, balls: Vectors): void {
  beginClosest();
  for (let index = start; index < end; index++) {
    const nearest = closest(support, balls[index]);
    const distance = spareOf(balls[index]);
    balls[index] = withSpare(balls[index], HALO * (distance - lesser(margin * reaches[nearest], distance / 2)));
  }
}

function deepest(tree: Tree, first: i32, last: i32, point: v128, depth: f32): f32 {
  const box = tree.boxes.from(boxIndex(first, last));
  if (boxDistance(box[0], box[1], point) > 0) return depth;
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    return deepest(tree, middle, last, point, deepest(tree, first, middle, point, depth));
  }
  for (let index = first * LEAF, end = min(index + LEAF, tree.count); index < end; index++) {
    const ball = tree.points[index];
    depth = greater(depth, 1 - (HALO * sqrt<f32>(squaredDistance(ball, point))) / spareOf(ball));
  }
  return depth;
}

/** Replaces each vertex's distance by how deep it lies in an empty ball: 1 at the centre, 0 on the rim, −0.5 at least. */
export function measureDepths(start: i32, end: i32, mesh: Mesh, balls: Tree, depths: Floats): void {
  for (let vertex = start; vertex < end; vertex++) {
    depths[vertex] = depths[vertex] < 0 ? 1 : deepest(balls, 0, balls.leaves, vertexOf(mesh, vertex), 1 - HALO);
  }
}
