// Keeps a simplified mesh within a distance of the full one. Two such meshes are furthest apart at a vertex of one, or
// where their edges pass. So each vertex of the full mesh is a witness, held by a triangle that is near enough, and new
// edges are walked and held against the full mesh.

import { Integers, reserve } from "../../compute/kernels/memory";
import {
  clamped,
  cross,
  dot,
  greater,
  HUGE,
  lesser,
  magnitude,
  minus,
  mixed,
  normalized,
  plusProduct,
  splat,
  splatX,
  splatY,
  splatZ,
  squaredDistance,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Fans, far, isOnEdge, MOST_IN_RING, near, Ring } from "../../mesh/kernels/fans";
import { Hierarchy, hasNode, nodeOf, RUN } from "../../mesh/kernels/hierarchy";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { boxDistance } from "../../spatial/kernels/search";

@unmanaged
export class Bound {
  distance: f32;
  /** Over the full mesh. */
  full: Hierarchy;
  /** For each triangle, its first witness, and for each witness the next. −1 ends a list. */
  firsts: Integers;
  others: Integers;
  /** For each witness, one of its triangles in the full mesh. */
  homes: Integers;
}

export function seatWitnesses(fans: Fans, bound: Bound): void {
  for (let triangle = 0; triangle < fans.mesh.triangleCount; triangle++) bound.firsts[triangle] = -1;
  for (let vertex = 0; vertex < fans.mesh.vertexCount; vertex++) {
    if (fans.heads[vertex] < 0) continue;
    bound.homes[vertex] = fans.heads[vertex] >> 2;
    bound.others[vertex] = bound.firsts[fans.heads[vertex] >> 2];
    bound.firsts[fans.heads[vertex] >> 2] = vertex;
  }
}

function squaredToEdge(point: v128, from: v128, to: v128): f32 {
  const along = minus(to, from);
  return squaredDistance(
    point,
    mixed(from, to, clamped(dot(minus(point, from), along) / (dot(along, along) + 1e-37), 0, 1)),
  );
}

/** The squared distance to a triangle, or anything over `limit` if it is more than that. */
function squaredToFace(point: v128, a: v128, b: v128, c: v128, limit: f32): f32 {
  const normal = cross(minus(b, a), minus(c, a));
  const height = dot(minus(point, a), normal);
  const squared = (height * height) / (dot(normal, normal) + 1e-37);
  if (squared > limit) return squared;
  let nearest = HUGE;
  if (dot(cross(minus(b, a), minus(point, a)), normal) <= 0) nearest = squaredToEdge(point, a, b);
  if (dot(cross(minus(c, b), minus(point, b)), normal) <= 0) nearest = lesser(nearest, squaredToEdge(point, b, c));
  if (dot(cross(minus(a, c), minus(point, c)), normal) <= 0) nearest = lesser(nearest, squaredToEdge(point, c, a));
  return nearest === HUGE ? squared : nearest;
}

/** The fan that a collapse would leave: each triangle's number and far corners. */
const fanTriangles = reserve<i32>(2 * MOST_IN_RING);
const fanCorners = reserve<v128>(4 * MOST_IN_RING);
/** For each four of them, four planes of four registers: the face, and three that look inward from its edges. */
const fanPlanes = reserve<f32>(32 * MOST_IN_RING + 64);
let fanSize = 0;
/** The first one's normal, and the greatest squares of the others' steps from it, and of the fan's spokes. */
let fanNormal = splat(0);
let fanTurn: f32 = 0;
let fanReach: f32 = 0;

function setPlane(plane: i32, normal: v128, point: v128): void {
  const slot = fanPlanes.from(64 * (fanSize >> 2) + 16 * plane + (fanSize & 3));
  slot[0] = xOf(normal);
  slot[4] = yOf(normal);
  slot[8] = zOf(normal);
  slot[12] = -dot(normal, point);
}

/** The planes are relative to `place`. */
function extendFan(mesh: Mesh, ring: Ring, other: i32, place: v128): void {
  for (let index = 0; index < ring.size; index++) {
    if (isOnEdge(ring, index, other)) continue;
    const next = minus(vertexOf(mesh, ring.nexts[index]), place);
    const last = minus(vertexOf(mesh, ring.lasts[index]), place);
    const normal = normalized(cross(next, last));
    if (fanSize === 0) fanNormal = normal;
    fanTurn = greater(fanTurn, squaredDistance(normal, fanNormal));
    fanReach = greater(fanReach, dot(next, next));
    setPlane(0, normal, next);
    setPlane(1, cross(normal, next), next);
    setPlane(2, cross(normal, minus(last, next)), next);
    setPlane(3, cross(last, normal), last);
    fanCorners[2 * fanSize] = next;
    fanCorners[2 * fanSize + 1] = last;
    fanTriangles[fanSize++] = ring.corners[index] >> 2;
  }
}

