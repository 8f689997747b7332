// Where an open surface ends. Every vertex that is astray is the centre of a ball with no points in it, and those balls,
// less a margin, are cut away: the rim hugs the outermost points, and a gap too narrow for such a ball stays filled.

import { Floats, Optional, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  HUGE,
  lesser,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  squaredDistance,
  withSpare,
} from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { beginClosest, closest } from "../../spatial/kernels/closest";
import { Graph } from "../../spatial/kernels/neighborhoods";
import { beginSearch, boxDistance, nearest, neighbors } from "../../spatial/kernels/search";
import { boxIndex, LEAF, Tree } from "../../spatial/kernels/tree";

/** Balls are stored this much too large, so that vertices just outside one still learn their distance from it. */
const HALO: f32 = 1.5;

/** Lists the vertices that are astray, each with its distance from the points, and returns their number. */
export function listAstray(mesh: Mesh, distances: Floats, balls: Optional<Vectors>): i32 {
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
    const point = closest(support, balls[index]);
    const distance = spareOf(balls[index]);
    balls[index] = withSpare(balls[index], HALO * (distance - lesser(margin * reaches[point], distance / 2)));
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

const OUTERMOST = 24;
/** The way out is sought by turning to either side of the best so far, first by this tangent and then by halves. */
const FIRST_TURN: f32 = 0.5;
const TURNS = 6;

/** How far a place lies beyond all of the last search's points, along a unit direction. */
function beyond(samples: Tree, count: i32, place: v128, direction: v128): f32 {
  let least: f32 = HUGE;
  for (let rank = 0; rank < count; rank++)
    least = lesser(least, dot(minus(place, samples.points[neighbors[rank]]), direction));
  return least;
}

/**
 * Balls let the surface bulge between points, and past a corner. This raises the depth of the vertices near the rim
 * to 0 where they leave the convex hull of their nearest points, widened by `margin` reaches.
 */
export function keepWithinHull(start: i32, end: i32, mesh: Mesh, samples: Graph, margin: f32, depths: Floats): void {
  const tree = samples.tree;
  beginSearch(tree);
  for (let vertex = start; vertex < end; vertex++) {
    if (depths[vertex] < -0.45 || depths[vertex] > 0.999) continue;
    const place = withSpare(vertexOf(mesh, vertex), 0);
    const count = nearest(place, OUTERMOST);
    const normal = withSpare(samples.normals[neighbors[0]], 0);
    let lean = splat(0);
    let agreement: f32 = 1;
    for (let rank = 0; rank < count; rank++) {
      lean = plus(lean, minus(place, tree.points[neighbors[rank]]));
      agreement = lesser(agreement, dot(normal, samples.normals[neighbors[rank]]));
    }
    // Round a fold the points all lie to one side too, though the surface goes on.
    if (agreement < 0.5) continue;
    let direction = normalized(minus(lean, scaled(normal, dot(lean, normal))));
    let best = beyond(tree, count, place, direction);
    for (let round = 0, turn = FIRST_TURN; round < TURNS; round++, turn /= 2) {
      const from = direction;
      for (let side: f32 = -1; side < 2; side += 2) {
        const tried = normalized(plus(from, scaled(cross(normal, from), side * turn)));
        const distance = beyond(tree, count, place, tried);
        if (distance <= best) continue;
        best = distance;
        direction = tried;
      }
    }
    // A strip that is a point or two wide would be cut away whole.
    const reach = samples.reaches[neighbors[0]];
    if (-beyond(tree, count, place, scaled(direction, -1)) - best < reach) continue;
    depths[vertex] = greater(depths[vertex], (best / reach - margin) / 2);
  }
}
