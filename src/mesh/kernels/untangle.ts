// Mends crossings by moving one vertex at a time to the nearby place where its triangles cross the fewest others.

import { Bytes, Integers, reserve } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  HUGE,
  magnitude,
  minus,
  mixed,
  normalized,
  plus,
  scaled,
  splat,
  squaredDistance,
} from "../../compute/kernels/vector";
import { Fans, far, gatherRing, joinRings, keepsTopology, near } from "./fans";
import { boxesMeet, Hierarchy, listInBox, MOST_LISTED } from "./hierarchy";
import { Mesh, storeTriple, vertexOf } from "./mesh";
import { areFoldedFlat, trianglesCross } from "./piercing";

const nearby = reserve<i32>(MOST_LISTED + 1);
const nearbyBoxes = reserve<v128>(2 * MOST_LISTED);
let nearbyCount = 0;
let bestPlace = splat(0);
let bestScore = 0;

function lowCornerOf(mesh: Mesh, corners: Integers): v128 {
  return f32x4.pmin(vertexOf(mesh, corners[0]), f32x4.pmin(vertexOf(mesh, corners[1]), vertexOf(mesh, corners[2])));
}

function highCornerOf(mesh: Mesh, corners: Integers): v128 {
  return f32x4.pmax(vertexOf(mesh, corners[0]), f32x4.pmax(vertexOf(mesh, corners[1]), vertexOf(mesh, corners[2])));
}

/** The boxes of the triangles that move with `near`'s vertex hold `low` and `high`, the box of all its moves. */
function listNearby(hierarchy: Hierarchy, low: v128, high: v128): void {
  const mesh = hierarchy.mesh;
  nearbyCount = listInBox(hierarchy, hierarchy.height, 0, low, high, nearby, 0);
  for (let index = 0; index < nearbyCount; index++) {
    const corners = mesh.triangles.from(3 * nearby[index]);
    const isMoving = corners[0] === near.vertex || corners[1] === near.vertex || corners[2] === near.vertex;
    nearbyBoxes[2 * index] = isMoving ? low : lowCornerOf(mesh, corners);
    nearbyBoxes[2 * index + 1] = isMoving ? high : highCornerOf(mesh, corners);
  }
}

/** Counts the crossings, and the triangles that face away from the fan, with `near`'s vertex at a place. */
function tryPlace(mesh: Mesh, place: v128, facing: v128): void {
  storeTriple(mesh.positions, near.vertex, place);
  let score = 0;
  for (let index = 0; index < near.size && score < bestScore; index++) {
    const normal = cross(
      minus(vertexOf(mesh, near.nexts[index]), place),
      minus(vertexOf(mesh, near.lasts[index]), place),
    );
    score += i32(dot(normal, facing) <= 0);
    const own = mesh.triangles.from(3 * (near.corners[index] >> 2));
    const low = lowCornerOf(mesh, own);
    const high = highCornerOf(mesh, own);
    for (let other = 0; other < nearbyCount; other++) {
      if (!boxesMeet(low, high, nearbyBoxes[2 * other], nearbyBoxes[2 * other + 1])) continue;
      const corners = mesh.triangles.from(3 * nearby[other]);
      score += 4 * i32(trianglesCross(mesh.positions, own, corners) || areFoldedFlat(mesh.positions, own, corners));
    }
  }
  if (score >= bestScore) return;
  bestScore = score;
  bestPlace = place;
}

/** Moves up to `most` of the marked vertices. If `isStuck`, one that finds no better place is smoothed. */
export function untangleVertices(fans: Fans, hierarchy: Hierarchy, marks: Bytes, most: i32, isStuck: bool): void {
  const mesh = fans.mesh;
  for (let vertex = 0; vertex < mesh.vertexCount && most > 0; vertex++) {
    if (!marks[vertex] || !gatherRing(fans, vertex, near, 0, mesh.vertexCount) || near.isPinned) continue;
    most--;
    const place = vertexOf(mesh, vertex);
    let low = place;
    let high = place;
    let middle = splat(0);
    let facing = middle;
    let step: f32 = 0;
    const share: f32 = 1 / f32(near.neighborCount);
    for (let index = 0; index < near.neighborCount; index++) {
      const neighbor = vertexOf(mesh, near.nexts[index]);
      low = f32x4.pmin(low, neighbor);
      high = f32x4.pmax(high, neighbor);
      middle = plus(middle, scaled(neighbor, share));
      step += share * magnitude(minus(neighbor, place));
      if (index < near.size)
        facing = plus(facing, cross(minus(neighbor, place), minus(vertexOf(mesh, near.lasts[index]), place)));
    }
    facing = normalized(facing);
    const margin = splat(0.4 * step);
    listNearby(hierarchy, minus(low, margin), plus(high, margin));
    bestScore = i32.MAX_VALUE;
    tryPlace(mesh, place, facing);
    const before = bestScore;
    // The shortest moves come first, and win ties.
    for (let reach: f32 = 1.0 / 64; reach <= 1 && bestScore >= 4; reach *= 4) {
      tryPlace(mesh, mixed(place, middle, reach), facing);
      tryPlace(mesh, plus(place, scaled(facing, 0.4 * step * reach)), facing);
      tryPlace(mesh, minus(place, scaled(facing, 0.4 * step * reach)), facing);
      for (let index = 0; index < near.neighborCount; index++)
        tryPlace(mesh, mixed(place, vertexOf(mesh, near.nexts[index]), 0.8 * reach), facing);
    }
    const isSmoothed = isStuck && bestScore === before && before >= 4;
    storeTriple(mesh.positions, vertex, isSmoothed ? mixed(place, middle, 0.7) : bestPlace);
  }
}

/** Joins marked vertices in pairs, each to its nearest marked neighbour, so that a crumple shrinks away. */
export function shrinkTangles(fans: Fans, marks: Bytes): void {
  const mesh = fans.mesh;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    if (!marks[vertex] || !gatherRing(fans, vertex, near, 0, mesh.vertexCount)) continue;
    let least = HUGE;
    let partner = -1;
    for (let index = 0; index < near.neighborCount; index++) {
      const other = near.nexts[index];
      const squared = squaredDistance(vertexOf(mesh, vertex), vertexOf(mesh, other));
      if (!marks[other] || squared >= least || !gatherRing(fans, other, far, 0, mesh.vertexCount)) continue;
      if (!keepsTopology() || (near.isOnRim && !far.isOnRim)) continue;
      least = squared;
      partner = other;
    }
    if (partner < 0) continue;
    gatherRing(fans, partner, far, 0, mesh.vertexCount);
    joinRings(fans);
    for (let index = 0; index < near.neighborCount; index++) marks[near.nexts[index]] = 0;
  }
}
