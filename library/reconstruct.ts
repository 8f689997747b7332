import type { Cloud } from "../src/cloud/cloud.ts";
import type { FittedSurface } from "../src/extract/surface.ts";
import { checkFinishing } from "../src/finish/conflicts.ts";
import type { FieldSamples } from "../src/implicit/field.ts";
import type { Mesh } from "../src/mesh/mesh.ts";
import { type Options, resolveOptions } from "../src/options.ts";
import type { Control, Report } from "../src/report.ts";
import { nodePlatform } from "../workers/node.ts";
import { fitSurface, meshSurface } from "../workers/pipeline.ts";
import { ThreadPool } from "../workers/pool.ts";
import { checkCloud, checkThreads, checkTriples } from "./checks.ts";

export interface ReconstructOptions extends Partial<Options>, Control {
  /** One a core by default. The result does not depend on it. */
  threads?: number;
}

/** The fitted function, whose zero set is the surface. */
export interface Field {
  /** Takes x, y, z for each point, anywhere, in the cloud's coordinates. */
  evaluate(points: ArrayLike<number>): FieldSamples;
}

export interface Reconstruction {
  mesh: Mesh;
  report: Report;
  field: Field;
}

/** Fits a field to a cloud and meshes it. Rejects with an InputError, an OptionError or the signal's reason. */
export async function reconstruct(cloud: Cloud, options: ReconstructOptions = {}): Promise<Reconstruction> {
  const { threads, signal, onProgress, ...given } = options;
  const resolved = resolveOptions(given);
  checkThreads(threads);
  checkFinishing(resolved);
  checkCloud(cloud);
  signal?.throwIfAborted();
  // A pool holds one surface, so each call has its own, and the field keeps its memory alive.
  const pool = new ThreadPool(nodePlatform, threads);
  try {
    const surface = await fitSurface(pool, cloud, resolved, { signal, onProgress });
    return { ...(await meshSurface(pool, surface, cloud, resolved, { signal, onProgress })), field: fieldOf(surface) };
  } finally {
    pool.dispose();
  }
}

function fieldOf(surface: FittedSurface): Field {
  return {
    evaluate(points) {
      checkTriples(points, "points");
      return surface.evaluate(points instanceof Float64Array ? points : Float64Array.from(points));
    },
  };
}
