// The stages, in their order. Each takes the previous one's result, and frees whatever its own result does not need.

import { assessMesh, judgeMesh } from "../src/assess/assess.ts";
import type { VertexMeasures } from "../src/assess/compare.ts";
import { compareWithCloud } from "../src/assess/compare.ts";
import { measureMesh } from "../src/assess/measure.ts";
import type { Cloud } from "../src/cloud/cloud.ts";
import { selectPoints } from "../src/cloud/select.ts";
import type { Pool } from "../src/compute/pool.ts";
import { Workspace, withWorkspace } from "../src/compute/workspace.ts";
import { ImplicitSurface } from "../src/extract/implicit-surface.ts";
import type { Extraction, FittedSurface } from "../src/extract/surface.ts";
import { paintMesh } from "../src/finish/paint.ts";
import { placeMesh, placeReport } from "../src/finish/place.ts";
import { restoreField } from "../src/implicit/archive.ts";
import { fitField } from "../src/implicit/fit.ts";
import type { HeapMesh } from "../src/mesh/heap-mesh.ts";
import { copyMesh, downloadMesh, exposeMesh } from "../src/mesh/heap-mesh.ts";
import type { Mesh } from "../src/mesh/mesh.ts";
import { orientAndCap } from "../src/normals/caps.ts";
import { orientSamples } from "../src/normals/orient.ts";
import { spreadNormals } from "../src/normals/spread.ts";
import type { Options } from "../src/options.ts";
import { resolveOptions } from "../src/options.ts";
import { examinePoints, indexCloud, preparePoints } from "../src/prepare/prepare.ts";
import type { SurfaceArchive } from "../src/project/archive.ts";
import type { Control, Report } from "../src/report.ts";
import { finishMesh } from "./finishing.ts";
import { pointsOf } from "./input.ts";

const homes = new WeakMap<Pool, Workspace>();

/** Frees the pool's previous surface, and returns the workspace in which the next one will live. */
function replaceHome(pool: Pool, control: Control): Workspace {
  homes.get(pool)?.end();
  const home = new Workspace(pool, control);
  homes.set(pool, home);
  return home;
}

const loadTerrain = () => import("../src/terrain/surface.ts");
const loadGlobal = async () => (await import("../src/extract/global-surface.ts")).GlobalSurface;
const loadIsolating = () => import("./isolating.ts");

/** Fits a field to a cloud. It replaces the pool's previous surface, even if it fails. */
export async function fitSurface(pool: Pool, cloud: Cloud, options: Options, control: Control): Promise<FittedSurface> {
  const work = replaceHome(pool, control);
  if (options.surface === "terrain") return (await loadTerrain()).fitTerrain(pool, cloud, options, control);
  const points = await pointsOf(work, cloud);
  // A mesh's faces hold no strays.
  const chosen: Options = points === cloud ? options : { ...options, strays: "keep" };
  if (options.isolate) return (await loadIsolating()).fitIsolated(work, points, chosen, fitImplicit);
  return fitImplicit(work, points, chosen);
}

async function fitImplicit(work: Workspace, cloud: Cloud, options: Options): Promise<FittedSurface> {
  const indexed = await work.stage("index", indexCloud, cloud.positions);
  const prepared = await work.stage("prepare", preparePoints, indexed, options, cloud.normals);
  const oriented = await work.stage("normals", orientAndCap, prepared, cloud, options);
  if (options.method === "global") return (await loadGlobal()).fit(work, oriented, options, cloud.colors !== undefined);
  const fitted = await work.stage("fit", fitField, oriented, options, cloud.colors !== undefined);
  return new ImplicitSurface(work, fitted);
}

export async function restoreSurface(pool: Pool, archive: SurfaceArchive): Promise<FittedSurface> {
  const work = replaceHome(pool, {});
  if (archive.kind === "terrain") return (await loadTerrain()).restoreTerrain(archive);
  const surface =
    archive.report.method === "global"
      ? await (await loadGlobal()).restore(work, archive)
      : new ImplicitSurface(work, await restoreField(work, archive));
  const { base } = archive.report;
  return base ? (await loadIsolating()).IsolatedSurface.restored(surface, archive, base) : surface;
}

export interface Meshed {
  mesh: Mesh;
  report: Report;
}

