import type { Frame } from "../cloud/frame.ts";
import { powerOfTwoNear } from "../cloud/frame.ts";
import type { Mesh as MeshRecord } from "../compute/generated.ts";
import type { Scope } from "../compute/scope.ts";
import { Floats, Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT } from "../compute/workspace.ts";
import type { Mesh } from "./mesh.ts";

/** A mesh in the kernels' memory, in a frame. Its spans may have room beyond its counts. */
export type HeapMesh = MeshRecord & {
  frame: Frame;
  /** How many connected parts it has, if they have been counted. */
  parts?: number;
};

/** Every mesh has room for this many more vertices and triangles, for small repairs. */
export const SPARE_ROOM = 4096;

export function allocateMesh(scope: Scope, frame: Frame, vertexCount: number, triangleCount: number): HeapMesh {
  const [positions, normals] = [0, 1].map(() => scope.allocate(Floats, 3 * (vertexCount + SPARE_ROOM)));
  const triangles = scope.allocate(Integers, 3 * (triangleCount + SPARE_ROOM));
  return Object.assign(scope.record("Mesh", { vertexCount, triangleCount, pinned: 0, positions, normals, triangles }), {
    frame,
  });
}

export async function uploadMesh(work: Workspace, mesh: Mesh): Promise<HeapMesh> {
  const { positions, normals, triangles } = mesh;
  let size = 0;
  for (let at = 0; at < positions.length; at += 1 + (positions.length >> 10))
    size = Math.max(size, Math.abs(positions[at]));
  const frame = { origin: mesh.origin, scale: powerOfTwoNear(size) };
  const copy = allocateMesh(work, frame, positions.length / 3, triangles.length / 3);
  copy.positions.view.set(positions);
  copy.normals.view.set(normals);
  copy.triangles.viewAs(Uint32Array).set(triangles);
  await work.each("scaleTriples", copy.vertexCount, LIGHT, copy.positions, 1 / frame.scale);
  return copy;
}

/** The mesh in the cloud's units, as views of the kernels' memory. The heap mesh is of no further use, but must live on. */
export async function exposeMesh(work: Workspace, mesh: HeapMesh): Promise<Mesh> {
  await work.each("scaleTriples", mesh.vertexCount, LIGHT, mesh.positions, mesh.frame.scale);
  return {
    origin: mesh.frame.origin,
    positions: mesh.positions.view.subarray(0, 3 * mesh.vertexCount),
    normals: mesh.normals.view.subarray(0, 3 * mesh.vertexCount),
    triangles: mesh.triangles.viewAs(Uint32Array).subarray(0, 3 * mesh.triangleCount),
  };
}

/** Moves the mesh out of the heap, and consumes it. */
export function downloadMesh(outer: Workspace, mesh: HeapMesh): Promise<Mesh> {
  return outer.scoped(async (work) => copyMesh(await exposeMesh(work, work.consume(mesh))));
}

/** The same mesh in arrays of its own. */
export function copyMesh(mesh: Mesh): Mesh {
  return {
    ...mesh,
    positions: mesh.positions.slice(),
    normals: mesh.normals.slice(),
    triangles: mesh.triangles.slice(),
  };
}

/** Numbers the mesh's connected parts, and labels each vertex with its own. */
export async function labelParts(work: Workspace, mesh: HeapMesh): Promise<{ labels: Integers; parts: number }> {
  const labels = work.allocate(Integers, mesh.vertexCount);
  await work.each("startSets", mesh.vertexCount, LIGHT, labels);
  await work.each("joinTriangles", mesh.triangleCount, LIGHT, mesh, labels);
  return { labels, parts: work.kernels.numberSets(mesh.vertexCount, labels) };
}
