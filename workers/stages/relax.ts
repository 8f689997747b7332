import type { Address } from "../../src/simd/heap.ts";
import type { HeapMesh } from "./heap-mesh.ts";
import type { Marched } from "./march.ts";
import type { Workspace } from "./workspace.ts";

/** A vertex where the finest balls weigh less than this lies in a filled hole. */
const FILLED_WEIGHT = 0.03;
const PASSES = 16;

/** Smooths the creases that the handover between levels can leave in a filled hole. */
export function fairHoles(work: Workspace, { mesh, supports }: Marched): void {
  smoothVertices(work, mesh, supports, FILLED_WEIGHT);
}

/** Smooths the positions and normals of the vertices whose key is below a limit. */
export function smoothVertices(work: Workspace, mesh: HeapMesh, keys: Address, limit: number): void {
  const { rings, loose } = findRings(work, mesh, keys, 0, limit);
  work.kernels.relax(rings, loose, mesh.positions, 3, PASSES, 0);
  work.kernels.relax(rings, loose, mesh.normals, 3, PASSES, 0);
  work.kernels.renormalize(rings, loose, mesh.normals);
  work.free(rings);
}

/** The neighbours of each vertex whose key is from `low` up to `high`. */
export function findRings(
  work: Workspace,
  mesh: HeapMesh,
  keys: Address,
  low: number,
  high: number,
): { rings: Address; loose: number } {
  const numbers = work.allocate(4 * mesh.vertexCount);
  const loose = work.kernels.listLoose(mesh.record, keys, low, high, numbers);
  const rings = work.zeroed(48 * loose);
  work.kernels.findRings(mesh.record, numbers, rings);
  work.free(numbers);
  return { rings, loose };
}
