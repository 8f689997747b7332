import type { Cloud } from "../cloud/cloud.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { FittedSurface } from "../extract/surface.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import type { FitReport, MeshMeasures, Report } from "../report.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { dot, minus } from "../vector.ts";
import { findDoubts } from "./doubts.ts";
import { measureDistance, measureMesh } from "./measure.ts";
import type { Support } from "./support.ts";
import { measureSupport, SUPPORT_POINTS } from "./support.ts";

const GROUND = 2;
const DISTANCE_SAMPLE = 2048;

/** Measures a mesh, and how far it lies from the points that its surface was fitted to. */
export async function assessMesh(
  work: Workspace,
  mesh: HeapMesh,
  surface: FittedSurface,
  cloud: Cloud,
): Promise<MeshMeasures & Pick<Report, "distance">> {
  const measures = await measureMesh(work, mesh);
  return { ...measures, distance: await measureDistance(work, mesh, usedSample(surface, cloud, DISTANCE_SAMPLE)) };
}

/** Finds how much of a surface's own mesh was filled in, and every reason to doubt it. */
export async function judgeMesh(
  work: Workspace,
  mesh: HeapMesh,
  measures: MeshMeasures,
  surface: FittedSurface,
  cloud: Cloud,
  offset: number,
): Promise<Pick<Report, "filled" | "doubts" | "warnings">> {
  const fit = surface.report;
  const positions = usedSample(surface, cloud, SUPPORT_POINTS);
  const support = withoutBase(
    await measureSupport(work, mesh, measures.area, positions, { offset, spacing: fit.spacing }),
    fit,
  );
  const doubts = findDoubts({ fit, measures, support, size: sizeOf(positions) });
  return {
    filled: support.filled,
    doubts: [...(fit.doubts ?? []), ...doubts],
    warnings: [...fit.warnings, ...doubts.map(({ message }) => message)],
  };
}

/** The flat base of an isolated object is known, not guessed. */
function withoutBase(support: Support, { base, spacing }: FitReport): Support {
  if (!base) return support;
  const gaps = support.gaps.filter(
    ([x, y, z]) => Math.abs(dot(minus([x, y, z], base.point), base.normal)) > 0.01 * spacing,
  );
  return { ...support, gaps, filled: gaps.length * support.share };
}

export function sizeOf(positions: Float64Array): number {
  const sample = spreadIndices(positions.length / 3, 1000);
  const columns = [0, 1, 2].map((axis) => Float64Array.from(sample, (point) => positions[3 * point + axis]));
  return Math.hypot(...columns.map((column) => quantile(column, 0.995) - quantile(column, 0.005)));
}

/** The positions of an even sample of the points that the fit used. */
function usedSample(surface: FittedSurface, { positions, classes }: Cloud, count: number): Float64Array {
  const strays = new Set(surface.layers(0).strays);
  const { given, used, unused } = surface.report.points;
  const { kept } = surface;
  const isUsed = (point: number): boolean =>
    !strays.has(point) && (kept ? kept[point] !== 0 : unused === 0 || classes?.[point] === GROUND);
  const sample = spreadIndices(positions.length / 3, Math.ceil((count * given) / used)).filter(isUsed);
  const picked = new Float64Array(3 * sample.length);
  for (let index = 0; index < sample.length; index++) {
    for (let axis = 0; axis < 3; axis++) picked[3 * index + axis] = positions[3 * sample[index] + axis];
  }
  return picked;
}
