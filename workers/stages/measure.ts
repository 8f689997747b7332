import type { MeshMeasures, Report } from "../../src/report.ts";
import { quantile } from "../../src/sampling.ts";
import type { Address } from "../../src/simd/heap.ts";
import { intoFrame } from "../../src/spatial/frame.ts";
import type { HeapMesh } from "./heap-mesh.ts";
import { buildBallTree } from "./tree.ts";
import { HEAVY, LIGHT, type Workspace } from "./workspace.ts";

const SHORTEST_RUN = 4;

/** Numbers the mesh's connected parts, and labels each vertex with its own. */
export async function labelParts(work: Workspace, mesh: HeapMesh): Promise<{ labels: Address; parts: number }> {
  const labels = work.allocate(4 * mesh.vertexCount);
  await work.each("startSets", mesh.vertexCount, LIGHT, labels);
  await work.each("joinTriangles", mesh.triangleCount, LIGHT, mesh.record, labels);
  return { labels, parts: work.kernels.numberSets(mesh.vertexCount, labels) };
}

export async function measureMesh(work: Workspace, mesh: HeapMesh): Promise<MeshMeasures> {
  const parts = mesh.parts ?? (await labelParts(work.toward(0.3), mesh)).parts;
  const chunks = Math.ceil(mesh.triangleCount / LIGHT);
  const address = work.allocate(24 * chunks);
  await work.toward(0.5).each("sumTriangles", mesh.triangleCount, LIGHT, mesh.record, LIGHT, address);
  const [sums, fingerprints] = [
    work.view(Float64Array, address, 3 * chunks),
    work.view(BigInt64Array, address, 3 * chunks),
  ];
  let [area, volume, rim] = [0, 0, 0n];
  for (let chunk = 0; chunk < chunks; chunk++) {
    area += sums[3 * chunk];
    volume += sums[3 * chunk + 1];
    rim += fingerprints[3 * chunk + 2];
  }
  const watertight = BigInt.asIntN(64, rim) === 0n;
  const { scale } = mesh.frame;
  return {
    vertices: mesh.vertexCount,
    triangles: mesh.triangleCount,
    watertight,
    parts,
    area: area * scale ** 2,
    volume: watertight ? Math.abs(volume) * scale ** 3 : null,
  };
}

/** How far some points, in the cloud's coordinates, lie from the mesh. */
export async function measureDistance(
  work: Workspace,
  mesh: HeapMesh,
  positions: Float64Array,
): Promise<Report["distance"]> {
  const room = Math.ceil(mesh.triangleCount / SHORTEST_RUN);
  const balls = work.allocate(16 * room);
  const runs = work.record(0, balls, work.allocate(8 * room));
  await work.toward(0.7).each("boundRuns", mesh.triangleCount, LIGHT, mesh.record, runs);
  const tree = await buildBallTree(work, balls, work.integers(runs, 1)[0]);
  const count = positions.length / 3;
  const [points, address] = [work.allocate(16 * count), work.allocate(4 * count)];
  intoFrame(mesh.frame, positions, work.floats(points, 4 * count));
  await work.toward(1).each("measureDistances", count, HEAVY, mesh.record, runs, tree.record, points, address);
  const distances = work.floats(address, count);
  const { scale } = mesh.frame;
  return {
    mean: (scale * distances.reduce((sum, distance) => sum + distance, 0)) / count,
    p99: scale * quantile(distances, 0.99),
    max: scale * quantile(distances, 1),
  };
}
