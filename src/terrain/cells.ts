// How fine a terrain's mesh is.

import type { Workspace } from "../compute/workspace.ts";
import { mostAutomatic } from "../extract/cell-sizes.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { tidyMesh } from "../mesh/tidy.ts";
import type { Terrain } from "./terrain.ts";

/** This share of the noise is less than the error that smoothing leaves. */
const NOISE_SLACK = 0.06;

function sitesOf({ report, detail }: Terrain): number {
  return (report.points.used * report.spacing ** 2) / detail ** 2;
}

/** About four triangles a site, however much empty area is filled, but enough to show a small survey's curves. */
export function gridCell(terrain: Terrain, area: number): number {
  const even = Math.max(0.7 * terrain.detail, Math.sqrt(area / (4 * sitesOf(terrain))));
  return Number(Math.min(even, Math.sqrt(area) / 100).toPrecision(2));
}

/** As for a solid, the triangles grow more slowly than the points. A tile has a `share` of the whole cloud's. */
export function meshCell(terrain: Terrain, area: number, share = 1): number {
  const most = Math.max(share * mostAutomatic(sitesOf(terrain) / share), share * 200_000);
  return Math.max(gridCell(terrain, area), Number(Math.sqrt((2 * area) / most).toPrecision(2)));
}

/** Drops the vertices that flat ground does not need, in place. */
export async function thinTerrain(work: Workspace, mesh: HeapMesh, { report }: Terrain, cell: number): Promise<void> {
  const { scale } = mesh.frame;
  const slack = NOISE_SLACK * Math.min(report.smoothing, report.spacing);
  await tidyMesh(work, mesh, { isThinned: true, cell: cell / scale, slack: slack / scale });
}
