import { boundsOf } from "../cloud/bounds.ts";
import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { selectPoints } from "../cloud/select.ts";
import { InputError } from "../errors.ts";
import type { Control } from "../report.ts";
import { counted } from "../wording.ts";
import type { Reading } from "./common/builder.ts";
import { type CloudFormat, detectFormat } from "./common/detect.ts";
import type { Outlet } from "./common/outlet.ts";
import type { ByteSource } from "./common/source.ts";

export type { ByteSource, CloudFormat };

export interface ReadOptions extends Control {
  /** What each column of a delimited text holds, such as "x,y,z,_,r,g,b". */
  columns?: string;
}

/** The run of a cloud's points that came from one file. */
export interface FilePart {
  name: string;
  start: number;
  count: number;
}

export interface CloudFile {
  cloud: Cloud;
  format: CloudFormat;
  /** One for each file that was read, in order. */
  parts: FilePart[];
  /** Points that were dropped: not finite, or marked by the scanner as no return. */
  invalid: number;
  /** What was assumed about the file. */
  notes: string[];
  warnings: string[];
  /** For delimited text, the columns as they were read, in the form that `ReadOptions.columns` takes. */
  columns?: string;
}

export { CLOUD_EXTENSIONS } from "./names.ts";

type Reader = (source: ByteSource, outlet?: Outlet, columns?: string) => Promise<Reading>;

/** Each reader is loaded when it is first needed, which keeps start-up short. */
const READERS: Record<CloudFormat, () => Promise<Reader>> = {
  ply: async () => (await import("./readers/ply.ts")).readPly,
  pcd: async () => (await import("./readers/pcd.ts")).readPcd,
  las: async () => (await import("./readers/las.ts")).readLas,
  laz: async () => (await import("./readers/las.ts")).readLas,
  e57: async () => (await import("./readers/e57.ts")).readE57,
  ptx: async () => (await import("./readers/ptx.ts")).readPtx,
  obj: async () => (await import("./readers/obj.ts")).readObj,
  off: async () => (await import("./readers/off.ts")).readOff,
  stl: async () => (await import("./readers/stl.ts")).readStl,
  grid: async () => (await import("./readers/grid.ts")).readGrid,
  text: async () => (await import("./readers/delimited.ts")).readDelimited,
};

/**
 * Reads a cloud in any format. A file that cannot be used gets an InputError that starts with its name. With an outlet,
 * the result has only the points that did not go there, and scanners are not checked for being too far away.
 */
export async function readCloud(file: ByteSource, options: ReadOptions = {}, outlet?: Outlet): Promise<CloudFile> {
  const found = { points: 0, invalid: 0, isInDegrees: false };
  const cleaned = (raw: Cloud): Cloud => {
    const cloud = withoutInvalid(raw);
    if (found.points === 0 && pointCount(cloud) > 0) found.isInDegrees = looksLikeDegrees(cloud);
    found.points += pointCount(cloud);
    found.invalid += pointCount(raw) - pointCount(cloud);
    return cloud;
  };
  try {
    const { format, source } = await detectFormat(watched(file, options));
    const read = await READERS[format]();
    const {
      cloud: raw,
      invalid: leftOut = 0,
      notes = [],
      warnings = [],
      columns,
    } = await read(source, outlet && { ...outlet, take: (batch) => outlet.take(cleaned(batch)) }, options.columns);
    const cloud = outlet ? cleaned(raw) : withoutDistantScanners(cleaned(raw));
    const invalid = leftOut + found.invalid;
    if (found.points === 0) {
      throw new InputError(
        invalid === 0 ? "it holds no points." : `it holds ${counted(invalid, "point")}, and none is valid.`,
      );
    }
    if (options.columns !== undefined && columns === undefined) {
      warnings.push(
        "The list of columns was not used: it is for delimited text, and this format names its own fields.",
      );
    }
    if (found.isInDegrees || (cloud.system?.isGeographic && looksLikeDegrees(cloud))) {
      warnings.push(
        "x and y look like degrees of longitude and latitude, and z does not. " +
          "Project the cloud to a map grid such as UTM first, or the surface will be distorted.",
      );
    }
    options.onProgress?.({ stage: "read", fraction: 1 });
    const parts = [{ name: file.name, start: 0, count: found.points }];
    return { cloud, format, parts, invalid, notes, warnings, columns };
  } catch (error) {
    throw namingFile(file.name, error);
  }
}

/** Puts the file's name before the message of an InputError. Other errors pass through. */
export function namingFile(name: string, error: unknown): unknown {
  if (error instanceof InputError) return new InputError(`${name}: ${error.message}`);
  const isOutOfMemory = error instanceof RangeError && /allocation failed/i.test(error.message);
  return isOutOfMemory ? new InputError(`${name}: it does not fit in the memory that is free.`) : error;
}

/** Every reader reports its progress, and can be stopped, through its reads. */
function watched(source: ByteSource, { signal, onProgress }: Control): ByteSource {
  let done = 0;
  return {
    name: source.name,
    size: source.size,
    async read(offset, length, spare) {
      signal?.throwIfAborted();
      onProgress?.({ stage: "read", fraction: Math.min(1, done / source.size) });
      done += length;
      return source.read(offset, Math.max(0, Math.min(length, source.size - offset)), spare);
    },
  };
}

function withoutInvalid(cloud: Cloud): Cloud {
  const { positions } = cloud;
  let keep: Uint8Array | undefined;
  for (let index = 0; index < positions.length; index++) {
    if (Number.isFinite(positions[index])) continue;
    keep ??= new Uint8Array(pointCount(cloud)).fill(1);
    keep[Math.floor(index / 3)] = 0;
  }
  const { normals, ...rest } = keep ? selectPoints(cloud, keep) : cloud;
  // The other two components of a normal that lacks one are no direction.
  for (let at = 0; normals && at < normals.length; at += 3) {
    if (!Number.isFinite(normals[at] + normals[at + 1] + normals[at + 2])) normals.fill(0, at, at + 3);
  }
  return normals?.some((value) => Math.abs(value) > 0) ? { ...rest, normals } : rest;
}

/** A scan that was moved to map coordinates may still name the origin as its scanner's place. */
export function withoutDistantScanners({ scans = [], ...cloud }: Cloud): Cloud {
  const plausible = scans.filter(({ start, count, position }) => {
    const { min, max } = boundsOf(cloud.positions.subarray(3 * start, 3 * (start + count)), Math.ceil(count / 10_000));
    const size = Math.hypot(...max.map((top, axis) => top - min[axis]));
    return count > 0 && Math.hypot(...position.map((value, axis) => value - min[axis])) <= 200 * size;
  });
  return plausible.length > 0 ? { ...cloud, scans: plausible } : cloud;
}

/** On the globe, away from its origin by far more than their spread, and dwarfed by the spread of the heights. */
function looksLikeDegrees({ positions, system }: Cloud): boolean {
  if (Math.abs(positions[0]) > 360 || Math.abs(positions[1]) > 360) return false;
  if (system?.isGeographic) return true;
  const { min, max } = boundsOf(positions, Math.ceil(positions.length / 30_000));
  const [reachX, reachY] = [0, 1].map((axis) => Math.max(-min[axis], max[axis]));
  const spread = Math.max(max[0] - min[0], max[1] - min[1]);
  const isOnGlobe = Math.max(reachX, reachY) <= 360 && Math.min(reachX, reachY) <= 90;
  return isOnGlobe && spread > 0 && Math.max(reachX, reachY) > Math.max(1, 3 * spread) && max[2] - min[2] > 50 * spread;
}
