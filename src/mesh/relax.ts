import type { Floats } from "../compute/span.ts";
import { Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { HeapMesh } from "./heap-mesh.ts";

const PASSES = 16;

/** Smooths the positions and normals of the vertices whose key is below a limit. */
export function smoothVertices(outer: Workspace, mesh: HeapMesh, keys: Floats, limit: number): void {
  outer.briefly((work) => {
    const { rings, loose } = findRings(work, mesh, keys, 0, limit);
    work.kernels.relax(rings, loose, mesh.positions, 3, PASSES, false);
    work.kernels.relax(rings, loose, mesh.normals, 3, PASSES, false);
    work.kernels.renormalize(rings, loose, mesh.normals);
  });
}

/** The neighbours of each vertex whose key is from `low` up to `high`. */
export function findRings(
  outer: Workspace,
  mesh: HeapMesh,
  keys: Floats,
  low: number,
  high: number,
): { rings: Integers; loose: number } {
  return outer.briefly((work) => {
    const numbers = work.allocate(Integers, mesh.vertexCount);
    const loose = work.kernels.listLoose(mesh, keys, low, high, numbers);
    const rings = work.zeroed(Integers, 12 * loose);
    work.kernels.findRings(mesh, numbers, rings);
    return { rings, loose };
  });
}
