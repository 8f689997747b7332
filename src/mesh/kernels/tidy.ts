// Collapses the edges that make slivers, and those that a flat face or a straight crease does not need. The vertices
// that stay are on the surface, so the loss can be told from the fans alone, and nothing is remembered.

import { Bytes, reserve } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  HUGE,
  lesser,
  magnitude,
  minus,
  mixed,
  normalized,
  plus,
  scaled,
  splat,
  squaredDistance,
} from "../../compute/kernels/vector";
import {
  countIn,
  Fans,
  far,
  flipEdge,
  gatherRing,
  isOnEdge,
  joinRings,
  keepsTopology,
  MOST_IN_RING,
  near,
  Ring,
  trianglesOnEdge,
} from "./fans";
import { isPinned, Mesh, normalOf, storeTriple, vertexOf } from "./mesh";

@unmanaged
export class Tidying {
  fans: Fans;
  /** Not 0 for each vertex on a crease. */
  creases: Bytes;
  /** For each vertex, the sweep that is to look at it next. */
  turns: Bytes;
  sweep: i32;
  /** Whether flat parts may lose vertices. */
  isThinned: bool;
  /** The usual cell, and a distance that is lost in the noise. */
  cell: f32;
  slack: f32;
}

/** Shapes are the squared sine of a triangle's least angle. From 20 degrees it is good. */
const GOOD: f32 = 0.117;
/** The faults of a poor triangle, and of one under 11 degrees. */
const POOR_FAULT: f32 = 0.18;
const SLIVER_FAULT: f32 = 0.45;
/** How far the surface may move, as a share of a cell: to drop a vertex, to mend a poor triangle, and to undo a fold. */
const FLAT: f32 = 0.003;
const MENDING: f32 = 0.06;
const UNFOLDING: f32 = 0.15;

function shapeOf(first: v128, second: v128, normal: v128): f32 {
  const a = dot(first, first);
  const b = dot(second, second);
  const c = squaredDistance(first, second);
  return dot(normal, normal) / (greater(a * b, c * greater(a, b)) + 1e-37);
}

/**
 * The cosine between a triangle's normal and the one that its corners expect. Those on a crease lean toward the other
 * face too, so they count only if there are no others, and then leniently. 2 if no corner is on a crease.
 */
function facingOf(tidying: Tidying, a: i32, b: i32, c: i32, normal: v128): f32 {
  const mesh = tidying.fans.mesh;
  const creases = tidying.creases;
  const onCreases = creases[a] + creases[b] + creases[c];
  if (onCreases === 0) return 2;
  let expected = scaled(normalOf(mesh, a), creases[a] ? 0.01 : 1);
  expected = plus(expected, scaled(normalOf(mesh, b), creases[b] ? 0.01 : 1));
  expected = plus(expected, scaled(normalOf(mesh, c), creases[c] ? 0.01 : 1));
  const cosine = dot(normalized(expected), normalized(normal));
  return onCreases === 3 ? lesser(1, cosine + 0.3) : cosine;
}

/** A triangle by a crease is folded if it faces its way by less than this cosine, and in line by more than that. */
const FOLDED: f32 = 0.5;
const IN_LINE: f32 = 0.9;

/** For each triangle of `near`: its normal, as long as twice its area. For each neighbour: how soon to try it. */
const faces = reserve<v128>(MOST_IN_RING);
const ranks = reserve<f32>(MOST_IN_RING + 1);

/** The sum of their faults. */
let faultsBefore: f32 = 0;

/** A triangle's fault is 0 if it is good, about 1 if it is a sliver, and this if it is folded. */
const FOLD: f32 = 8;

function faultOf(tidying: Tidying, a: i32, b: i32, c: i32, first: v128, second: v128, normal: v128): f32 {
  const lack = greater(1 - shapeOf(first, second, normal) / GOOD, 0);
  const creases = tidying.creases;
  return creases[a] | creases[b] | creases[c] && facingOf(tidying, a, b, c, normal) < FOLDED ? FOLD : lack * lack;
}

