// The one worker that coordinates the pipeline, so that the page never waits for it.

import type { Ticket } from "../../host/protocol/protocol.ts";
import { alignParts, stationsOf } from "../../src/align/parts.ts";
import { type Cloud, pointCount } from "../../src/cloud/cloud.ts";
import { selectPoints } from "../../src/cloud/select.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import type { FittedSurface } from "../../src/extract/surface.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { splitCreases } from "../../src/mesh/split-creases.ts";
import { applyEdits, type Part } from "../../src/project/edits.ts";
import type { Control } from "../../src/report.ts";
import { sharedArray } from "../../src/shared-array.ts";
import {
  estimateNormals,
  fitSurface,
  measureVertices,
  meshSurface,
  previewSurface,
  restoreSurface,
} from "../../workers/pipeline.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { webPlatform } from "../../workers/web.ts";
import { drawnFrom } from "../view/extent.ts";
import { placeOn, type SectionPlane } from "../view/section-plane.ts";
import { type Picks, snapPart, survey, unposeNormals } from "./aligning.ts";
import { type Draft, fitKey, fullKey, type Job, keptIndices, meshKey, unplaced, unsimplified } from "./job.ts";
import { Ladder, simplified } from "./ladder.ts";
import { collectSoon } from "./memory.ts";
import { share, shareMesh, withShortEdges } from "./meshes.ts";
import { encodeOutput, type Output } from "./outputs.ts";
import { terrainPower } from "./power.ts";
import { type CallControl, serve } from "./remote.ts";
import { receiveScan, sendFile } from "./transfer.ts";

type Served = Required<CallControl>;

/** A preview has about as many cells as a cloud of this many points would be given. */
const PREVIEW_POINTS = 50_000;
const SECTION_SIDE = 320;

const pool = new ThreadPool(webPlatform);

/** The pool's one surface, and the edited cloud that it was fitted to. */
let fitted: { key: string; surface: FittedSurface; cloud: Cloud } | null = null;

/** Fits are repeatable, so a field that was lost to a cancelled run or a dead worker is simply fitted again. */
async function fit(job: Job, control: Control) {
  if (fitted?.key === fitKey(job)) return fitted;
  fitted = null;
  const cloud = applyEdits(job.cloud, job.edits);
  const surface = await fitSurface(pool, cloud, job.options, control);
  fitted = { key: fitKey(job), surface, cloud };
  return fitted;
}

let ladder: Ladder | null = null;

async function mesh(job: Job, control: Control) {
  const { surface, cloud } = await fit(job, control);
  const made = await meshSurface(pool, surface, cloud, unplaced(job.options), control);
  collectSoon(made.mesh.triangles.byteLength);
  const shared = shareMesh(made.mesh);
  if (meshKey(job) === fullKey(job)) ladder = new Ladder(fullKey(job), shared);
  return { mesh: shared, report: made.report };
}

