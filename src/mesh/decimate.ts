import type { Mesh } from "./mesh.ts";

/** Reduces a mesh to at most `triangles` triangles. */
export async function decimate(mesh: Mesh, triangles: number): Promise<Mesh> {
  if (mesh.triangles.length <= 3 * triangles) return mesh;
  const { MeshoptSimplifier } = await import("meshoptimizer/simplifier");
  await MeshoptSimplifier.ready;
  const [indices] = MeshoptSimplifier.simplify(mesh.triangles, mesh.positions, 3, 3 * triangles, 1);
  return withTriangles(mesh, indices);
}

/** The mesh with other triangles, and only the vertices that they use. */
function withTriangles(mesh: Mesh, triangles: Uint32Array): Mesh {
  const renumbered = new Int32Array(mesh.positions.length / 3).fill(-1);
  const kept: number[] = [];
  for (const vertex of triangles) if (renumbered[vertex] < 0) renumbered[vertex] = kept.push(vertex) - 1;
  const from = (values: Float32Array | Uint8Array) => (_: number, at: number) =>
    values[3 * kept[Math.floor(at / 3)] + (at % 3)];
  return {
    origin: mesh.origin,
    positions: new Float32Array(3 * kept.length).map(from(mesh.positions)),
    normals: new Float32Array(3 * kept.length).map(from(mesh.normals)),
    triangles: triangles.map((vertex) => renumbered[vertex]),
    ...(mesh.colors && { colors: new Uint8Array(3 * kept.length).map(from(mesh.colors)) }),
  };
}
