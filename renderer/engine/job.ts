import type { Cloud } from "../../src/cloud/cloud.ts";
import { OPTION_NAMES, OPTIONS, type Options } from "../../src/options.ts";
import type { Edits } from "../../src/project/project.ts";

/** The cloud as the user has edited it. Never changed in place; `revision` is 0 as opened and differs for each edit. */
export interface Draft {
  cloud: Cloud;
  edits: Edits;
  revision: number;
}

/** All that determines a mesh. Its arrays are shared, so every call carries it and a new worker can take any call. */
export interface Job extends Draft {
  options: Options;
}

/** Equal for two jobs if one fitted field serves both. */
export function fitKey({ revision, options }: Pick<Job, "revision" | "options">): string {
  const names = OPTION_NAMES.filter((name) => OPTIONS[name].stage === "fit");
  return JSON.stringify([revision, ...names.map((name) => options[name])]);
}

export function meshKey({ revision, options }: Pick<Job, "revision" | "options">): string {
  return JSON.stringify([revision, ...OPTION_NAMES.map((name) => options[name])]);
}

/** For each point of the edited cloud, its index in the whole one. */
export function keptIndices({ removed }: Edits): Uint32Array {
  const kept = new Uint32Array(removed.length);
  let count = 0;
  for (let point = 0; point < removed.length; point++) if (!removed[point]) kept[count++] = point;
  return kept.subarray(0, count);
}