const methods = {
  async load(
    { base, ...request }: { base: string; ids: string[]; columns?: string; areFound: boolean },
    control: Served,
  ) {
    const { project, ...loaded } = await receiveScan(base, request, control);
    if (project?.surface) {
      const surface = await restoreSurface(pool, project.surface);
      const key = fitKey({ revision: 0, options: project.options });
      fitted = { key, surface, cloud: applyEdits(loaded.cloud, project.edits) };
    }
    return {
      ...loaded,
      parts: (loaded.parts.length === 1 && stationsOf(loaded.cloud, loaded.parts[0])) || loaded.parts,
      drawn: drawnFrom(loaded.cloud.positions),
      project: project && {
        edits: project.edits,
        options: project.options,
        unit: project.unit,
        fitted: project.surface !== null,
      },
    };
  },

  survey: (draft: Draft, control: Served) =>
    withWorkspace(pool, control, (work) => work.stage("measure", survey, draft)),

  align: ({ cloud, edits }: Draft, control: Served): Promise<Part[]> =>
    withWorkspace(pool, control, (work) => work.stage("align", alignParts, cloud, edits)),

  snap: ({ draft, picks }: { draft: Draft; picks: Picks }, control: Served) =>
    withWorkspace(pool, control, (work) => work.stage("align", snapPart, draft, picks)),

  mesh,

  /** As `mesh`, for the view: with a preview first if one is wanted, and with its normals split at creases. */
  async reconstruct({ previews, ...job }: Job & { previews: boolean }, control: Served) {
    const { surface } = await fit(job, control);
    const coarseness = Math.max(2.5, Math.sqrt(surface.report.points.used / PREVIEW_POINTS));
    // A surface too slight for a coarse grid goes without a preview; any real fault shows in the full mesh too.
    const preview =
      previews &&
      (await previewSurface(pool, surface, job.options, { signal: control.signal }, coarseness).catch(() => null));
    control.signal.throwIfAborted();
    if (preview) control.onPreview(shareMesh(preview));
    const made = await mesh(job, control);
    const { texture: _, ...plain } = made.mesh;
    return { ...made, shaded: shareMesh(splitCreases(plain).mesh) };
  },

  /** A quick likeness of the mesh with this many triangles, to follow a slider. */
  async lighter({ job, budget }: { job: Job; budget: number }, control: Served) {
    if (ladder?.key !== fullKey(job)) await mesh({ ...job, options: unsimplified(job.options) }, control);
    const light = await ladder?.within(budget, (from, triangles) => simplified(pool, from, triangles, control));
    return light && shareMesh(splitCreases(light).mesh);
  },

  printFaults: async (made: Mesh) => (await import("../../src/mesh/printable.ts")).printFaults(made),

  async layers(job: Job, control: Served) {
    const { surface } = await fit(job, control);
    const kept = keptIndices(job.edits);
    const { points, normals, origin, strays } = surface.layers(20_000);
    const [{ subdomains }, { offSurface }] = [surface.layers(600), surface.layers(6000)];
    return { origin, points, normals, subdomains, offSurface, strays: strays.map((index) => kept[index]) };
  },

  async measure({ job, shaded, longest }: { job: Job; shaded: Mesh; longest: number }, control: Served) {
    const { surface, cloud: whole } = await fit(job, control);
    const cloud = surface.kept ? selectPoints(whole, surface.kept) : whole;
    const dense = withShortEdges(shaded, longest);
    const { deviation, support } = await measureVertices(pool, dense, cloud, control);
    return { mesh: shareMesh(dense), deviation: share(deviation), support: share(support) };
  },

  async power({ job, mesh: dense }: { job: Job; mesh: Mesh }, control: Served) {
    const { surface } = await fit(job, control);
    return share(await withWorkspace(pool, control, (work) => terrainPower(work, surface, dense)));
  },

  async refit(job: Job, control: Served) {
    await fit(job, control);
  },

  /** Null if the field has to be fitted again first. */
  section({ key, origin, plane }: { key: string; origin: number[]; plane: SectionPlane }) {
    if (fitted?.key !== key) return null;
    const points = new Float64Array(3 * SECTION_SIDE ** 2);
    for (let cell = 0; cell < SECTION_SIDE ** 2; cell++) {
      const [u, v] = [(cell % SECTION_SIDE) + 0.5, Math.floor(cell / SECTION_SIDE) + 0.5];
      const place = placeOn(plane, u / SECTION_SIDE, v / SECTION_SIDE);
      for (let axis = 0; axis < 3; axis++) points[3 * cell + axis] = origin[axis] + place[axis];
    }
    return { plane, values: Float32Array.from(fitted.surface.evaluate(points).values) };
  },

  /** Normals for the whole cloud; removed points get none. */
  async normals({ cloud, edits }: Draft, control: Served) {
    fitted = null;
    const estimated = await estimateNormals(pool, applyEdits(cloud, edits), control);
    const normals = sharedArray(Float32Array, 3 * pointCount(cloud));
    keptIndices(edits).forEach((point, at) => {
      for (let axis = 0; axis < 3; axis++) normals[3 * point + axis] = estimated[3 * at + axis];
    });
    unposeNormals(normals, edits.parts);
    return normals;
  },

  /** Returns what the user should know about the file. */
  async write({ base, target, output }: { base: string; target: Ticket; output: Output }, control: Served) {
    const { chunks, notes } = await encodeOutput(output, target.name, async (job) => (await fit(job, control)).surface);
    const onBytes = (bytes: number) => control.onProgress({ stage: "write", fraction: 0, bytes });
    await sendFile(base, target.id, chunks, control.signal, onBytes);
    return notes;
  },
};

export type EngineMethods = typeof methods;

serve(methods);