/** The sum of a ring's faults once its vertex has moved to join another. It is huge if a triangle would turn too far. */
function faultsAfter(tidying: Tidying, ring: Ring, other: i32, place: v128): f32 {
  const mesh = tidying.fans.mesh;
  const old = vertexOf(mesh, ring.vertex);
  let faults: f32 = 0;
  for (let index = 0; index < ring.size; index++) {
    if (isOnEdge(ring, index, other)) continue;
    const b = ring.nexts[index];
    const c = ring.lasts[index];
    const first = minus(vertexOf(mesh, b), place);
    const second = minus(vertexOf(mesh, c), place);
    const normal = cross(first, second);
    faults += faultOf(tidying, other, b, c, first, second, normal);
    const before = cross(minus(vertexOf(mesh, b), old), minus(vertexOf(mesh, c), old));
    const size = dot(normal, normal);
    const agreement = dot(normal, before);
    if (agreement * abs<f32>(agreement) > 0.85 * size * dot(before, before)) continue;
    // A sliver's own normal says little.
    const facing = dot(normal, normalOf(mesh, ring.vertex));
    const byCrease = facingOf(tidying, other, b, c, normal);
    if (byCrease > 1.5 ? facing * abs<f32>(facing) > 0.8 * size : byCrease > IN_LINE) continue;
    if (faultsBefore < FOLD || (byCrease > 1.5 && facing <= 0)) return HUGE;
    faults += 1;
  }
  return faults;
}

/** How far `near`'s triangles, and its rim, are from where its vertex would go. */
function lossOf(mesh: Mesh, step: v128, isStrict: bool): f32 {
  let swept: f32 = 0;
  let area: f32 = 1e-37;
  let most: f32 = 0;
  for (let index = 0; index < near.size; index++) {
    const volume = abs<f32>(dot(faces[index], step));
    const size = magnitude(faces[index]);
    swept += volume;
    area += size;
    if (isStrict) most = greater(most, (0.5 * volume) / (size + 1e-37));
  }
  for (let index = 0; near.isOnRim && index < near.neighborCount; index++) {
    if (trianglesOnEdge(near, near.nexts[index]) !== 1) continue;
    const along = normalized(minus(vertexOf(mesh, near.nexts[index]), vertexOf(mesh, near.vertex)));
    most = greater(most, 0.25 * magnitude(cross(along, step)));
  }
  return greater(swept / area, most);
}

/** Fills `faces`, `ranks` and `faultsBefore`, and returns the squared length of `near`'s longest edge. */
function surveyRing(tidying: Tidying): f32 {
  const mesh = tidying.fans.mesh;
  const creases = tidying.creases;
  const place = vertexOf(mesh, near.vertex);
  let longest: f32 = 0;
  faultsBefore = 0;
  for (let index = 0; index < near.neighborCount; index++) {
    const other = near.nexts[index];
    const first = minus(vertexOf(mesh, other), place);
    const isBarred = (creases[near.vertex] && !creases[other]) || (near.isOnRim && trianglesOnEdge(near, other) !== 1);
    ranks[index] = isBarred ? HUGE : dot(first, first);
    longest = greater(longest, dot(first, first));
    if (index === near.size) break;
    const second = minus(vertexOf(mesh, near.lasts[index]), place);
    const normal = cross(first, second);
    const fault = faultOf(tidying, near.vertex, other, near.lasts[index], first, second, normal);
    faces[index] = fault < FOLD ? normal : splat(0);
    faultsBefore += fault;
  }
  return longest;
}

function lookAgain(tidying: Tidying, vertex: i32): void {
  if (i32(tidying.turns[vertex]) !== tidying.sweep) tidying.turns[vertex] = u8(tidying.sweep + 1);
}

