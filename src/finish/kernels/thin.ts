// The first passes of a deep simplification, at a quarter of the cost of the last ones. A vertex goes to its nearest
// neighbour that suits its own quadric. Nothing moves, since later passes will place the vertices that are left.

import { Floats, reserve } from "../../compute/kernels/memory";
import { HUGE, lesser, squaredDistance } from "../../compute/kernels/vector";
import { far, gatherRing, joinRings, keepsTopology, MOST_IN_RING, near } from "../../mesh/kernels/fans";
import { vertexOf } from "../../mesh/kernels/mesh";
import { Collapsing, KEPT, quotaOf, SEEN, turnOf, WAITING } from "./collapse";
import { addQuadric, errorAt } from "./quadrics";

/** The most triangles round a vertex, and the cosine of the most that one may turn. */
const MOST_ROUND = 11;
const AGREEMENT: f32 = 0.7;
const MOST_ATTEMPTS = 3;

const squares = reserve<f32>(MOST_IN_RING + 1);

/** As `sampleCosts`, for `thinVertices`. */
export function sampleMoves(collapsing: Collapsing, count: i32, found: Floats): void {
  const mesh = collapsing.fans.mesh;
  for (let index = 0; index < count; index++) {
    const vertex = mesh.triangles[i32((i64(index) * mesh.triangleCount * 3) / count)];
    const isSound = gatherRing(collapsing.fans, vertex, near, 0, mesh.vertexCount);
    let least = HUGE;
    for (let other = 0; isSound && other < near.neighborCount; other++) {
      const error = errorAt(
        collapsing.quadrics.from(10 * vertex),
        vertexOf(mesh, vertex),
        vertexOf(mesh, near.nexts[other]),
      );
      least = lesser(least, f32(sqrt<f64>(error)));
    }
    found[index] = least;
  }
}

/** Returns how many triangles went. A vertex on a region's border is left waiting. */
function thinVertex(collapsing: Collapsing, vertex: i32, start: i32, end: i32): i32 {
  const fans = collapsing.fans;
  const mesh = fans.mesh;
  if (!gatherRing(fans, vertex, near, start, end)) return 0;
  const place = vertexOf(mesh, vertex);
  const quadric = collapsing.quadrics.from(10 * vertex);
  const most = f64(collapsing.threshold) * collapsing.threshold;
  const count = near.neighborCount;
  for (let index = 0; index < count; index++)
    squares[index] = squaredDistance(place, vertexOf(mesh, near.nexts[index]));
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    // A key is a squared length with the neighbour's place in the ring as its lowest bits.
    let key = i32.MAX_VALUE;
    for (let index = 0; index < count; index++) key = min(key, (reinterpret<i32>(squares[index]) & ~255) | index);
    if (squares[key & 255] === HUGE) break;
    squares[key & 255] = HUGE;
    const other = near.nexts[key & 255];
    const target = vertexOf(mesh, other);
    if (errorAt(quadric, place, target) > most || turnOf(mesh, near, other, target, AGREEMENT) < AGREEMENT) continue;
    if (!gatherRing(fans, other, far, start, end)) return 0;
    if (near.size + far.size - 4 > max(MOST_ROUND, far.size) || !keepsTopology()) continue;
    addQuadric(collapsing.quadrics, other, vertex);
    collapsing.states[other] = KEPT;
    return joinRings(fans);
  }
  collapsing.states[vertex] = SEEN;
  return 0;
}

export function thinVertices(start: i32, end: i32, collapsing: Collapsing): void {
  const heads = collapsing.fans.heads;
  const states = collapsing.states;
  const quota = quotaOf(collapsing, start, end);
  let removed = 0;
  for (let vertex = start; vertex < end && removed < quota; vertex++) {
    if (states[vertex] === WAITING && heads[vertex] >= 0) removed += thinVertex(collapsing, vertex, start, end);
  }
  atomic.add<i32>(changetype<usize>(collapsing) + offsetof<Collapsing>("removed"), removed);
}