/** Meshes a surface that was fitted to the cloud. The mesh lies in the workspace, and is good only as long as that is. */
export async function meshInPlace(
  work: Workspace,
  surface: FittedSurface,
  input: Cloud,
  options: Options,
): Promise<Meshed> {
  const cloud = surface.report.surface === "terrain" ? input : await pointsOf(work, input);
  const { mesh: full, ...decisions } = await work.stage("extract", extractSurface, surface, options, 1);
  const {
    mesh: final,
    texture,
    warnings,
  } = await finishMesh(work, { mesh: full, ...decisions }, ownPoints(surface, cloud), options);
  const { mesh, colors, measures } = await work.stage(
    "measure",
    describeMesh,
    { full, final },
    surface,
    cloud,
    options,
  );
  const seconds = { ...surface.report.seconds, ...work.seconds };
  const model = { ...(await exposeMesh(work, mesh)), ...(colors && { colors }), ...(texture && { texture }) };
  const report = {
    ...surface.report,
    ...decisions,
    ...measures,
    warnings: [...measures.warnings, ...warnings],
    seconds,
  };
  return { mesh: placeMesh(model, options, report.base), report: placeReport(report, options) };
}

/** An isolated object takes no colour from its table. */
function ownPoints({ kept }: FittedSurface, cloud: Cloud): Cloud {
  return kept && cloud.colors ? selectPoints(cloud, kept) : cloud;
}

function extractSurface(
  work: Workspace,
  surface: FittedSurface,
  options: Options,
  coarseness: number,
): Promise<Extraction> {
  return surface.extract(work, options, coarseness);
}

/** Doubts are about the surface as it was extracted, and measures about the mesh that was made of it. */
async function describeMesh(
  work: Workspace,
  { full, final: mesh }: Record<"full" | "final", HeapMesh>,
  surface: FittedSurface,
  cloud: Cloud,
  options: Options,
) {
  const own = ownPoints(surface, cloud);
  const colors = own.colors && (await paintMesh(work, mesh, own.positions, own.colors));
  const measures = await assessMesh(work, mesh, surface, cloud);
  const fullMeasures = mesh === full ? measures : await measureMesh(work, full);
  const judged = await judgeMesh(work, full, fullMeasures, surface, cloud, options.offset);
  return { mesh, colors, measures: { ...measures, ...judged } };
}

/** As `meshInPlace`, with the mesh in arrays of its own. */
export function meshSurface(
  pool: Pool,
  surface: FittedSurface,
  cloud: Cloud,
  options: Options,
  control: Control,
): Promise<Meshed> {
  return withWorkspace(pool, control, async (work) => {
    const { mesh, report } = await meshInPlace(work, surface, cloud, options);
    return { mesh: copyMesh(mesh), report };
  });
}

/** A bare mesh whose cells are `coarseness` times as wide. */
export function previewSurface(
  pool: Pool,
  surface: FittedSurface,
  options: Options,
  control: Control,
  coarseness: number,
): Promise<Mesh> {
  return withWorkspace(pool, control, async (work) => {
    const { mesh } = await work.stage("extract", extractSurface, surface, options, coarseness);
    return downloadMesh(work, mesh);
  });
}

export function measureVertices(pool: Pool, mesh: Mesh, cloud: Cloud, control: Control): Promise<VertexMeasures> {
  return withWorkspace(pool, control, async (work) =>
    work.stage("measure", compareWithCloud, mesh, (await pointsOf(work, cloud)).positions),
  );
}

export function surveyCloud(pool: Pool, cloud: Cloud, control: Control): Promise<{ spacing: number; noise: number }> {
  return withWorkspace(pool, control, async (work) => {
    const indexed = await work.stage("index", indexCloud, cloud.positions);
    const found = await work.stage("prepare", examinePoints, indexed, resolveOptions());
    return { spacing: found.spacing * indexed.frame.scale, noise: found.noise * indexed.frame.scale };
  });
}

/** An oriented unit normal for every point, in the cloud's order: that of the nearest point that a fit would use. */
export function estimateNormals(pool: Pool, cloud: Cloud, control: Control): Promise<Float32Array> {
  return withWorkspace(pool, control, async (work) => {
    const options = resolveOptions({ normals: "estimate" });
    const indexed = await work.stage("index", indexCloud, cloud.positions);
    const prepared = await work.stage("prepare", preparePoints, indexed, options);
    const oriented = await work.stage("normals", orientSamples, prepared, cloud, options);
    return work.stage("measure", spreadNormals, oriented, cloud.positions);
  });
}
