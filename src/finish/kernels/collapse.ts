// One pass of simplification: each vertex in turn gives itself to the later neighbour that costs least, if that is under
// the pass's threshold. No vertex is in two collapses of one pass, so a pass can be taken back and played again in part.

import { Bytes, Doubles, Floats, Integers, Optional, reserve } from "../../compute/kernels/memory";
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
  plus,
  squaredDistance,
} from "../../compute/kernels/vector";
import {
  Fans,
  far,
  gatherRing,
  isOnEdge,
  joinRings,
  keepsTopology,
  MOST_IN_RING,
  near,
  Ring,
} from "../../mesh/kernels/fans";
import { Mesh, normalOf, storeTriple, vertexOf } from "../../mesh/kernels/mesh";
import { Bound, keepsBound, reseatWitnesses } from "./deviation";
import { addQuadric, joinedError, joinedPlace, joinedWeight } from "./quadrics";

@unmanaged
export class Collapsing {
  fans: Fans;
  quadrics: Doubles;
  /** For each vertex: the cost up to which its edges were refused; */
  floors: Floats;
  /** what it did in this pass; */
  states: Bytes;
  /** and, if it was removed, the vertex that took it. */
  partners: Integers;
  /** Not 0 for the vertices of triangles that crossed from the start. */
  excused: Bytes;
  bound: Optional<Bound>;
  threshold: f32;
  /** The cosine of the most that a triangle may turn. */
  agreement: f32;
  /** How many triangles may go for each vertex of a region, and how many have gone. */
  allowance: f32;
  excess: i32;
  removed: i32;
  /** Whether only the collapses in `partners` are made. */
  isReplay: bool;
}

export const WAITING: u8 = 0;
export const SEEN: u8 = 1;
export const KEPT: u8 = 2;
const REMOVED: u8 = 3;

/** The cost of joining each of `near`'s neighbours, and where. */
const costs = reserve<f32>(MOST_IN_RING + 1);
const places = reserve<v128>(MOST_IN_RING + 1);

/** Under a bound, the cost is the mean squared distance, and an edge whose mean is over this share of it is not tried. */
const HOPELESS: f32 = 0.8;

function priceEdges(collapsing: Collapsing, only: i32): void {
  const mesh = collapsing.fans.mesh;
  const vertex = near.vertex;
  const own = collapsing.quadrics.from(10 * vertex);
  const bound = collapsing.bound;
  for (let index = 0; index < near.neighborCount; index++) {
    const other = near.nexts[index];
    costs[index] = HUGE;
    if (other < vertex || collapsing.states[other] >= KEPT || (only >= 0 && other !== only)) continue;
    const error = joinedError(own, collapsing.quadrics.from(10 * other), vertexOf(mesh, vertex), vertexOf(mesh, other));
    // The root keeps the costs of very small triangles within single precision.
    const cost = f32(sqrt<f64>(bound ? error / joinedWeight : error));
    if (cost > collapsing.floors[vertex] && (!bound || cost < HOPELESS * bound.distance)) costs[index] = cost;
    places[index] = joinedPlace;
  }
}

function cheapest(): i32 {
  let best = 0;
  for (let index = 1; index < near.neighborCount; index++) best = select<i32>(index, best, costs[index] < costs[best]);
  return best;
}

/** The least cost at each of an even sample of the vertices. */
export function sampleCosts(collapsing: Collapsing, count: i32, found: Floats): void {
  const mesh = collapsing.fans.mesh;
  for (let index = 0; index < count; index++) {
    const corner = i32((i64(index) * mesh.triangleCount * 3) / count);
    const isSound = gatherRing(collapsing.fans, mesh.triangles[corner], near, 0, mesh.vertexCount);
    if (isSound) priceEdges(collapsing, -1);
    found[index] = isSound ? costs[cheapest()] : HUGE;
  }
}

/** A triangle may not become narrower than this share of its length, unless it was. */
const NARROWEST: f32 = 0.004;

/** The cosine of a turn so slight that it counts as none. */
const GENTLE: f32 = 0.97;

/** The cosine of the most that a ring's triangles turn if its vertex moves, or −2 if one would fold or vanish. */
export function turnOf(mesh: Mesh, ring: Ring, other: i32, place: v128, agreement: f32): f32 {
  const old = vertexOf(mesh, ring.vertex);
  let least: f32 = 1;
  for (let index = 0; index < ring.size; index++) {
    if (isOnEdge(ring, index, other)) continue;
    const next = vertexOf(mesh, ring.nexts[index]);
    const last = vertexOf(mesh, ring.lasts[index]);
    const before = cross(minus(next, old), minus(last, old));
    const after = cross(minus(next, place), minus(last, place));
    const squared = greater(squaredDistance(next, place), squaredDistance(last, place));
    // In double precision, since these are eighth powers of lengths.
    const along: f64 = dot(before, after);
    const own: f64 = dot(after, after);
    if (
      along * abs<f64>(along) > f64(GENTLE * GENTLE) * own * dot(before, before) &&
      own > f64(NARROWEST * NARROWEST * squared) * squared
    )
      continue;
    const oldSize = magnitude(before);
    const size = magnitude(after);
    if (size <= NARROWEST * squared && size <= oldSize && agreement > 0) return -2;
    const turn = oldSize > 0 ? dot(before, after) / (oldSize * size + 1e-37) : 1;
    least = lesser(least, turn);
    if (turn > 0.95) continue;
    // Small turns could add up to a fold, so a triangle may not be turned away from its corners' normals either.
    const outward = plus(
      normalOf(mesh, ring.vertex),
      plus(normalOf(mesh, ring.nexts[index]), normalOf(mesh, ring.lasts[index])),
    );
    const facing = dot(after, outward) / (3 * size + 1e-37);
    if (facing < lesser(agreement, dot(before, outward) / (3 * oldSize + 1e-37)) && agreement > -1) return -2;
  }
  return least;
}

