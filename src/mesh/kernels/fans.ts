// The triangles round each vertex, as linked lists of corners that edge collapses can splice. Corner k of triangle t is
// 4t + k. A triangle that is gone has −1 as its first vertex, and stays in the lists until they are made anew.

import { Integers, Optional, reserve } from "../../compute/kernels/memory";
import { isPinned, Mesh, storeTriple } from "./mesh";

@unmanaged
export class Fans {
  mesh: Mesh;
  /** For each vertex, its first corner, or −1 if it has no triangles. */
  heads: Integers;
  /** For each corner, three to a triangle, the next one round its vertex. */
  links: Integers;
}

export function slotOfCorner(corner: i32): i32 {
  return corner - (corner >> 2);
}

/** Drops the triangles that are gone, with their `cargo` if there is any, and makes the lists. */
export function linkFans(fans: Fans, cargo: Optional<Integers>): void {
  const triangles = fans.mesh.triangles;
  const heads = fans.heads;
  const links = fans.links;
  memory.fill(heads.address(0), 255, 4 * usize(fans.mesh.vertexCount));
  let kept = 0;
  for (let triangle = 0, count = fans.mesh.triangleCount; triangle < count; triangle++) {
    const a = triangles[3 * triangle];
    if (a < 0) continue;
    const b = triangles[3 * triangle + 1];
    const c = triangles[3 * triangle + 2];
    triangles[3 * kept] = a;
    triangles[3 * kept + 1] = b;
    triangles[3 * kept + 2] = c;
    links[3 * kept] = heads[a];
    links[3 * kept + 1] = heads[b];
    links[3 * kept + 2] = heads[c];
    heads[a] = 4 * kept;
    heads[b] = 4 * kept + 1;
    heads[c] = 4 * kept + 2;
    if (cargo.exists) cargo[kept] = cargo[triangle];
    kept++;
  }
  fans.mesh.triangleCount = kept;
}

/** Drops the vertices and triangles that are gone. `heads` then holds each old vertex's number, or −1. */
export function dropUnused(fans: Fans, cargo: Optional<Integers>): void {
  const mesh = fans.mesh;
  const numbers = fans.heads;
  const triangles = mesh.triangles;
  const positions = mesh.positions;
  const normals = mesh.normals;
  let count = 0;
  for (let vertex = 0, end = mesh.vertexCount; vertex < end; vertex++) {
    const isUsed = numbers[vertex] >= 0;
    storeTriple(positions, count, positions.lanes(3 * vertex));
    storeTriple(normals, count, normals.lanes(3 * vertex));
    numbers[vertex] = select<i32>(count, -1, isUsed);
    count += i32(isUsed);
  }
  mesh.vertexCount = count;
  count = 0;
  for (let triangle = 0, end = mesh.triangleCount; triangle < end; triangle++) {
    const first = triangles[3 * triangle];
    triangles[3 * count] = numbers[max(first, 0)];
    triangles[3 * count + 1] = numbers[triangles[3 * triangle + 1]];
    triangles[3 * count + 2] = numbers[triangles[3 * triangle + 2]];
    if (cargo.exists) cargo[count] = cargo[triangle];
    count += i32(first >= 0);
  }
  mesh.triangleCount = count;
}

/** Moves each vertex's `width` bytes, from the address `values` on, to its number from `dropUnused`. */
export function followNumbers(count: i32, numbers: Integers, values: usize, width: i32): void {
  for (let vertex = 0; vertex < count; vertex++) {
    if (numbers[vertex] < 0) continue;
    const from = values + usize(width) * usize(vertex);
    const to = values + usize(width) * usize(numbers[vertex]);
    if (width === 1) store<u8>(to, load<u8>(from));
    else if (width & 15) for (let at = 0; at < width; at += 4) store<u32>(to + at, load<u32>(from + at));
    else for (let at = 0; at < width; at += 16) v128.store(to + at, v128.load(from + at));
  }
}

export const MOST_IN_RING = 252;

/** One vertex's triangles, in no order. Each runs from the vertex to its `nexts` and then its `lasts`. */
@unmanaged
export class Ring {
  vertex: i32;
  size: i32;
  /** On a rim there is one more neighbour than triangles, and it ends `nexts`. */
  neighborCount: i32;
  corners: Integers;
  nexts: Integers;
  lasts: Integers;
  isPinned: bool;

  @inline
  get isOnRim(): bool {
    return this.neighborCount !== this.size;
  }
}

function reserveRing(): Ring {
  const ring = changetype<Ring>(reserve<i32>(8));
  ring.corners = reserve<i32>(MOST_IN_RING + 8);
  ring.nexts = reserve<i32>(MOST_IN_RING + 8);
  ring.lasts = reserve<i32>(MOST_IN_RING + 8);
  return ring;
}

/** The rings of an edge's two ends. */
export const near = reserveRing();
export const far = reserveRing();

