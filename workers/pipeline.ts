import { type Cloud, pointCount } from "../src/cloud/cloud.ts";
import type { Mesh } from "../src/mesh/mesh.ts";
import { type Options, resolveOptions } from "../src/options.ts";
import type { Control, Report } from "../src/report.ts";
import { spreadIndices } from "../src/sampling.ts";
import { ImplicitSurface, replaceHome } from "./implicit-surface.ts";
import type { Pool } from "./pool.ts";
import { restoreField } from "./stages/archive.ts";
import type { HeapExtraction } from "./stages/extract.ts";
import { fitLevels } from "./stages/fit.ts";
import { fitReport } from "./stages/fit-report.ts";
import { downloadMesh, exposeMesh, type HeapMesh, uploadMesh } from "./stages/heap-mesh.ts";
import { measureDistance, measureMesh } from "./stages/measure.ts";
import { orientNormals } from "./stages/orient.ts";
import { compareWithCloud, paintMesh, spreadNormals, type VertexMeasures } from "./stages/paint.ts";
import { examinePoints, indexCloud, preparePoints } from "./stages/prepare.ts";
import { smoothSeeds } from "./stages/resample.ts";
import { indexPositions } from "./stages/tree.ts";
import { type Workspace, withWorkspace } from "./stages/workspace.ts";
import type { FittedSurface, SurfaceArchive } from "./surface.ts";

/** Fits a field to a cloud. It replaces the pool's previous surface, even if it fails. */
export async function fitSurface(pool: Pool, cloud: Cloud, options: Options, control: Control): Promise<FittedSurface> {
  const work = replaceHome(pool, control);
  if (options.surface === "terrain") return (await import("./terrain.ts")).fitTerrain(pool, cloud, options, control);
  const indexed = await work.during("index", () => indexCloud(work, cloud));
  const { frame } = indexed;
  const prepared = await work.during("prepare", () => preparePoints(work, indexed, options));
  const { graph, seeds, strays } = prepared;
  const orientation = await work.during("normals", async () => {
    const found = await orientNormals(work, graph, { cloud, frame, options, isResampled: seeds !== undefined });
    if (seeds) await smoothSeeds(work, seeds);
    work.free(graph.links, graph.verdicts);
    return found;
  });
  const policy = { noise: prepared.smoothing, hasColors: cloud.colors !== undefined, isOpen: !orientation.isClosed };
  const fits = await work.during("fit", () => fitLevels(work, orientation, options, frame.scale, policy));

  const report = fitReport(pointCount(cloud), { frame, prepared, orientation, fits }, options, work.seconds);
  const { isClosed, outside } = orientation;
  const field = {
    ...fits,
    frame,
    isClosed,
    outside,
    points: graph.tree,
    reaches: graph.reaches,
    normals: graph.normals,
    winding: isClosed ? orientation.winding.record : 0,
  };
  return new ImplicitSurface(work, { field, strays, report });
}

export async function restoreSurface(pool: Pool, archive: SurfaceArchive): Promise<FittedSurface> {
  const work = replaceHome(pool, {});
  if (archive.kind === "terrain") return (await import("./terrain.ts")).restoreTerrain(pool, archive);
  return new ImplicitSurface(work, await restoreField(work, archive));
}

export interface Meshed {
  mesh: Mesh;
  report: Report;
}

/** Extracts, decimates, colours and measures a mesh of a surface that was fitted to the cloud. */
export function meshSurface(
  pool: Pool,
  surface: FittedSurface,
  cloud: Cloud,
  options: Options,
  control: Control,
): Promise<Meshed> {
  return withWorkspace(pool, control, (work) => buildMesh(work, surface, cloud, options, downloadMesh));
}

/** As `meshSurface`, but spares a copy: the mesh lies in the workspace, and is good only as long as that is. */
export function meshInPlace(work: Workspace, surface: FittedSurface, cloud: Cloud, options: Options): Promise<Meshed> {
  return buildMesh(work, surface, cloud, options, exposeMesh);
}