/** False if the vertex must wait for a sweep of the whole mesh. */
function tidyVertex(tidying: Tidying, vertex: i32, start: i32, end: i32): bool {
  const fans = tidying.fans;
  const mesh = fans.mesh;
  const creases = tidying.creases;
  if (!gatherRing(fans, vertex, near, start, end)) return false;
  const place = vertexOf(mesh, vertex);
  const longest = surveyRing(tidying);
  const isPoor = faultsBefore > POOR_FAULT;
  const isFolded = faultsBefore >= FOLD;
  if (!isPoor && !tidying.isThinned) return true;
  const scale = lesser(sqrt<f32>(longest), tidying.cell);
  for (let attempts = isFolded ? 8 : 3; attempts > 0; attempts--) {
    let best = 0;
    for (let index = 1; index < near.neighborCount; index++)
      best = select<i32>(index, best, ranks[index] < ranks[best]);
    const squared = ranks[best];
    if (squared === HUGE) break;
    ranks[best] = HUGE;
    const other = near.nexts[best];
    let target = vertexOf(mesh, other);
    const loss = lossOf(mesh, minus(target, place), creases[vertex] !== 0);
    const isFlat = tidying.isThinned && loss < greater(FLAT * scale, tidying.slack);
    const isMending = isFolded ? loss < UNFOLDING * scale : isPoor && loss < MENDING * scale && squared < 0.4 * longest;
    if (!isFlat && !isMending) continue;
    if (!gatherRing(fans, other, far, start, end)) return false;
    let normal = normalOf(mesh, other);
    const turn = minus(normalOf(mesh, vertex), normal);
    const isHalved =
      !isFlat && !isFolded && !creases[other] && !far.isOnRim && dot(turn, turn) < 0.1 && squared < 0.2 * longest;
    if (isHalved) {
      // The middle of the arc that the two normals describe.
      normal = normalized(plus(normal, normalOf(mesh, vertex)));
      target = plus(mixed(place, target, 0.5), scaled(normal, dot(minus(place, target), turn) / 8));
    }
    const faults = faultsAfter(tidying, near, other, target);
    if (faults > (isFolded ? faultsBefore - FOLD / 2 : isFlat ? faultsBefore + 0.02 : faultsBefore - 0.1)) continue;
    if ((isHalved && faultsAfter(tidying, far, vertex, target) > 3) || !keepsTopology()) continue;
    joinRings(fans);
    storeTriple(mesh.positions, other, target);
    storeTriple(mesh.normals, other, normal);
    for (let index = 0; (isFlat || faults > POOR_FAULT) && index < near.neighborCount; index++)
      lookAgain(tidying, near.nexts[index]);
    lookAgain(tidying, other);
    return true;
  }
  return faultsBefore < SLIVER_FAULT || flipSpoke(tidying, scale, start, end);
}

/** Turns the edge from `near`'s vertex whose two triangles gain most by it. False as for `tidyVertex`. */
function flipSpoke(tidying: Tidying, scale: f32, start: i32, end: i32): bool {
  const mesh = tidying.fans.mesh;
  const vertex = near.vertex;
  const place = vertexOf(mesh, vertex);
  let most: f32 = 0.2;
  let chosen = -1;
  let chosenTwin = -1;
  for (let index = 0; index < near.size && near.size > 3; index++) {
    const other = near.nexts[index];
    let twin = 0;
    while (twin < near.size && near.lasts[twin] !== other) twin++;
    if (twin === near.size) continue;
    const left = near.lasts[index];
    const right = near.nexts[twin];
    if (isPinned(mesh, left) && isPinned(mesh, right)) continue;
    const spoke = minus(vertexOf(mesh, other), place);
    const toLeft = minus(vertexOf(mesh, left), place);
    const toRight = minus(vertexOf(mesh, right), place);
    const before =
      faultOf(tidying, vertex, other, left, spoke, toLeft, cross(spoke, toLeft)) +
      faultOf(tidying, vertex, right, other, toRight, spoke, cross(toRight, spoke));
    if (before <= most) continue;
    const inner = cross(toRight, toLeft);
    const outer = cross(minus(toLeft, spoke), minus(toRight, spoke));
    const both = plus(inner, outer);
    // How far apart the old edge and the new one pass.
    if (abs<f32>(dot(inner, spoke)) > (before < FOLD ? MENDING / 2 : 2 * UNFOLDING) * scale * magnitude(both)) continue;
    if (dot(normalized(inner), normalized(outer)) < (before < FOLD ? 0.8 : -0.3)) continue;
    const after =
      faultOf(tidying, vertex, right, left, toRight, toLeft, inner) +
      faultOf(tidying, other, left, right, minus(toLeft, spoke), minus(toRight, spoke), outer);
    if (before - after <= most) continue;
    if (!gatherRing(tidying.fans, left, far, start, end)) return false;
    if (countIn(far.nexts, far.neighborCount, right) > 0) continue;
    most = before - after;
    chosen = index;
    chosenTwin = twin;
  }
  if (chosen < 0) return true;
  flipEdge(tidying.fans, chosen, chosenTwin);
  lookAgain(tidying, near.nexts[chosen]);
  lookAgain(tidying, near.lasts[chosen]);
  lookAgain(tidying, near.nexts[chosenTwin]);
  return true;
}

export function tidyVertices(start: i32, end: i32, tidying: Tidying): void {
  const turns = tidying.turns;
  const sweep = tidying.sweep;
  for (let vertex = start; vertex < end; vertex++) {
    const due = i8x16.bitmask(i8x16.eq(turns.lanes(vertex), i8x16.splat(i8(sweep))));
    vertex += ctz(due | 0x8000);
    if (due !== 0 && vertex < end && tidyVertex(tidying, vertex, start, end)) turns[vertex] = 0;
  }
}
