// The app's export of a cloud that it holds only a sample of.

import { type Cloud, pointCount } from "../../src/cloud/cloud.ts";
import { EvenSample } from "../../src/cloud/sample.ts";
import type { StreamedCloud } from "../../src/cloud/streamed.ts";
import type { Pool } from "../../src/compute/pool.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { InputError } from "../../src/errors.ts";
import { withoutDistantScanners } from "../../src/formats/read.ts";
import type { Control } from "../../src/report.ts";
import { needsWhole } from "../../src/tiles/conflicts.ts";
import { carryEdits, FATES, type SampleEdits } from "../../src/tiles/edits.ts";
import { type MeshRequest, type Written, writeInOnePiece } from "./one-piece.ts";
import type { FilesOptions } from "./read.ts";
import { writeInTiles, writeSample } from "./tiled.ts";
import { budgetFor, openSampled } from "./within-memory.ts";

export interface EditedRequest extends MeshRequest, Pick<FilesOptions, "columns" | "areFound"> {
  edits: SampleEdits;
}

/** What the edits leave is meshed in one piece if it fits, and otherwise in tiles. */
export async function writeEdited(pool: Pool, request: EditedRequest, control: Control): Promise<Written> {
  const { inputs, columns, areFound, edits, options } = request;
  const budget = budgetFor(undefined, options.surface);
  const { cloud, streamed: stored } = await openSampled(inputs, { columns, areFound, ...control });
  if (!stored || pointCount(cloud) !== edits.fates.length) {
    throw new InputError(`${inputs.join(", ")}: it has changed since it was opened.`);
  }
  function writeLarge(sample: Cloud, streamed: StreamedCloud): Promise<Written> {
    const obstacle = needsWhole(options);
    const large = { ...request, sample, streamed, budget };
    return obstacle
      ? writeSample(pool, large, `${obstacle} needs all of its points at once`, control)
      : writeInTiles(pool, large, control);
  }
  if (edits.crops.length === 0 && edits.fates.every((fate) => fate === FATES.kept)) return writeLarge(cloud, stored);

  return withWorkspace(pool, { signal: control.signal }, async (work) => {
    const edited = await carryEdits(work, cloud, edits);
    // A small part of the cloud has too few of the first sample's points to decide anything by.
    const left = new EvenSample<null>(budget);
    let done = 0;
    await stored.each((batch) => {
      left.add(null, edited(batch), true);
      done += pointCount(batch);
      control.onProgress?.({ stage: "prepare", fraction: done / stored.count });
    }, control.signal);
    const sample = withoutDistantScanners(left.cloudOf(null));
    if (left.isWhole) return writeInOnePiece(pool, sample, request, control);
    return writeLarge(sample, {
      count: left.count,
      each: (take, signal) => stored.each((batch) => take(edited(batch)), signal),
    });
  });
}