function sidesOf(first: i32, plane: i32, point: v128): v128 {
  const four = fanPlanes.from(16 * first + 16 * plane);
  const partial = plusProduct(plusProduct(four.lanes(12), four.lanes(0), splatX(point)), four.lanes(4), splatY(point));
  return plusProduct(partial, four.lanes(8), splatZ(point));
}

/** The greatest distance that `seatFor` has seen. */
let farthest: f32 = 0;

/** A triangle of the fan that is near enough to a point, or −1. */
function seatFor(point: v128, distance: f32): i32 {
  for (let first = 0; first < fanSize; first += 4) {
    const margin = f32x4.pmin(f32x4.pmin(sidesOf(first, 1, point), sidesOf(first, 2, point)), sidesOf(first, 3, point));
    const heights = f32x4.abs(sidesOf(first, 0, point));
    const fitting = i32x4.bitmask(v128.and(f32x4.gt(margin, splat(0)), f32x4.le(heights, splat(distance))));
    const seat = first + ctz(fitting);
    if (seat >= fanSize || fitting === 0) continue;
    lanes[0] = heights;
    farthest = greater(farthest, load<f32>(lanes.address(0) + 4 * (seat & 3)));
    return seat;
  }
  let seat = -1;
  let least = distance * distance;
  for (let index = 0; index < fanSize; index++) {
    const squared = squaredToFace(point, splat(0), fanCorners[2 * index], fanCorners[2 * index + 1], least);
    if (squared > least) continue;
    least = squared;
    seat = index;
  }
  farthest = greater(farthest, sqrt<f32>(least));
  return seat;
}

const lanes = reserve<v128>(1);
/** The witnesses of the two rings, each with its new triangle. A fan that holds more is not collapsed. */
const MOST_WITNESSES = 1 << 14;
const witnesses = reserve<i32>(MOST_WITNESSES);
const seats = reserve<u16>(MOST_WITNESSES);
let witnessCount = 0;

function seatAll(bound: Bound, triangle: i32, place: v128): bool {
  for (let witness = bound.firsts[triangle]; witness >= 0; witness = bound.others[witness]) {
    const seat = seatFor(minus(vertexOf(bound.full.mesh, witness), place), bound.distance);
    if (seat < 0 || witnessCount === MOST_WITNESSES) return false;
    witnesses[witnessCount] = witness;
    seats[witnessCount++] = u16(seat);
  }
  return true;
}

/** The leaf in which `isNearNode` last found a triangle, and that triangle's normal. */
let lastLeaf = 0;
let lastNormal = splat(0);

function isNearNode(full: Hierarchy, level: i32, index: i32, point: v128, limit: f32): bool {
  if (!hasNode(full, level, index)) return false;
  const node = nodeOf(full, level, index);
  if (boxDistance(node[0], node[1], point) > limit) return false;
  if (level > 0)
    return (
      isNearNode(full, level - 1, 2 * index, point, limit) || isNearNode(full, level - 1, 2 * index + 1, point, limit)
    );
  const mesh = full.mesh;
  for (let triangle = RUN * index, last = min(triangle + RUN, mesh.triangleCount); triangle < last; triangle++) {
    const corners = mesh.triangles.from(3 * triangle);
    const a = vertexOf(mesh, corners[0]);
    const b = vertexOf(mesh, corners[1]);
    const c = vertexOf(mesh, corners[2]);
    if (boxDistance(f32x4.pmin(a, f32x4.pmin(b, c)), f32x4.pmax(a, f32x4.pmax(b, c)), point) > limit) continue;
    if (squaredToFace(point, a, b, c, limit) > limit) continue;
    lastLeaf = index;
    lastNormal = normalized(cross(minus(b, a), minus(c, a)));
    return true;
  }
  return false;
}

