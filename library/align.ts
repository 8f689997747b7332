import { alignClouds } from "../src/align/align.ts";
import type { Cloud } from "../src/cloud/cloud.ts";
import { mergePlaced, type Placement } from "../src/cloud/placement.ts";
import { withWorkspace } from "../src/compute/workspace.ts";
import { InputError } from "../src/errors.ts";
import type { Control } from "../src/report.ts";
import { nodePlatform } from "../workers/node.ts";
import { ThreadPool } from "../workers/pool.ts";
import { checkCloud, checkThreads } from "./checks.ts";

export interface AlignOptions extends Control {
  /** One a core by default. The result does not depend on it. */
  threads?: number;
}

export interface Alignment {
  /** The scans that were placed, as one. */
  cloud: Cloud;
  /** One for each scan, in the order given. */
  scans: Placement[];
}

/** Places scans that come in any order and pose. Rejects with an InputError, an OptionError or the signal's reason. */
export async function align(clouds: readonly Cloud[], options: AlignOptions = {}): Promise<Alignment> {
  const { threads, signal, onProgress } = options;
  checkThreads(threads);
  if (!Array.isArray(clouds) || clouds.length < 2)
    throw new InputError("Aligning takes an array of two clouds or more.");
  for (const cloud of clouds) checkCloud(cloud);
  signal?.throwIfAborted();
  const pool = new ThreadPool(nodePlatform, threads);
  try {
    const scans = await withWorkspace(pool, { signal, onProgress }, (work) => work.stage("align", alignClouds, clouds));
    return { cloud: mergePlaced(clouds, scans), scans };
  } finally {
    pool.dispose();
  }
}
