import type { Floats } from "../compute/span.ts";
import { Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { HeapMesh } from "./heap-mesh.ts";
import { allocateMesh } from "./heap-mesh.ts";

/** The part of a mesh where a number given at its vertices is negative. It consumes the mesh. */
export function clipMesh(outer: Workspace, mesh: HeapMesh, depths: Floats): HeapMesh {
  return outer.briefly((work) => {
    work.consume([mesh, depths]);
    const cut = work.kernels.countCut(mesh, depths);
    const slots = 2 ** Math.ceil(Math.log2(3 * cut + 1));
    const [numbers, table] = [work.allocate(Integers, mesh.vertexCount), work.zeroed(Integers, 3 * slots)];
    const clipped = allocateMesh(work, mesh.frame, mesh.vertexCount + 2 * cut, mesh.triangleCount + cut);
    work.kernels.clipMesh(mesh, depths, numbers, table, slots, clipped);
    return clipped;
  });
}
