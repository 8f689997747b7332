// The one worker that coordinates the pipeline, so that the page never waits for it.
import { type Cloud, pointCount } from "../../src/cloud/cloud.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { applyEdits } from "../../src/project/project.ts";
import type { Control } from "../../src/report.ts";
import { sharedArray } from "../../src/shared-array.ts";
import { estimateNormals, fitSurface, measureVertices, meshSurface, restoreSurface } from "../../workers/pipeline.ts";
import { Pool } from "../../workers/pool.ts";
import type { FittedSurface } from "../../workers/surface.ts";
import { webPlatform } from "../../workers/web.ts";
import { drawnFrom } from "../view/extent.ts";
import { placeOn, type SectionPlane } from "../view/section-plane.ts";
import { type Draft, fitKey, type Job, keptIndices } from "./job.ts";
import { collectSoon } from "./memory.ts";
import { encodeOutput, type Output } from "./outputs.ts";
import { type CallControl, serve } from "./remote.ts";
import { receiveScan, sendFile } from "./transfer.ts";

type Served = Required<CallControl>;

/** A preview has about as many cells as a cloud of this many points would be given. */
const PREVIEW_POINTS = 50_000;
const SECTION_SIDE = 320;

const pool = new Pool(webPlatform);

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

function share<View extends Float32Array | Uint32Array | Uint8Array>(array: View): View {
  const copy = sharedArray(array.constructor as typeof Uint8Array, array.length);
  copy.set(array);
  return copy as unknown as View;
}

/** In shared memory the page draws the very arrays that are later measured and exported. */
function shareMesh({ origin, positions, normals, triangles, colors }: Mesh): Mesh {
  const bare = { origin, positions: share(positions), normals: share(normals), triangles: share(triangles) };
  return colors ? { ...bare, colors: share(colors) } : bare;
}

const methods = {
  async load({ base, ...request }: { base: string; ids: string[]; columns?: string }, control: Served) {
    const { project, ...loaded } = await receiveScan(base, request, control);
    if (project?.surface) {
      const surface = await restoreSurface(pool, project.surface);
      const key = fitKey({ revision: 0, options: project.options });
      fitted = { key, surface, cloud: applyEdits(loaded.cloud, project.edits) };
    }
    return {
      ...loaded,
      drawn: drawnFrom(loaded.cloud.positions),
      project: project && { edits: project.edits, options: project.options, fitted: project.surface !== null },
    };
  },

  async reconstruct(job: Job, control: Served) {
    const { surface, cloud } = await fit(job, control);
    const coarseness = Math.max(2.5, Math.sqrt(surface.report.points.used / PREVIEW_POINTS));
    // A surface too slight for a coarse grid goes without a preview; any real fault shows in the full mesh too.
    const preview = await surface.extract(job.options, { signal: control.signal }, coarseness).catch(() => null);
    control.signal.throwIfAborted();
    if (preview) control.onPreview(shareMesh(preview.mesh));
    const { mesh, report } = await meshSurface(pool, surface, cloud, job.options, control);
    collectSoon(mesh.triangles.byteLength);
    return { mesh: shareMesh(mesh), report };
  },

  async layers(job: Job, control: Served) {
    const { surface } = await fit(job, control);
    const kept = keptIndices(job.edits);
    const { points, normals, origin, strays } = surface.layers(20_000);
    const [{ subdomains }, { offSurface }] = [surface.layers(600), surface.layers(6000)];
    return { origin, points, normals, subdomains, offSurface, strays: strays.map((index) => kept[index]) };
  },

  async measure({ job, mesh }: { job: Job; mesh: Mesh }, control: Served) {
    const cloud = fitted?.key === fitKey(job) ? fitted.cloud : applyEdits(job.cloud, job.edits);
    const { deviation, support } = await measureVertices(pool, mesh, cloud, control);
    return { deviation: share(deviation), support: share(support) };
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
    return normals;
  },

  /** Returns what the user should know about the file. */
  async write({ base, target, output }: { base: string; target: string; output: Output }, control: Served) {
    const { chunks, notes } = await encodeOutput(output, async (job) => (await fit(job, control)).surface);
    const onBytes = (bytes: number) => control.onProgress({ stage: "write", fraction: 0, bytes });
    await sendFile(base, target, chunks, control.signal, onBytes);
    return notes;
  },
};

export type EngineMethods = typeof methods;

serve(methods);