async function buildMesh(
  work: Workspace,
  surface: FittedSurface,
  cloud: Cloud,
  options: Options,
  deliver: typeof downloadMesh,
): Promise<Meshed> {
  const { mesh: full, ...decisions } = await work.during("extract", () => extractInto(work, surface, options));
  const budget = options.triangles;
  const final =
    budget === "auto" || full.triangleCount <= budget
      ? full
      : await work.during("decimate", () => decimateInHeap(work, full, budget));
  const { mesh, ...measures } = await work.during("measure", async () => {
    const colors = cloud.colors && { colors: await paintMesh(work, final, cloud.positions, cloud.colors) };
    const measured = await measureMesh(work, final);
    const distance = await measureDistance(work, final, usedSample(surface, cloud));
    return { ...measured, distance, mesh: { ...(await deliver(work, final)), ...colors } };
  });
  const seconds = { ...surface.report.seconds, ...work.seconds };
  return { mesh, report: { ...surface.report, ...decisions, ...measures, seconds } };
}

async function extractInto(work: Workspace, surface: FittedSurface, options: Options): Promise<HeapExtraction> {
  if (surface instanceof ImplicitSurface) return surface.extractInto(work, options);
  const extraction = await surface.extract(options, work.control);
  return { ...extraction, mesh: await uploadMesh(work, extraction.mesh) };
}

async function decimateInHeap(work: Workspace, mesh: HeapMesh, budget: number): Promise<HeapMesh> {
  const { decimate } = await import("../src/mesh/decimate.ts");
  return uploadMesh(work, await decimate(await downloadMesh(work, mesh), budget, work.control));
}

const GROUND = 2;
const DISTANCE_SAMPLE = 2048;

/** The positions of an even sample of the points that the fit used. */
function usedSample(surface: FittedSurface, { positions, classes }: Cloud): Float64Array {
  const strays = new Set(surface.layers(0).strays);
  const { given, used, unused } = surface.report.points;
  const isUsed = (point: number): boolean => !strays.has(point) && (unused === 0 || classes?.[point] === GROUND);
  const sample = spreadIndices(positions.length / 3, Math.ceil((DISTANCE_SAMPLE * given) / used)).filter(isUsed);
  const picked = new Float64Array(3 * sample.length);
  for (let at = 0; at < picked.length; at++) picked[at] = positions[3 * sample[Math.floor(at / 3)] + (at % 3)];
  return picked;
}

export function measureVertices(pool: Pool, mesh: Mesh, cloud: Cloud, control: Control): Promise<VertexMeasures> {
  return withWorkspace(pool, control, (work) =>
    work.during("measure", async () => compareWithCloud(work, await uploadMesh(work, mesh), cloud)),
  );
}

export function surveyCloud(pool: Pool, cloud: Cloud, control: Control): Promise<{ spacing: number; noise: number }> {
  return withWorkspace(pool, control, async (work) => {
    const indexed = await work.during("index", () => indexCloud(work, cloud));
    const found = await work.during("prepare", () => examinePoints(work, indexed, resolveOptions()));
    return { spacing: found.spacing * indexed.frame.scale, noise: found.noise * indexed.frame.scale };
  });
}

/** An oriented unit normal for every point, in the cloud's order: that of the nearest point that a fit would use. */
export function estimateNormals(pool: Pool, cloud: Cloud, control: Control): Promise<Float32Array> {
  return withWorkspace(pool, control, async (work) => {
    const options = resolveOptions({ normals: "estimate" });
    const indexed = await work.during("index", () => indexCloud(work, cloud));
    const { graph, seeds } = await work.during("prepare", () => preparePoints(work, indexed, options));
    return work.during("normals", async () => {
      await orientNormals(work, graph, { cloud, frame: indexed.frame, options, isResampled: seeds !== undefined });
      if (seeds) await smoothSeeds(work, seeds);
      return spreadNormals(work, graph, await indexPositions(work, indexed.frame, cloud.positions));
    });
  });
}
