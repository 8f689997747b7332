import { Floats, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { MEDIUM } from "../compute/workspace.ts";
import type { Field } from "../implicit/field.ts";
import { clipMesh } from "../mesh/clip.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { labelParts } from "../mesh/heap-mesh.ts";
import { findRings } from "../mesh/relax.ts";
import { spacingOf } from "../spatial/graph.ts";
import { buildBallTree } from "../spatial/tree.ts";

/** How far past the outermost points the rim may lie, in reaches: in a bay, and beyond their hull. */
const RIM_MARGIN = 0.3;
const HULL_MARGIN = 0.03;
/** A part with less area than this many points stand for is a speck, unless there is nothing larger. */
const SPECK_POINTS = 40;
/** An open scan has true fragments, seen past the edge of something nearer, and they have only one side. */
const OPEN_SPECK_POINTS = 9;

/** Cuts an open surface back to its points. `spacing` is that of the cloud. */
export async function trimRim(
  outer: Workspace,
  { samples }: Field,
  mesh: HeapMesh,
  distances: Floats,
  spacing: number,
): Promise<HeapMesh> {
  const count = outer.kernels.listAstray(mesh, distances, null);
  if (count === 0) return mesh;
  await outer.scoped(async (work) => {
    const balls = work.allocate(Vectors, count);
    work.kernels.listAstray(mesh, distances, balls);
    await work.each("shrinkBalls", count, MEDIUM, samples.tree, samples.reaches, RIM_MARGIN, balls);
    await work.each("measureDepths", mesh.vertexCount, MEDIUM, mesh, await buildBallTree(work, balls), distances);
  });
  // Smoothing the depths fills the bays between points, and then rounds the cusps. Vertices astray keep theirs, so they
  // are always cut, and so do those well inside for the rounding, so that no narrow strip is worn away.
  for (const { low, passes, onlyDown } of [
    { low: -0.499, passes: 6, onlyDown: true },
    { low: -0.15, passes: 3, onlyDown: false },
  ]) {
    outer.briefly((work) => {
      const { rings, loose } = findRings(work, mesh, distances, low, 0.999);
      work.kernels.relax(rings, loose, distances, 1, passes, onlyDown);
    });
  }
  // Seeds stand back from the outermost points, the more so the fewer they are.
  const thinning = Math.min(spacing / spacingOf(samples), 1);
  await outer.each(
    "keepWithinHull",
    mesh.vertexCount,
    MEDIUM,
    mesh,
    samples,
    HULL_MARGIN + RIM_MARGIN * (1 - thinning),
    distances,
  );
  return clipMesh(outer, mesh, distances);
}

export async function removeSpecks(
  work: Workspace,
  field: Field,
  mesh: HeapMesh,
  offset: number,
): Promise<{ mesh: HeapMesh; specks: number }> {
  const { labels, parts } = await labelParts(work, mesh);
  mesh.parts = parts;
  const untouched = { mesh, specks: 0 };
  if (parts < 2) return untouched;
  const enough = Math.min(field.isClosed ? SPECK_POINTS : OPEN_SPECK_POINTS, field.samples.tree.count / 20);
  const worths = work.zeroed(Floats, parts);
  work.kernels.weighParts(mesh, labels, field.samples.tree, field.samples.reaches, offset, enough, worths);
  const specks = worths.view.filter((worth) => worth < enough).length;
  if (specks === 0 || specks === parts) return untouched;
  work.kernels.dropSpecks(work.record("Fans", { mesh, heads: labels, links: labels }), worths, enough);
  mesh.parts = parts - specks;
  return { mesh, specks };
}
