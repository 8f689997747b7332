// Where a surface ends, and which places on a plane across such an end belong to its cap.

import { Bytes, Integers, reserve, Vectors } from "../../compute/kernels/memory";
import {
  dot,
  greater,
  magnitude,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  withSpare,
} from "../../compute/kernels/vector";
import { Graph, LINKS } from "../../spatial/kernels/neighborhoods";
import {
  beginSearch,
  found,
  MOST_FOUND,
  nearest,
  neighborDistances,
  neighbors,
  within,
} from "../../spatial/kernels/search";
import { LEAF, Tree } from "../../spatial/kernels/tree";
import { Winding, windingAt } from "./winding";

const LOPSIDED: f32 = 0.22;
const AROUND = 20;
/** At an end, no neighbour lies squarely ahead by more than this share of their radius. The rim of a small hole curls round. */
const AHEAD: f32 = 0.25;

const UNSEEN: u8 = 0;
const END: u8 = 1;
const INNER: u8 = 2;
/** A rim is followed from end to end over this many reaches. */
const LONGEST_STEP: f32 = 3;

/** Whether the surface ends at a sample, and does not just turn a corner. */
function markOf(graph: Graph, point: i32): u8 {
  return leanOf(graph, point) > LOPSIDED && !plainlyGoesOn(graph, point) && isEnd(graph, point) ? END : INNER;
}

/** Looks at one sample in `stride`, and marks it with 1 if it is an end. */
export function markEnds(start: i32, end: i32, graph: Graph, stride: i32, marks: Bytes): void {
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) marks[point] = point % stride === 0 ? markOf(graph, point) : UNSEEN;
}

const around = reserve<i32>(MOST_FOUND + LEAF);

/** Marks the rest of the rims on which the first `count` in a queue lie. It has room for every sample. */
export function followEnds(graph: Graph, marks: Bytes, queue: Integers, count: i32): void {
  beginSearch(graph.tree);
  while (count > 0) {
    const point = queue[--count];
    const step = LONGEST_STEP * graph.reaches[point];
    const size = within(graph.tree.points[point], step * step);
    for (let index = 0; index < size; index++) around[index] = found[index];
    for (let index = 0; index < size; index++) {
      const other = around[index];
      if (marks[other] !== UNSEEN) continue;
      marks[other] = markOf(graph, other);
      if (marks[other] === END) queue[count++] = other;
    }
  }
}

/** The sum of the steps from a sample's neighbours to it. */
function awayOf(graph: Graph, point: i32): v128 {
  const points = graph.tree.points;
  let away = splat(0);
  for (let link = 0; link < LINKS; link++)
    away = plus(away, minus(points[point], points[graph.links[point * LINKS + link]]));
  return away;
}

/** How far a sample lies from the middle of its neighbours, in reaches. */
function leanOf(graph: Graph, point: i32): f32 {
  return magnitude(awayOf(graph, point)) / (f32(LINKS) * graph.reaches[point]);
}

/** Whether a neighbour's neighbour lies close by and squarely ahead. That spares most samples the search in `isEnd`. */
function plainlyGoesOn(graph: Graph, point: i32): bool {
  const points = graph.tree.points;
  const place = points[point];
  const away = awayOf(graph, point);
  const onward = normalized(minus(away, scaled(graph.normals[point], dot(away, graph.normals[point]))));
  const reach = graph.reaches[point];
  for (let link = 0; link < LINKS; link++) {
    const other = graph.links[point * LINKS + link];
    if (dot(minus(points[other], place), onward) < -0.25 * reach) continue;
    let isFound = 0;
    for (let next = 0; next < LINKS; next++) {
      const step = minus(points[graph.links[other * LINKS + next]], place);
      const ahead = dot(step, onward);
      const squared = dot(step, step);
      isFound |= i32(ahead > 0.45 * reach) & i32(ahead * ahead > 0.5 * squared) & i32(squared < 1.7 * reach * reach);
    }
    if (isFound) return true;
  }
  return false;
}

/** A plane through a lopsided, curved neighbourhood tilts. Better placed neighbours tell the normal, mirrored as in a vote. */
export function rightEnds(start: i32, end: i32, graph: Graph, righted: Vectors): void {
  const points = graph.tree.points;
  for (let point = start; point < end; point++) {
    const lean = leanOf(graph, point);
    let sum = scaled(graph.normals[point], 0.01);
    for (let link = 0; link < LINKS && lean > LOPSIDED; link++) {
      const other = graph.links[point * LINKS + link];
      if (1.4 * leanOf(graph, other) > lean) continue;
      const step = normalized(minus(points[other], points[point]));
      sum = plus(sum, minus(graph.normals[other], scaled(step, 2 * dot(graph.normals[other], step))));
    }
    righted[point] = withSpare(normalized(withSpare(sum, 0)), spareOf(graph.normals[point]));
  }
}

function isEnd(graph: Graph, point: i32): bool {
  const points = graph.tree.points;
  const normal = graph.normals[point];
  const count = nearest(points[point], AROUND);
  let lean = splat(0);
  for (let rank = 1; rank < count; rank++) lean = plus(lean, minus(points[point], points[neighbors[rank]]));
  const onward = normalized(minus(lean, scaled(normal, dot(lean, normal))));
  const margin = AHEAD * sqrt<f32>(neighborDistances[count - 1]);
  for (let rank = 1; rank < count; rank++) {
    const ahead = dot(minus(points[neighbors[rank]], points[point]), onward);
    const other = graph.normals[neighbors[rank]];
    if (ahead > greater(margin, 0.45 * sqrt<f32>(neighborDistances[rank])) || dot(other, normal) < -0.6) return false;
    if (ahead > -margin && abs<f32>(dot(other, onward)) > 0.7) return false;
  }
  return true;
}

const WALLS = 5;
/** On the plane of a rim, the winding number is a half within the rim, less what other holes take, and 0 beyond it. */
const LEAST_WINDING: f32 = 0.06;
const MOST_WINDING: f32 = 0.85;

/** Marks with 1 the places that lie at least `margin` behind the walls that end at the rim. */
export function markCap(
  start: i32,
  end: i32,
  places: Vectors,
  rim: Tree,
  normals: Vectors,
  winding: Winding,
  margin: f32,
  marks: Bytes,
): void {
  beginSearch(rim);
  for (let index = start; index < end; index++) {
    const place = places[index];
    const count = nearest(place, WALLS);
    let depth: f32 = 0;
    for (let rank = 0; rank < count; rank++)
      depth += dot(minus(rim.points[neighbors[rank]], place), normals[neighbors[rank]]);
    marks[index] = 0;
    if (depth < margin * f32(count)) continue;
    const value = spareOf(windingAt(winding, withSpare(place, 0), margin * margin, 6));
    marks[index] = u8(value > LEAST_WINDING && value < MOST_WINDING);
  }
}
