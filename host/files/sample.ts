// Files that may be too large to hold. They are read once for an even sample, and again whenever every point is needed.

import { type Cloud, pointCount } from "../../src/cloud/cloud.ts";
import { countWithheld, readyToMesh } from "../../src/cloud/ready.ts";
import { EvenSample, type Sampling } from "../../src/cloud/sample.ts";
import type { StreamedCloud } from "../../src/cloud/streamed.ts";
import { InputError } from "../../src/errors.ts";
import { Lessons } from "../../src/formats/common/outlet.ts";
import { levelling } from "../../src/formats/merge-files.ts";
import { type CloudFile, readCloud, withoutDistantScanners } from "../../src/formats/read.ts";
import { type FilesOptions, joinFiles, readCloudFiles, readEach } from "./read.ts";
import type { ScanFile } from "./scans.ts";

/** Small enough to stay in the processor's cache. */
const BATCH = 65_536;

export interface SampledFile extends CloudFile {
  /** If `cloud` is only a sample: all of the points. */
  streamed?: StreamedCloud;
}

interface Known {
  lessons: Lessons;
  count: number;
  withheld: number;
}

/** As `readCloudFiles`, but for clouds beyond the sampling's limit. A mesh is always read whole. */
export async function sampleCloudFiles(
  paths: readonly string[],
  sampling: Sampling,
  options: FilesOptions = {},
): Promise<SampledFile> {
  const sample = new EvenSample<ScanFile>(sampling);
  const known = new Map<ScanFile, Known>();
  let hasFaces = false;
  const read = await readEach(paths, options, async (scan, source, each) => {
    const lessons = new Lessons();
    for (;;) {
      let withheld = 0;
      const add = (cloud: Cloud, isLent = true): void => {
        withheld += countWithheld(cloud);
        sample.add(scan, cloud, isLent);
      };
      const file = await readCloud(source, each, { batch: sampling.whole, take: add, lessons });
      if (!lessons.isRevised) {
        add(file.cloud, false);
        hasFaces ||= file.cloud.faces !== undefined;
        known.set(scan, { lessons, withheld, count: file.parts[0].count });
        return { ...file, cloud: { positions: new Float64Array(0), system: file.cloud.system } };
      }
      lessons.isRevised = false;
      sample.retract(scan);
    }
  });
  if (hasFaces && !sample.isWhole) return readCloudFiles(paths, options);

  let [count, withheld] = [0, 0];
  for (const [scan, file] of read.files) {
    const { system } = file.cloud;
    const cloud = { ...withoutDistantScanners(sample.cloudOf(scan)), ...(system && { system }) };
    read.files.set(scan, { ...file, cloud, parts: [{ ...file.parts[0], count: pointCount(cloud) }] });
    count += file.parts[0].count;
    withheld += known.get(scan)?.withheld ?? 0;
  }
  const file = joinFiles(paths, read, options, withheld);
  if (sample.isWhole) return file;
  const each = replay(read.files, known, options);
  return { ...file, streamed: { count: options.asStored ? count : count - withheld, each } };
}

function replay(
  files: Map<ScanFile, CloudFile>,
  known: Map<ScanFile, Known>,
  { columns, asStored }: FilesOptions,
): StreamedCloud["each"] {
  const { system, level } = levelling([...files.values()]);
  return async (take, signal) => {
    for (const [scan, file] of files) {
      const { lessons = new Lessons(), count } = known.get(scan) ?? {};
      const pass = (batch: Cloud): void => {
        if (asStored) take(level(file, batch));
        else if (countWithheld(batch) < pointCount(batch)) take(readyToMesh({ ...level(file, batch), system }).cloud);
      };
      const outlet = { batch: BATCH, take: pass, lessons };
      const rest = await scan.lend((source) => readCloud(source, { columns, signal }, outlet), { signal });
      if (rest.parts[0].count !== count) throw new InputError(`${scan.name}: it has changed since it was opened.`);
      pass(rest.cloud);
    }
  };
}