/** Searches outward from the last answer, for a triangle within a share of the squared distance. */
function isNearFull(bound: Bound, point: v128, share: f32 = 1): bool {
  const full = bound.full;
  const limit = bound.distance * bound.distance * WALKED * WALKED * share;
  const leaf = lastLeaf;
  if (isNearNode(full, 0, leaf, point, limit)) return true;
  for (let level = 0; level < full.height; level++) {
    if (isNearNode(full, level, (leaf >> level) ^ 1, point, limit)) return true;
  }
  return false;
}

/** An edge is walked in steps of this many times the distance, and held to this share of it, for what lies between them. */
const STEP: f32 = 1.5;
const WALKED: f32 = 0.92;
const MOST_STEPS: f32 = 256;
/** Between faces at more of an angle than this the distance has a peak, which is sought by halving the step so often. */
const PEAKED: f32 = 0.97;
const HALVINGS = 4;

/** The normals are those of the full mesh near the two ends. */
function isNearBetween(bound: Bound, from: v128, fromNormal: v128, to: v128, toNormal: v128, halvings: i32): bool {
  if (halvings === 0 || dot(fromNormal, toNormal) > PEAKED) return true;
  const middle = mixed(from, to, 0.5);
  // An edge that cuts across a crease is nearer to the faces than the crease is to it, by the cosine of half their turn.
  if (!isNearFull(bound, middle, greater((1 + dot(fromNormal, toNormal)) / 2, 0.15))) return false;
  const normal = lastNormal;
  return (
    isNearBetween(bound, from, fromNormal, middle, normal, halvings - 1) &&
    isNearBetween(bound, middle, normal, to, toNormal, halvings - 1)
  );
}

function spokesAreNear(mesh: Mesh, bound: Bound, ring: Ring, other: i32, place: v128, normal: v128): bool {
  for (let index = 0; index < ring.neighborCount; index++) {
    if (ring.nexts[index] === other) continue;
    const end = vertexOf(mesh, ring.nexts[index]);
    const steps = clamped(ceil<f32>(magnitude(minus(end, place)) / (STEP * bound.distance)), 2, MOST_STEPS);
    let from = place;
    let fromNormal = normal;
    for (let step: f32 = 1; step <= steps; step++) {
      const to = mixed(place, end, step / steps);
      if (!isNearFull(bound, to)) return false;
      const toNormal = lastNormal;
      if (!isNearBetween(bound, from, fromNormal, to, toNormal, HALVINGS)) return false;
      from = to;
      fromNormal = toNormal;
    }
  }
  return true;
}

/** Whether the bound still holds if `near` and `far` are joined at a place. `isGentle` if no triangle turns much. */
export function keepsBound(mesh: Mesh, bound: Bound, place: v128, isGentle: bool): bool {
  fanSize = 0;
  fanTurn = fanReach = 0;
  extendFan(mesh, near, far.vertex, place);
  extendFan(mesh, far, near.vertex, place);
  witnessCount = 0;
  farthest = 0;
  for (let index = 0; index < near.size; index++) if (!seatAll(bound, near.corners[index] >> 2, place)) return false;
  for (let index = 0; index < far.size; index++) {
    if (!isOnEdge(far, index, near.vertex) && !seatAll(bound, far.corners[index] >> 2, place)) return false;
  }
  // Between its witnesses the full mesh is flat, and so can leave the fan only as far as that is bent.
  const sag = (sqrt<f32>(fanTurn) * sqrt<f32>(fanReach)) / 2;
  if (isGentle && farthest + sag < 0.7 * bound.distance && !near.isOnRim && !far.isOnRim) return true;
  // Which triangles are found depends on where the search starts, which must not depend on the thread.
  lastLeaf = witnessCount > 0 ? bound.homes[witnesses[0]] / RUN : 0;
  if (!isNearFull(bound, place)) return false;
  const normal = lastNormal;
  return (
    spokesAreNear(mesh, bound, near, far.vertex, place, normal) &&
    spokesAreNear(mesh, bound, far, near.vertex, place, normal)
  );
}

/** Hands the witnesses to the triangles that `keepsBound` found for them. */
export function reseatWitnesses(bound: Bound): void {
  for (let index = 0; index < fanSize; index++) bound.firsts[fanTriangles[index]] = -1;
  for (let index = 0; index < witnessCount; index++) {
    const triangle = fanTriangles[seats[index]];
    bound.others[witnesses[index]] = bound.firsts[triangle];
    bound.firsts[triangle] = witnesses[index];
  }
}
