import type { Frame } from "../cloud/frame.ts";
import type { Scope } from "../compute/scope.ts";
import { allocateMesh, type HeapMesh } from "../mesh/heap-mesh.ts";

/** A part of a mesh as plain arrays, in the frame's units. */
export interface Sheet {
  positions: Float32Array;
  normals: Float32Array;
  triangles: Uint32Array;
  /** So many of its last vertices are in another sheet too. */
  pinned: number;
  colors?: Uint8Array;
}

/** Views of a mesh in the kernels' memory. */
export function sheetOf({ positions, normals, triangles, vertexCount, triangleCount, pinned }: HeapMesh): Sheet {
  return {
    positions: positions.view.subarray(0, 3 * vertexCount),
    normals: normals.view.subarray(0, 3 * vertexCount),
    triangles: triangles.viewAs(Uint32Array).subarray(0, 3 * triangleCount),
    pinned,
  };
}

export function uploadSheet(scope: Scope, frame: Frame, { positions, normals, triangles, pinned }: Sheet): HeapMesh {
  const mesh = allocateMesh(scope, frame, positions.length / 3, triangles.length / 3);
  mesh.positions.view.set(positions);
  mesh.normals.view.set(normals);
  mesh.triangles.viewAs(Uint32Array).set(triangles);
  mesh.pinned = pinned;
  return mesh;
}

/** Positions in the cloud's coordinates. */
export function outOfFrame({ origin, scale }: Frame, positions: Float32Array): Float64Array {
  const placed = new Float64Array(positions.length);
  for (let at = 0; at < placed.length; at++) placed[at] = origin[at % 3] + scale * positions[at];
  return placed;
}
