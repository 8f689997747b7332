import { writeInOnePiece } from "../host/files/one-piece.ts";
import { writeInTiles } from "../host/files/tiled.ts";
import { budgetFor, readWithinMemory } from "../host/files/within-memory.ts";
import { checkWritable } from "../host/files/write.ts";
import { OptionError } from "../src/errors.ts";
import { checkFinishing } from "../src/finish/conflicts.ts";
import { checkTextureFormat, type EncodeOptions, statedUnit } from "../src/formats/write.ts";
import { resolveOptions } from "../src/options.ts";
import type { Report } from "../src/report.ts";
import { nodePlatform } from "../workers/node.ts";
import { ThreadPool } from "../workers/pool.ts";
import { checkThreads } from "./checks.ts";
import { meshFormatOf } from "./files.ts";
import type { ReconstructOptions } from "./reconstruct.ts";

export interface ReconstructFileOptions extends ReconstructOptions, EncodeOptions {
  /** In bytes, or such as "2G". A cloud that needs more is meshed in tiles. */
  memory?: number | string;
  /** What each column of a delimited text holds. */
  columns?: string;
}

/** Turns files of any size into a mesh's file, whole or not at all. The report's warnings include those of reading. */
export async function reconstructFile(
  inputs: string | readonly string[],
  output: string,
  options: ReconstructFileOptions = {},
): Promise<{ report: Report; notes: string[] }> {
  const { threads, signal, onProgress, memory, columns, ascii, unit: givenUnit, ...given } = options;
  const paths = typeof inputs === "string" ? [inputs] : inputs;
  if (paths.length === 0) throw new OptionError("There is no file to read.");
  const [resolved, format] = [resolveOptions(given), meshFormatOf(output, options)];
  const budget = budgetFor(memory, resolved.surface);
  checkThreads(threads);
  checkFinishing(resolved);
  if (resolved.texture > 0) checkTextureFormat(format);
  await checkWritable(output, paths);

  const control = { signal, onProgress };
  const file = await readWithinMemory(paths, resolved, { memory, columns, ...control });
  const { cloud, streamed } = file;
  const encoding = { ascii, unit: givenUnit ?? (resolved.scale === 1 ? statedUnit(cloud) : undefined) };
  const pool = new ThreadPool(nodePlatform, threads);
  try {
    const request = { ...encoding, inputs: paths, sample: cloud, options: resolved, budget, output, format };
    const { report, notes } = await (streamed
      ? writeInTiles(pool, { ...request, streamed }, control)
      : writeInOnePiece(pool, cloud, request, control));
    return {
      report: { ...report, warnings: [...file.warnings, ...report.warnings] },
      notes: [...file.notes, ...notes],
    };
  } finally {
    pool.dispose();
  }
}
