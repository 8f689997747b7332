import { Floats, Integers } from "../../compute/kernels/memory";
import { withSpare } from "../../compute/kernels/vector";

@unmanaged
export class Mesh {
  vertexCount: i32;
  triangleCount: i32;
  /** So many of the last vertices are shared with another mesh. They are never moved, dropped or joined by a new edge. */
  pinned: i32;
  /** Three numbers for each vertex or triangle. */
  positions: Floats;
  normals: Floats;
  triangles: Integers;
}

export function isPinned(mesh: Mesh, vertex: i32): bool {
  return vertex >= mesh.vertexCount - mesh.pinned;
}

export function vertexOf(mesh: Mesh, vertex: i32): v128 {
  return withSpare(mesh.positions.lanes(3 * vertex), 0);
}

export function normalOf(mesh: Mesh, vertex: i32): v128 {
  return withSpare(mesh.normals.lanes(3 * vertex), 0);
}

export function storeTriple(triples: Floats, index: i32, value: v128): void {
  v128.store64_lane(triples.address(3 * index), value, 0);
  v128.store32_lane(triples.address(3 * index + 2), value, 2);
}

export function scaleTriples(start: i32, end: i32, triples: Floats, factor: f32): void {
  for (let index = 3 * start; index < 3 * end; index++) triples[index] *= factor;
}
