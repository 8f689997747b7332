import type { Address } from "../../src/simd/heap.ts";
import type { Field } from "./field.ts";
import { allocateMesh, freeMesh, type HeapMesh } from "./heap-mesh.ts";
import type { Marched } from "./march.ts";
import { labelParts } from "./measure.ts";
import { findRings } from "./relax.ts";
import { buildBallTree, freeTree } from "./tree.ts";
import { LIGHT, MEDIUM, type Workspace } from "./workspace.ts";

/** How far past the outermost points the rim lies, in reaches. */
const RIM_MARGIN = 0.3;
/** A part with less area than this many points stand for is a speck, unless there is nothing larger. */
const SPECK_POINTS = 40;
/** An open scan has true fragments, seen past the edge of something nearer, and they have only one side. */
const OPEN_SPECK_POINTS = 16;

/** Cuts an open surface back to its points. */
export async function trimRim(
  work: Workspace,
  field: Field,
  { mesh, supports: distances }: Marched,
): Promise<HeapMesh> {
  const count = work.kernels.listAstray(mesh.record, distances, 0);
  if (count === 0) return mesh;
  const balls = work.allocate(16 * count);
  work.kernels.listAstray(mesh.record, distances, balls);
  await work.each("shrinkBalls", count, MEDIUM, field.points.record, field.reaches, RIM_MARGIN, balls);
  const tree = await buildBallTree(work, balls, count);
  await work.each("measureDepths", mesh.vertexCount, MEDIUM, mesh.record, tree.record, distances);
  freeTree(work, tree);
  work.free(balls);
  // Smoothing the depths fills the bays between points, and then rounds the cusps. Vertices astray keep theirs, so they
  // are always cut, and so do those well inside for the rounding, so that no narrow strip is worn away.
  for (const [low, passes, onlyDown] of [
    [-0.499, 6, 1],
    [-0.15, 3, 0],
  ]) {
    const { rings, loose } = findRings(work, mesh, distances, low, 0.999);
    work.kernels.relax(rings, loose, distances, 1, passes, onlyDown);
    work.free(rings);
  }
  return clip(work, mesh, distances);
}

export async function removeSpecks(
  work: Workspace,
  field: Field,
  mesh: HeapMesh,
): Promise<{ mesh: HeapMesh; specks: number }> {
  const { labels, parts } = await labelParts(work, mesh);
  const untouched = { mesh: { ...mesh, parts }, specks: 0 };
  if (parts < 2) return untouched;
  const enough = Math.min(field.isClosed ? SPECK_POINTS : OPEN_SPECK_POINTS, field.points.count / 20);
  const [worths, depths] = [work.zeroed(4 * parts), work.allocate(4 * mesh.vertexCount)];
  work.kernels.weighParts(mesh.record, labels, field.points.record, field.reaches, enough, worths);
  const specks = work.floats(worths, parts).filter((worth) => worth < enough).length;
  if (specks === 0 || specks === parts) return untouched;
  await work.each("markSpecks", mesh.vertexCount, LIGHT, labels, worths, enough, depths);
  work.free(labels, worths);
  return { mesh: { ...clip(work, mesh, depths), parts: parts - specks }, specks };
}

function clip(work: Workspace, mesh: HeapMesh, depths: Address): HeapMesh {
  const cut = work.kernels.countCut(mesh.record, depths);
  const slots = 2 ** Math.ceil(Math.log2(3 * cut + 1));
  const [numbers, table] = [work.allocate(4 * mesh.vertexCount), work.zeroed(12 * slots)];
  const clipped = allocateMesh(work, mesh.frame, mesh.vertexCount + 2 * cut, mesh.triangleCount + cut);
  work.kernels.clipMesh(mesh.record, depths, numbers, table, slots, clipped.record);
  const [vertexCount, triangleCount] = work.integers(clipped.record, 2);
  work.free(numbers, table, depths);
  freeMesh(work, mesh);
  return { ...clipped, vertexCount, triangleCount };
}
