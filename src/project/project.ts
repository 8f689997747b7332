import * as v from "valibot";
import type { Cloud } from "../cloud/cloud.ts";
import { OptionError } from "../errors.ts";
import type { ByteSource } from "../formats/common/source.ts";
import type { Unit } from "../formats/writers/units.ts";
import { type Options, resolveOptions } from "../options.ts";
import type { FitReport } from "../report.ts";
import type { ArchiveArray, SurfaceArchive } from "./archive.ts";
import { damaged, encodeContainer, readContainer } from "./container.ts";
import { contentSchema } from "./content.ts";
import type { Edits, Part } from "./edits.ts";

export { applyEdits, type Edits, noEdits } from "./edits.ts";

export const PROJECT_EXTENSION = ".zeroset";

/** Everything needed to take work up again. `surface` was fitted to the cloud with its edits applied. */
export interface Project {
  name: string;
  cloud: Cloud;
  edits: Edits;
  options: Options;
  /** The unit of the coordinates once `options.scale` has multiplied them, if the user has named one. */
  unit?: Unit;
  surface: SurfaceArchive | null;
}

const SURFACE_PREFIX = "surface/arrays/";

/** The project's file, in chunks of at most 4 MB of array data each. */
export function encodeProject({ name, cloud, edits, options, unit, surface }: Project): Iterable<Uint8Array> {
  const arrays = new Map<string, ArchiveArray>([["cloud/positions", cloud.positions]]);
  if (cloud.normals) arrays.set("cloud/normals", cloud.normals);
  if (cloud.colors) arrays.set("cloud/colors", cloud.colors);
  if (cloud.classes) arrays.set("cloud/classes", cloud.classes);
  if (cloud.faces) arrays.set("cloud/faces", cloud.faces);
  if (edits.removed.some(Boolean)) arrays.set("edits/removed", edits.removed);
  if (edits.flipped.some(Boolean)) arrays.set("edits/flipped", edits.flipped);
  if (surface) {
    // In binary, because JSON would lose infinities and the sign of zero.
    arrays.set("surface/numbers", Float64Array.from(Object.values(surface.numbers)));
    for (const [key, array] of Object.entries(surface.arrays)) arrays.set(SURFACE_PREFIX + key, array);
  }
  const described = surface && { kind: surface.kind, report: surface.report, numbers: Object.keys(surface.numbers) };
  const { scans, system } = cloud;
  const content = { name, options, unit, scans, system, parts: edits.parts, surface: described };
  return encodeContainer({ content, arrays });
}

/** Throws an InputError that names the file if it is no project, is damaged or comes from a newer version. */
export async function readProject(source: ByteSource): Promise<Project> {
  const { content, arrays } = await readContainer(source);
  const parsed = v.safeParse(contentSchema, content);
  if (!parsed.success) throw damaged(source, `its header has no valid ${v.getDotPath(parsed.issues[0]) ?? "content"}`);
  const { name, options, unit, scans, system, parts, surface } = parsed.output;

  function take<Type extends ArchiveArray>(key: string, type: new () => Type, length: number): Type | undefined {
    const array = arrays.get(key);
    if (array === undefined) return undefined;
    if (array instanceof type && array.length === length) return array;
    throw damaged(source, `${key} has the wrong type or length`);
  }

  const count = Math.floor((arrays.get("cloud/positions")?.length ?? 0) / 3);
  const positions = take("cloud/positions", Float64Array, 3 * count);
  if (!positions) throw damaged(source, "it holds no cloud");
  const attributes = {
    normals: take("cloud/normals", Float32Array, 3 * count),
    colors: take("cloud/colors", Uint8Array, 3 * count),
    classes: take("cloud/classes", Uint8Array, count),
    faces: take("cloud/faces", Uint32Array, 3 * Math.floor((arrays.get("cloud/faces")?.length ?? 0) / 3)),
    scans,
    system,
  };
  const cloud: Cloud = { positions, ...Object.fromEntries(Object.entries(attributes).filter(([, value]) => value)) };
  if (scans?.some((scan) => scan.start + scan.count > count)) {
    throw damaged(source, "a scan reaches past the last point");
  }
  if (cloud.faces?.some((point) => point >= count)) throw damaged(source, "a face has a corner past the last point");
  if (parts && !coverInOrder(parts, count)) throw damaged(source, "its list of scans does not match its points");
  const edits = {
    removed: take("edits/removed", Uint8Array, count) ?? new Uint8Array(count),
    flipped: take("edits/flipped", Uint8Array, count) ?? new Uint8Array(count),
    ...(parts && { parts }),
  };
  const project = { name, cloud, edits, options: readOptions(source, options), ...(unit && { unit }), surface: null };
  if (!surface) return project;

  const numbers = take("surface/numbers", Float64Array, surface.numbers.length);
  if (!numbers) throw damaged(source, "surface/numbers is missing");
  const fitted = [...arrays].filter(([key]) => key.startsWith(SURFACE_PREFIX));
  return {
    ...project,
    surface: {
      kind: surface.kind,
      report: surface.report as unknown as FitReport,
      numbers: Object.fromEntries(surface.numbers.map((key, position) => [key, numbers[position]])),
      arrays: Object.fromEntries(fitted.map(([key, array]) => [key.slice(SURFACE_PREFIX.length), array])),
    },
  };
}

function coverInOrder(parts: Part[], count: number): boolean {
  const ends = [0, ...parts.map((part) => part.start + part.count)];
  return ends.at(-1) === count && parts.every(({ start }, at) => start === ends[at]);
}

function readOptions(source: ByteSource, options: Record<string, unknown>): Options {
  try {
    return resolveOptions(options);
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    throw damaged(source, `its options cannot be used (${error.message.replace(/\.$/, "")})`);
  }
}
