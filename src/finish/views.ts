// Passes a mesh between the kernels and TypeScript, and leaves it in its frame.

import type { Frame } from "../cloud/frame.ts";
import type { Scope } from "../compute/scope.ts";
import { allocateMesh, type HeapMesh } from "../mesh/heap-mesh.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** Good only as long as the heap mesh is. */
export function viewOf(mesh: HeapMesh): Mesh {
  return {
    origin: [0, 0, 0],
    positions: mesh.positions.view.subarray(0, 3 * mesh.vertexCount),
    normals: mesh.normals.view.subarray(0, 3 * mesh.vertexCount),
    triangles: mesh.triangles.viewAs(Uint32Array).subarray(0, 3 * mesh.triangleCount),
  };
}

export function heapMeshOf(scope: Scope, frame: Frame, mesh: Omit<Mesh, "origin">): HeapMesh {
  const copy = allocateMesh(scope, frame, mesh.positions.length / 3, mesh.triangles.length / 3);
  copy.positions.view.set(mesh.positions);
  copy.normals.view.set(mesh.normals);
  copy.triangles.viewAs(Uint32Array).set(mesh.triangles);
  return copy;
}
