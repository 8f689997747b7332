// Measures of a mesh: its area, volume and rim, and the distance of points from it.

import { Doubles, Floats, Integers, Vectors } from "../../compute/kernels/memory";
import {
  clamped,
  cross,
  dot,
  greaterLanes,
  HUGE,
  lesser,
  lesserLanes,
  magnitude,
  minus,
  mixed,
  normalized,
  spareOf,
  splat,
  squaredDistance,
  withSpare,
} from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { boxDistance } from "../../spatial/kernels/search";
import { boxIndex, LEAF, Tree } from "../../spatial/kernels/tree";

/** A fingerprint of an edge that changes sign with its direction, so that over a watertight mesh they sum to 0. */
function fingerprint(tail: i32, head: i32): i64 {
  let bits = ((u64(min(tail, head)) << 32) | u64(max(tail, head))) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
  bits = (bits ^ (bits >> 32)) * ((u64(0xd6e8feb8) << 32) | 0x6659fd93);
  const sign = i64(head - tail) >> 63;
  return (i64(bits ^ (bits >> 32)) ^ sign) - sign;
}

/** Writes for each chunk its area, its signed volume and, as 64 bits, the sum of its edges' fingerprints. */
export function sumTriangles(start: i32, end: i32, mesh: Mesh, chunk: i32, sums: Doubles): void {
  const apex = vertexOf(mesh, 0);
  let area: f64 = 0;
  let volume: f64 = 0;
  let rim: i64 = 0;
  for (let triangle = start; triangle < end; triangle++) {
    const corners = mesh.triangles.from(3 * triangle);
    const first = vertexOf(mesh, corners[0]);
    const normal = cross(minus(vertexOf(mesh, corners[1]), first), minus(vertexOf(mesh, corners[2]), first));
    area += magnitude(normal);
    volume += dot(minus(first, apex), normal);
    rim +=
      fingerprint(corners[0], corners[1]) + fingerprint(corners[1], corners[2]) + fingerprint(corners[2], corners[0]);
  }
  const sum = sums.from(3 * (start / chunk));
  sum[0] = area / 2;
  sum[1] = volume / 6;
  store<i64>(sum.address(2), rim);
}

/** Triangles that follow each other mostly lie close together, so a run of them is bounded well by one ball. */
const RUN = 32;
const SHORTEST_RUN = 4;

@unmanaged
export class Runs {
  count: i32;
  /** With room for runs that are all of the shortest length: each one's ball, and its first and end triangle. */
  balls: Vectors;
  ranges: Integers;
}

export function boundRuns(start: i32, end: i32, mesh: Mesh, runs: Runs): void {
  for (let first = start; first < end; first += RUN) boundRun(mesh, runs, first, min(first + RUN, end));
}

function boundRun(mesh: Mesh, runs: Runs, first: i32, end: i32): void {
  let low = splat(HUGE);
  let high = splat(-HUGE);
  let widest = splat(0);
  for (let triangle = first; triangle < end; triangle++) {
    const a = mesh.positions.lanes(3 * mesh.triangles[3 * triangle]);
    const b = mesh.positions.lanes(3 * mesh.triangles[3 * triangle + 1]);
    const c = mesh.positions.lanes(3 * mesh.triangles[3 * triangle + 2]);
    const least = lesserLanes(a, lesserLanes(b, c));
    const most = greaterLanes(a, greaterLanes(b, c));
    low = lesserLanes(low, least);
    high = greaterLanes(high, most);
    widest = greaterLanes(widest, minus(most, least));
  }
  if (end - first > SHORTEST_RUN && squaredDistance(high, low) > 100 * dot(widest, widest)) {
    const middle = first + max((((end - first) >> 1) + 3) & -SHORTEST_RUN, SHORTEST_RUN);
    boundRun(mesh, runs, first, middle);
    boundRun(mesh, runs, middle, end);
    return;
  }
  // The order of runs varies with the threads, but a least distance does not depend on it.
  const run = atomic.add<i32>(changetype<usize>(runs), 1);
  runs.balls[run] = withSpare(mixed(low, high, 0.5), 0.5001 * magnitude(minus(high, low)));
  runs.ranges[2 * run] = first;
  runs.ranges[2 * run + 1] = end;
}

let ranges = changetype<Integers>(0);

function segmentDistance(start: v128, end: v128): f32 {
  const along = minus(end, start);
  const nearest = mixed(start, end, clamped(-dot(start, along) / (dot(along, along) + 1e-37), 0, 1));
  return dot(nearest, nearest);
}

/** The squared distance of a triangle from the origin. */
function triangleDistance(a: v128, b: v128, c: v128): f32 {
  const normal = normalized(cross(minus(b, a), minus(c, a)));
  if (dot(cross(a, b), normal) > 0 && dot(cross(b, c), normal) > 0 && dot(cross(c, a), normal) > 0) {
    return dot(a, normal) * dot(a, normal);
  }
  return lesser(segmentDistance(a, b), lesser(segmentDistance(b, c), segmentDistance(c, a)));
}

function runDistance(mesh: Mesh, run: i32, point: v128, best: f32): f32 {
  for (let triangle = ranges[2 * run], last = ranges[2 * run + 1]; triangle < last; triangle++) {
    const a = minus(vertexOf(mesh, mesh.triangles[3 * triangle]), point);
    const b = minus(vertexOf(mesh, mesh.triangles[3 * triangle + 1]), point);
    const c = minus(vertexOf(mesh, mesh.triangles[3 * triangle + 2]), point);
    if (boxDistance(lesserLanes(a, lesserLanes(b, c)), greaterLanes(a, greaterLanes(b, c)), splat(0)) >= best) continue;
    best = lesser(best, triangleDistance(a, b, c));
  }
  return best;
}

function nodeDistance(mesh: Mesh, runs: Tree, first: i32, last: i32, point: v128, best: f32): f32 {
  const box = runs.boxes.from(boxIndex(first, last));
  if (boxDistance(box[0], box[1], point) >= best) return best;
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    const left = runs.boxes.from(boxIndex(first, middle));
    const right = runs.boxes.from(boxIndex(middle, last));
    if (squaredDistance(mixed(left[0], left[1], 0.5), point) < squaredDistance(mixed(right[0], right[1], 0.5), point)) {
      return nodeDistance(mesh, runs, middle, last, point, nodeDistance(mesh, runs, first, middle, point, best));
    }
    return nodeDistance(mesh, runs, first, middle, point, nodeDistance(mesh, runs, middle, last, point, best));
  }
  // The runs whose ball holds the point go first: they nearly always settle the matter.
  for (let pass = 0; pass < 2; pass++) {
    for (let index = first * LEAF, end = min(index + LEAF, runs.count); index < end; index++) {
      const gap = sqrt<f32>(squaredDistance(runs.points[index], point)) - spareOf(runs.points[index]);
      if (pass === 0 ? gap <= 0 : gap > 0 && gap * gap < best) best = runDistance(mesh, runs.order[index], point, best);
    }
  }
  return best;
}

export function measureDistances(
  start: i32,
  end: i32,
  mesh: Mesh,
  runs: Runs,
  tree: Tree,
  points: Vectors,
  distances: Floats,
): void {
  ranges = runs.ranges;
  for (let index = start; index < end; index++) {
    distances[index] = sqrt<f32>(nodeDistance(mesh, tree, 0, tree.leaves, points[index], HUGE));
  }
}
