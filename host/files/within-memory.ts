// Decides whether a cloud is meshed in one piece or in tiles.

import { totalmem } from "node:os";
import { InputError } from "../../src/errors.ts";
import type { Options } from "../../src/options.ts";
import { MOST_POINTS } from "../../src/prepare/prepare.ts";
import { Budget, LEAST_MEMORY, parseMemory } from "../../src/tiles/budget.ts";
import { needsWhole } from "../../src/tiles/conflicts.ts";
import { grouped } from "../../src/wording.ts";
import type { FilesOptions } from "./read.ts";
import { type SampledFile, sampleCloudFiles } from "./sample.ts";

/** A terrain lies outside the kernels' memory, so the machine's is its only limit. */
const TERRAIN_POINT_BYTES = 300;

export interface MemoryOptions extends FilesOptions {
  /** A size as the user gave it. By default it is ZEROSET_MEMORY, or else half of the memory of the machine, or of its container. */
  memory?: number | string;
  /** Something else that was asked for and that needs the whole cloud, such as "--align". */
  alsoWhole?: string;
}

function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

export function budgetFor(memory: MemoryOptions["memory"], surface: Options["surface"]): Budget {
  const size = memory ?? (process.env.ZEROSET_MEMORY || Math.max(machineMemory() / 2, LEAST_MEMORY));
  return new Budget(parseMemory(size), surface);
}

/** The cloud as the app opens it. The same files give the same sample. */
export function openSampled(paths: readonly string[], options?: FilesOptions): Promise<SampledFile> {
  return sampleCloudFiles(paths, budgetFor(undefined, "auto"), options);
}

/** Reads a cloud whole if the budget can mesh it so, and otherwise samples it, unless the options rule out tiles. */
export async function readWithinMemory(
  paths: readonly string[],
  options: Options,
  reading: MemoryOptions,
): Promise<SampledFile> {
  const budget = budgetFor(reading.memory, options.surface);
  const obstacle = reading.alsoWhole ?? needsWhole(options);
  // With no budget given and no other way, it is worth trying as much as the engine can take.
  const utmost = options.surface === "terrain" ? Math.floor(machineMemory() / TERRAIN_POINT_BYTES) : MOST_POINTS;
  const whole = obstacle && reading.memory === undefined ? utmost : budget.whole;
  const file = await sampleCloudFiles(paths, { whole, size: budget.size }, reading);
  if (!obstacle || !file.streamed) return file;
  const { count } = file.streamed;
  const cure = count <= utmost ? "leave out --memory" : "crop or thin the cloud";
  throw new InputError(
    `${paths.join(", ")}: its ${grouped(count)} points must be meshed in tiles, since only ${grouped(whole)} fit in memory, ` +
      `and ${obstacle} needs them all at once. Do without that, or ${cure}.`,
  );
}
