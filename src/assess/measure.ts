import { intoFrame } from "../cloud/frame.ts";
import { Doubles, Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, LIGHT } from "../compute/workspace.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { labelParts } from "../mesh/heap-mesh.ts";
import type { MeshMeasures, Report } from "../report.ts";
import { quantile } from "../sampling.ts";
import { buildBallTree } from "../spatial/tree.ts";

const SHORTEST_RUN = 4;

export async function measureMesh(work: Workspace, mesh: HeapMesh): Promise<MeshMeasures> {
  const parts = mesh.parts ?? (await labelParts(work.toward(0.3), mesh)).parts;
  const chunks = Math.ceil(mesh.triangleCount / LIGHT);
  const totals = work.allocate(Doubles, 3 * chunks);
  await work.toward(0.5).each("sumTriangles", mesh.triangleCount, LIGHT, mesh, LIGHT, totals);
  const [sums, fingerprints] = [totals.view, totals.viewAs(BigInt64Array)];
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
  return summarizeDistances(await measureDistances(work, mesh, positions));
}

export function summarizeDistances(distances: Float64Array): Report["distance"] {
  return {
    mean: distances.reduce((sum, distance) => sum + distance, 0) / distances.length,
    p99: quantile(distances, 0.99),
    max: quantile(distances, 1),
  };
}

/** As `measureDistance`, for each point. */
export async function measureDistances(
  work: Workspace,
  mesh: HeapMesh,
  positions: Float64Array,
): Promise<Float64Array> {
  const room = Math.ceil(mesh.triangleCount / SHORTEST_RUN);
  const balls = work.allocate(Vectors, room);
  const runs = work.record("Runs", { count: 0, balls, ranges: work.allocate(Integers, 2 * room) });
  await work.toward(0.7).each("boundRuns", mesh.triangleCount, LIGHT, mesh, runs);
  const tree = await buildBallTree(work, balls, runs.count);
  const count = positions.length / 3;
  const [points, found] = [work.allocate(Vectors, count), work.allocate(Floats, count)];
  intoFrame(mesh.frame, positions, points.view);
  await work.toward(1).each("measureDistances", count, HEAVY, mesh, runs, tree, points, found);
  return Float64Array.from(found.view, (distance) => distance * mesh.frame.scale);
}