/** Fills a ring. False if a neighbour lies outside the vertices from `start` up to `end`, or there are too many. */
export function gatherRing(fans: Fans, vertex: i32, ring: Ring, start: i32, end: i32): bool {
  const triangles = fans.mesh.triangles;
  const links = fans.links;
  const nexts = ring.nexts;
  const lasts = ring.lasts;
  const corners = ring.corners;
  let size = 0;
  let unpaired = 0;
  // Below `start` the differences wrap round.
  let furthest: u32 = 0;
  for (let corner = fans.heads[vertex]; corner >= 0 && size < MOST_IN_RING; corner = links[slotOfCorner(corner)]) {
    const triangle = triangles.from(3 * (corner >> 2));
    if (triangle[0] < 0) continue;
    const turn = 2 * (corner & 3);
    const next = triangle[(9 >> turn) & 3];
    const last = triangle[(18 >> turn) & 3];
    corners[size] = corner;
    nexts[size] = next;
    lasts[size++] = last;
    unpaired ^= next ^ last;
    furthest = max<u32>(furthest, next - start);
  }
  ring.vertex = vertex;
  ring.size = size;
  ring.isPinned = isPinned(fans.mesh, vertex);
  nexts.setLanes(size, i32x4.splat(-1));
  let count = size;
  for (let index = 0; unpaired !== 0 && index < size && count === size; index++) {
    if (countIn(nexts, size, lasts[index]) === 0) nexts[count++] = lasts[index];
  }
  if (count > size) furthest = max<u32>(furthest, nexts[size] - start);
  nexts[size + 4] = -1;
  lasts.setLanes(size, i32x4.splat(-1));
  ring.neighborCount = count;
  return furthest < u32(end - start) && size < MOST_IN_RING;
}

/** How often a vertex is among the first `count` of a ring's list. */
export function countIn(list: Integers, count: i32, vertex: i32): i32 {
  let found = 0;
  for (let index = 0; index < count; index += 4) {
    found += popcnt(i32x4.bitmask(i32x4.eq(list.lanes(index), i32x4.splat(vertex))));
  }
  return found;
}

/** How many triangles lie on the edge from a ring's vertex to another. */
export function trianglesOnEdge(ring: Ring, other: i32): i32 {
  let count = 0;
  for (let index = 0; index < ring.size; index++)
    count += i32(ring.nexts[index] === other) + i32(ring.lasts[index] === other);
  return count;
}

/** The link condition (Dey, Edelsbrunner, Guha and Nekhayev 1999) for the edge between `near` and `far`. */
export function keepsTopology(): bool {
  if (near.isPinned || far.isPinned) return false;
  const onEdge = trianglesOnEdge(near, far.vertex);
  let shared = 0;
  for (let index = 0; index < far.neighborCount; index++)
    shared += countIn(near.nexts, near.neighborCount, far.nexts[index]);
  if (onEdge === 0 || shared !== onEdge) return false;
  // A lone triangle is as small as a part gets, and so is a tetrahedron. An edge from rim to rim would be pinched.
  const others = near.size + far.size - 2 * onEdge;
  if (onEdge === 1) return others > 0;
  return near.isOnRim || far.isOnRim ? !(near.isOnRim && far.isOnRim) : others > 2;
}

export function isOnEdge(ring: Ring, index: i32, other: i32): bool {
  return bool(i32(ring.nexts[index] === other) | i32(ring.lasts[index] === other));
}

/** Joins `near`'s vertex to `far`'s, and returns how many triangles went. */
export function joinRings(fans: Fans): i32 {
  const triangles = fans.mesh.triangles;
  let head = -1;
  for (let index = 0; index < far.size; index++) {
    if (isOnEdge(far, index, near.vertex)) continue;
    fans.links[slotOfCorner(far.corners[index])] = head;
    head = far.corners[index];
  }
  let gone = 0;
  for (let index = 0; index < near.size; index++) {
    const corner = near.corners[index];
    if (isOnEdge(near, index, far.vertex)) {
      triangles[3 * (corner >> 2)] = -1;
      gone++;
      continue;
    }
    triangles[slotOfCorner(corner)] = far.vertex;
    fans.links[slotOfCorner(corner)] = head;
    head = corner;
  }
  fans.heads[far.vertex] = head;
  fans.heads[near.vertex] = -1;
  return gone;
}

/** Gives a corner to another vertex. */
function moveCorner(fans: Fans, corner: i32, vertex: i32): void {
  const slot = slotOfCorner(corner);
  let link = fans.heads.from(fans.mesh.triangles[slot]);
  while (link[0] !== corner) link = fans.links.from(slotOfCorner(link[0]));
  link[0] = fans.links[slot];
  fans.links[slot] = fans.heads[vertex];
  fans.heads[vertex] = corner;
  fans.mesh.triangles[slot] = vertex;
}

/** Turns the edge between two of `near`'s triangles: the one that starts along it, and the twin that ends along it. */
export function flipEdge(fans: Fans, index: i32, twin: i32): void {
  const corner = near.corners[index];
  moveCorner(fans, (corner & ~3) | (((corner & 3) + 1) % 3), near.nexts[twin]);
  moveCorner(fans, near.corners[twin], near.lasts[index]);
}
