import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Address } from "../../src/simd/heap.ts";
import { type Frame, powerOfTwoNear } from "../../src/spatial/frame.ts";
import { LIGHT, type Workspace } from "./workspace.ts";

/** A mesh in the kernels' memory, in a frame. */
export interface HeapMesh {
  record: Address;
  frame: Frame;
  vertexCount: number;
  triangleCount: number;
  positions: Address;
  normals: Address;
  triangles: Address;
  /** How many connected parts it has, if they have been counted. */
  parts?: number;
}

/** Every mesh has room for this many more vertices and triangles, for small repairs. */
export const SPARE_ROOM = 4096;

export function allocateMesh(work: Workspace, frame: Frame, vertexCount: number, triangleCount: number): HeapMesh {
  const [positions, normals, triangles] = [vertexCount, vertexCount, triangleCount].map((count) =>
    work.allocate(12 * (count + SPARE_ROOM)),
  );
  const record = work.record(vertexCount, triangleCount, positions, normals, triangles);
  return { record, frame, vertexCount, triangleCount, positions, normals, triangles };
}

export function freeMesh(work: Workspace, mesh: HeapMesh): void {
  work.free(mesh.record, mesh.positions, mesh.normals, mesh.triangles);
}

export async function uploadMesh(work: Workspace, mesh: Mesh): Promise<HeapMesh> {
  const { positions, normals, triangles } = mesh;
  let size = 0;
  for (let at = 0; at < positions.length; at += 1 + (positions.length >> 10))
    size = Math.max(size, Math.abs(positions[at]));
  const frame = { origin: mesh.origin, scale: powerOfTwoNear(size) };
  const copy = allocateMesh(work, frame, positions.length / 3, triangles.length / 3);
  work.floats(copy.positions, positions.length).set(positions);
  work.floats(copy.normals, normals.length).set(normals);
  work.view(Uint32Array, copy.triangles, triangles.length).set(triangles);
  await work.each("scaleTriples", copy.vertexCount, LIGHT, copy.positions, 1 / frame.scale);
  return copy;
}

/** The mesh in the cloud's units, as views of the kernels' memory. It ends the mesh in the heap, but does not free it. */
export async function exposeMesh(work: Workspace, mesh: HeapMesh): Promise<Mesh> {
  await work.each("scaleTriples", mesh.vertexCount, LIGHT, mesh.positions, mesh.frame.scale);
  return {
    origin: mesh.frame.origin,
    positions: work.floats(mesh.positions, 3 * mesh.vertexCount),
    normals: work.floats(mesh.normals, 3 * mesh.vertexCount),
    triangles: work.view(Uint32Array, mesh.triangles, 3 * mesh.triangleCount),
  };
}

/** Moves the mesh out of the heap. */
export async function downloadMesh(work: Workspace, mesh: HeapMesh): Promise<Mesh> {
  const { origin, positions, normals, triangles } = await exposeMesh(work, mesh);
  const copy = { origin, positions: positions.slice(), normals: normals.slice(), triangles: triangles.slice() };
  freeMesh(work, mesh);
  return copy;
}
