import type { Cloud } from "../src/cloud/cloud.ts";
import { InputError, OptionError } from "../src/errors.ts";
import type { Mesh } from "../src/mesh/mesh.ts";
import { type Options, resolveOptions } from "../src/options.ts";
import type { Control, Report } from "../src/report.ts";
import { nodePlatform } from "./node.ts";
import { fitSurface, meshSurface } from "./pipeline.ts";
import { Pool } from "./pool.ts";
import type { FieldSamples, FittedSurface } from "./surface.ts";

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
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new OptionError(`threads must be a whole number from 1 up, not ${threads}.`);
  }
  checkCloud(cloud);
  signal?.throwIfAborted();
  // A pool holds one surface, so each call has its own, and the field keeps its memory alive.
  const pool = new Pool(nodePlatform, threads);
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

/** A cloud from a file is sound. One that a caller has put together may not be. */
function checkCloud(cloud: Cloud): void {
  if (!(cloud?.positions instanceof Float64Array)) {
    throw new InputError("A cloud needs positions: a Float64Array with x, y and z for each point.");
  }
  checkTriples(cloud.positions, "positions");
  const count = cloud.positions.length / 3;
  const attributes = [
    ["normals", Float32Array, 3 * count],
    ["colors", Uint8Array, 3 * count],
    ["classes", Uint8Array, count],
  ] as const;
  for (const [name, Kind, length] of attributes) {
    const array = cloud[name];
    if (array === undefined || (array instanceof Kind && array.length === length)) continue;
    throw new InputError(`The ${name} of ${count} points must be a ${Kind.name} of length ${length}.`);
  }
  for (const { start, count: length, position } of cloud.scans ?? []) {
    const isWithin =
      Number.isInteger(start) && Number.isInteger(length) && start >= 0 && length >= 0 && start + length <= count;
    if (isWithin && position.length === 3 && position.every(Number.isFinite)) continue;
    throw new InputError(`A scan must be a run within the ${count} points, with a position of three numbers.`);
  }
}

function checkTriples(numbers: ArrayLike<number>, name: string): void {
  if (numbers.length % 3 !== 0) {
    throw new InputError(`The ${name} must be x, y and z for each point, but there are ${numbers.length} numbers.`);
  }
  for (let at = 0; at < numbers.length; at++) {
    if (Number.isFinite(numbers[at])) continue;
    throw new InputError(`The ${name} must be finite numbers, but the one at index ${at} is ${numbers[at]}.`);
  }
}
