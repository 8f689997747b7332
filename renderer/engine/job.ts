import type { Cloud } from "../../src/cloud/cloud.ts";
import type { Pose } from "../../src/cloud/pose.ts";
import { OPTION_NAMES, OPTIONS, type Options } from "../../src/options.ts";
import { type Edits, isLeftOut } from "../../src/project/edits.ts";
import { sharedArray } from "../../src/shared-array.ts";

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

/** The view draws the mesh over its points, so it is turned and scaled only on its way into a file. */
export function unplaced(options: Options): Options {
  return { ...options, up: "auto", scale: 1 };
}

/** The options of the mesh that simplifying starts from. */
export function unsimplified(options: Options): Options {
  return { ...unplaced(options), triangles: "auto", deviation: "auto", texture: 0 };
}

export function meshKey({ revision, options }: Pick<Job, "revision" | "options">): string {
  const shown = unplaced(options);
  return JSON.stringify([revision, ...OPTION_NAMES.map((name) => shown[name])]);
}

/** Equal for two jobs whose meshes differ only in how they are simplified and textured. */
export function fullKey({ revision, options }: Job): string {
  return meshKey({ revision, options: unsimplified(options) });
}

export function poseAt(parts: Edits["parts"], point: number): Pose | undefined {
  return parts?.findLast(({ start }) => start <= point)?.placement?.pose;
}

/** A mask with these runs of points marked too. It is the same array if there are none. */
export function withRuns(mask: Uint8Array, runs: { start: number; count: number }[]): Uint8Array {
  if (runs.length === 0) return mask;
  const marked = sharedArray(Uint8Array, mask.length);
  marked.set(mask);
  for (const { start, count } of runs) marked.fill(1, start, start + count);
  return marked;
}

/** For each point of the edited cloud, its index in the whole one. */
export function keptIndices(edits: Edits): Uint32Array {
  const removed = withRuns(edits.removed, edits.parts?.filter(isLeftOut) ?? []);
  const kept = new Uint32Array(removed.length);
  let count = 0;
  for (let point = 0; point < removed.length; point++) if (!removed[point]) kept[count++] = point;
  return kept.subarray(0, count);
}