function mayJoin(collapsing: Collapsing, place: v128): bool {
  if (!keepsTopology()) return false;
  const mesh = collapsing.fans.mesh;
  const agreement = collapsing.agreement;
  const turn = lesser(
    turnOf(mesh, near, far.vertex, place, agreement),
    turnOf(mesh, far, near.vertex, place, agreement),
  );
  return turn >= agreement && (!collapsing.bound || keepsBound(mesh, collapsing.bound, place, turn > GENTLE));
}

/** Returns how many triangles went, or −1 if the vertex must wait for a sweep of the whole mesh. */
function collapseVertex(collapsing: Collapsing, vertex: i32, start: i32, end: i32): i32 {
  const fans = collapsing.fans;
  if (!gatherRing(fans, vertex, near, start, end)) return -1;
  priceEdges(collapsing, collapsing.isReplay ? collapsing.partners[vertex] : -1);
  for (let best = cheapest(); costs[best] <= collapsing.threshold; best = cheapest()) {
    const other = near.nexts[best];
    if (!gatherRing(fans, other, far, start, end)) return -1;
    if (mayJoin(collapsing, places[best])) {
      if (collapsing.bound) reseatWitnesses(collapsing.bound);
      storeTriple(fans.mesh.positions, other, places[best]);
      collapsing.partners[vertex] = other;
      collapsing.states[vertex] = REMOVED;
      collapsing.states[other] = KEPT;
      return joinRings(fans);
    }
    collapsing.floors[vertex] = costs[best];
    costs[best] = HUGE;
  }
  collapsing.states[vertex] = SEEN;
  return 0;
}

/** How many triangles may go from a region in this pass. */
export function quotaOf(collapsing: Collapsing, start: i32, end: i32): i32 {
  if (end - start === collapsing.fans.mesh.vertexCount) return collapsing.excess - collapsing.removed;
  let live = 0;
  for (let vertex = start; vertex < end; vertex++) live += i32(collapsing.fans.heads[vertex] >= 0);
  return i32(collapsing.allowance * f32(live)) - 2;
}

export function collapseEdges(start: i32, end: i32, collapsing: Collapsing): void {
  const heads = collapsing.fans.heads;
  const states = collapsing.states;
  const quota = quotaOf(collapsing, start, end);
  let removed = 0;
  for (let vertex = start; vertex < end && removed < quota; vertex++) {
    if (states[vertex] !== WAITING || heads[vertex] < 0 || (collapsing.isReplay && collapsing.partners[vertex] < 0))
      continue;
    removed += max(collapseVertex(collapsing, vertex, start, end), 0);
  }
  atomic.add<i32>(changetype<usize>(collapsing) + offsetof<Collapsing>("removed"), removed);
}

/** Leaves in `partners` the pass's collapses that touch no marked vertex, and returns how many others there were. */
export function vetoCollapses(collapsing: Collapsing, marks: Bytes, before: Floats): i32 {
  let vetoed = 0;
  for (let vertex = 0; vertex < collapsing.fans.mesh.vertexCount; vertex++) {
    const other = collapsing.partners[vertex];
    const isRemoved = collapsing.states[vertex] === REMOVED;
    if (isRemoved && !marks[other]) continue;
    collapsing.partners[vertex] = -1;
    if (!isRemoved) continue;
    const quadrics = collapsing.quadrics;
    const error = joinedError(
      quadrics.from(10 * vertex),
      quadrics.from(10 * other),
      before.lanes(3 * vertex),
      before.lanes(3 * other),
    );
    collapsing.floors[vertex] = f32(sqrt<f64>(collapsing.bound ? error / joinedWeight : error));
    vetoed++;
  }
  return vetoed;
}

/** Gives each vertex that took another its quadric, and the normal that their edge has nearest to its new place. */
export function settleCollapses(start: i32, end: i32, collapsing: Collapsing, before: Floats): void {
  const mesh = collapsing.fans.mesh;
  for (let vertex = start; vertex < end; vertex++) {
    if (collapsing.states[vertex] !== REMOVED) continue;
    const other = collapsing.partners[vertex];
    addQuadric(collapsing.quadrics, other, vertex);
    collapsing.excused[other] = collapsing.excused[other] | collapsing.excused[vertex];
    collapsing.floors[other] = 0;
    const from = before.lanes(3 * other);
    const edge = minus(vertexOf(mesh, vertex), from);
    const share = clamped(dot(minus(vertexOf(mesh, other), from), edge) / (dot(edge, edge) + 1e-37), 0, 1);
    const normal = mixed(normalOf(mesh, other), normalOf(mesh, vertex), share);
    if (dot(normal, normal) > 1e-6) storeTriple(mesh.normals, other, normalized(normal));
  }
}
