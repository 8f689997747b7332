import type { Options } from "../src/options.ts";
import type { Control, FitReport } from "../src/report.ts";
import { intoFrame } from "../src/spatial/frame.ts";
import { installModel } from "./model-task.ts";
import type { Pool } from "./pool.ts";
import { archiveField, type ImplicitParts } from "./stages/archive.ts";
import { extractMesh, type HeapExtraction } from "./stages/extract.ts";
import { describeField } from "./stages/field.ts";
import { downloadMesh } from "./stages/heap-mesh.ts";
import { sampleLayers } from "./stages/layers.ts";
import { Workspace, withWorkspace } from "./stages/workspace.ts";
import type { Extraction, FieldSamples, FittedSurface, MethodLayers, SurfaceArchive } from "./surface.ts";

const homes = new WeakMap<Pool, Workspace>();

/** Frees the pool's previous surface, and returns the workspace in which the next one will live. */
export function replaceHome(pool: Pool, control: Control): Workspace {
  homes.get(pool)?.release();
  const home = new Workspace(pool, control);
  homes.set(pool, home);
  return home;
}

const EVALUATION_BATCH = 65536;

/** A partition-of-unity field, which stays in its pool's memory until that pool takes on another. */
export class ImplicitSurface implements FittedSurface {
  readonly report: FitReport;

  constructor(
    private readonly home: Workspace,
    private readonly parts: ImplicitParts,
  ) {
    this.report = parts.report;
  }

  extract(options: Options, control: Control, coarseness = 1): Promise<Extraction> {
    return withWorkspace(this.pool, control, (work) =>
      work.during("extract", async () => {
        const extraction = await this.extractInto(work, options, coarseness);
        return { ...extraction, mesh: await downloadMesh(work, extraction.mesh) };
      }),
    );
  }

  /** Leaves the mesh in the kernels' memory, for more work there. */
  extractInto(work: Workspace, options: Options, coarseness = 1): Promise<HeapExtraction> {
    if (work.pool !== this.pool) throw new Error("This surface belongs to another pool.");
    return extractMesh(work, this.parts.field, options, this.report.spacing, coarseness);
  }

  evaluate(points: Float64Array): FieldSamples {
    const { field } = this.parts;
    const count = points.length / 3;
    const samples = { values: new Float64Array(count), gradients: new Float64Array(3 * count) };
    return this.briefly((work) => {
      const record = describeField(work, field);
      const address = work.allocate(16 * Math.min(count, EVALUATION_BATCH));
      if (field.model) installModel(this.pool.instance, field.model);
      for (let first = 0; first < count; first += EVALUATION_BATCH) {
        const size = Math.min(count - first, EVALUATION_BATCH);
        const places = work.floats(address, 4 * size);
        intoFrame(field.frame, points.subarray(3 * first, 3 * (first + size)), places);
        work.kernels.samplePlaces(0, size, record, address);
        for (let index = 0; index < size; index++) {
          for (let axis = 0; axis < 3; axis++) samples.gradients[3 * (first + index) + axis] = places[4 * index + axis];
          samples.values[first + index] = places[4 * index + 3] * field.frame.scale;
        }
      }
      return samples;
    });
  }

  layers(limit: number): MethodLayers {
    return this.briefly((work) => sampleLayers(work, this.parts, limit));
  }

  archive(): SurfaceArchive {
    return this.briefly((work) => archiveField(work, this.parts));
  }

  private get pool(): Pool {
    if (homes.get(this.home.pool) !== this.home) throw new Error("This surface was replaced by a later fit.");
    return this.home.pool;
  }

  private briefly<Result>(body: (work: Workspace) => Result): Result {
    const work = new Workspace(this.pool, {});
    try {
      return body(work);
    } finally {
      work.release();
    }
  }
}
