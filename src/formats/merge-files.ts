import { isGround, isNoise, isUnclassified } from "../cloud/classes.ts";
import { type Cloud, FLAGS, pointCount } from "../cloud/cloud.ts";
import { mergeClouds } from "../cloud/merge.ts";
import { countWithheld, readyToMesh, withHeightsScaled } from "../cloud/ready.ts";
import { type CoordinateSystem, systemName, systemsAgree, unitName } from "../cloud/system.ts";
import type { CloudFile, FilePart } from "./read.ts";

/**
 * The files as one, in order. With several, each note and warning starts with its file's name, and `format` and
 * `columns` are those of the first that has them.
 */
export function mergeFiles(files: readonly CloudFile[]): CloudFile {
  if (files.length === 1) return files[0];
  const named = (kind: "notes" | "warnings"): string[] =>
    files.flatMap((file) => file[kind].map((text) => `${file.parts[0].name}: ${text}`));
  const [notes, warnings] = [named("notes"), named("warnings")];
  const colored = files.filter(({ cloud }) => cloud.colors).length;
  if (colored > 0 && colored < files.length) {
    notes.push("Only some of the files have colours; the other points are grey.");
  }
  const { system, level } = levelling(files, warnings);
  const clouds = files.map((file) => level(file, file.cloud, notes));
  const { system: _, ...merged } = mergeClouds(clouds);
  return {
    cloud: { ...merged, ...(system && { system }) },
    format: files[0].format,
    parts: endToEnd(files.flatMap(({ parts }) => parts)),
    invalid: files.reduce((sum, { invalid }) => sum + invalid, 0),
    notes,
    warnings,
    columns: files.find(({ columns }) => columns)?.columns,
  };
}

/** The files' common system, and a function that brings any points of one of them in line with the others. */
export function levelling(files: readonly CloudFile[], warnings: string[] = []) {
  const hasGround = files.some(({ cloud }) => cloud.classes?.some(isGround));
  const system = commonSystem(files, warnings);
  const sorted = files.filter(({ cloud }) => cloud.classes?.some((kind) => !isUnclassified(kind) && !isNoise(kind)));
  function level(file: CloudFile, points: Cloud, notes: string[] = []): Cloud {
    const [{ name }] = file.parts;
    const scale = (file.cloud.system?.heightUnit?.metres ?? Number.NaN) / (system?.heightUnit?.metres ?? Number.NaN);
    const isOtherUnit = Math.abs(scale - 1) > 1e-5;
    if (isOtherUnit) notes.push(`${name}: Brought its heights into the others' unit, the ${system?.heightUnit?.name}.`);
    const levelled = isOtherUnit ? withHeightsScaled(points, scale) : points;
    if (!hasGround || sorted.includes(file)) return levelled;
    notes.push(`${name}: Its points were never classified, so a terrain takes them all for ground.`);
    return flaggedUnsorted(levelled);
  }
  return { system, level };
}

/** The file with its cloud ready to mesh, and its parts to match. `withheld` is as for `readyToMesh`. */
export function readied(file: CloudFile, withheld?: number): CloudFile {
  const { cloud, notes } = readyToMesh(file.cloud, withheld);
  const { flags } = file.cloud;
  const parts = file.parts.map(({ name, start, count }) => ({
    name,
    start,
    count: count - countWithheld({ ...cloud, flags: flags?.subarray(start, start + count) }),
  }));
  return { ...file, cloud, parts: endToEnd(parts.filter(({ count }) => count > 0)), notes: [...file.notes, ...notes] };
}

function endToEnd(parts: FilePart[]): FilePart[] {
  let end = 0;
  return parts.map(({ name, count }) => {
    end += count;
    return { name, start: end - count, count };
  });
}

/** What the files state between them, unless two of them disagree. */
function commonSystem(files: readonly CloudFile[], warnings: string[]): CoordinateSystem | undefined {
  const stated = files.flatMap(({ cloud: { system }, parts: [{ name }] }) => (system ? [{ name, system }] : []));
  if (stated.length === 0) return undefined;
  const first = stated.find(({ system }) => system.wkt) ?? stated[0];
  const other = stated.find(({ system }) => !systemsAgree(first.system, system));
  if (!other) return Object.assign({}, ...stated.toReversed().map(({ system }) => system), first.system);
  const [a, b] = [first, other].map(
    ({ name, system }) => `${name} has ${[systemName(system), unitName(system)].filter(Boolean).join(", by the ")}`,
  );
  warnings.push(`The coordinate systems differ, and nothing is reprojected: ${a}, and ${b}.`);
  return undefined;
}

function flaggedUnsorted(cloud: Cloud): Cloud {
  const flags = cloud.flags?.slice() ?? new Uint8Array(pointCount(cloud));
  for (let point = 0; point < flags.length; point++) {
    if (isUnclassified(cloud.classes?.[point] ?? 0)) flags[point] |= FLAGS.unsorted;
  }
  return { ...cloud, flags, classes: cloud.classes ?? new Uint8Array(flags.length) };
}
