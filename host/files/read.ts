import { basename } from "node:path";
import { pointCount } from "../../src/cloud/cloud.ts";
import { InputError } from "../../src/errors.ts";
import { decodeText } from "../../src/formats/common/encoding.ts";
import { LIMITS } from "../../src/formats/common/limits.ts";
import { mergeFiles, readied } from "../../src/formats/merge-files.ts";
import { type ByteSource, type CloudFile, namingFile, type ReadOptions, readCloud } from "../../src/formats/read.ts";
import { counted, grouped } from "../../src/wording.ts";
import { type Found, findAllScans, listed, mayBeNote, type ScanFile } from "./scans.ts";
import { withFileSource } from "./source.ts";

export { withFileSource };

export interface FilesOptions extends ReadOptions {
  /** Keeps withheld points, and heights in their own unit. Otherwise the cloud is made ready to mesh. */
  asStored?: boolean;
  /** The paths are what a folder holds, rather than files that were chosen one by one. */
  areFound?: boolean;
  /** The caller shows the parts itself, so no note need list them. */
  showsParts?: boolean;
}

/** Reads files, and the scans in folders and zips, into one cloud, in order. */
export async function readCloudFiles(paths: readonly string[], options: FilesOptions = {}): Promise<CloudFile> {
  return joinFiles(paths, await readEach(paths, options, (_, source, each) => readCloud(source, each)), options);
}

/** What was read of each scan, and of the folders and zips that they were found in. */
export interface ReadFiles {
  groups: Found[];
  files: Map<ScanFile, CloudFile>;
  warnings: string[];
}

export async function readEach(
  paths: readonly string[],
  options: FilesOptions,
  readOne: (scan: ScanFile, source: ByteSource, options: ReadOptions) => Promise<CloudFile>,
): Promise<ReadFiles> {
  // A missing file is reported before the others are read.
  const groups = await findAllScans(paths);
  const scans = groups.flatMap((group) => group.scans);
  const total = scans.reduce((sum, { size }) => sum + size, 0);
  const mayBeNotes = new Set(
    groups.flatMap((group) => (group.others || options.areFound ? group.scans : [])).filter(mayBeNote),
  );

  const files = new Map<ScanFile, CloudFile>();
  const refusals: InputError[] = [];
  let [done, points] = [0, 0];
  for (const scan of scans) {
    const onProgress: ReadOptions["onProgress"] = ({ stage, fraction }) =>
      options.onProgress?.({ stage, fraction: (done + fraction * scan.size) / total });
    try {
      const read = await scan.lend((source) => readOne(scan, source, { ...options, onProgress }), options);
      const file = await withProjection(read, scan);
      files.set(scan, file);
      points += pointCount(file.cloud);
    } catch (error) {
      if (!(error instanceof InputError && mayBeNotes.has(scan))) throw error;
      refusals.push(error);
    }
    if (points > LIMITS.points) {
      throw new InputError(`${scan.name}: with the files before it, it makes over ${grouped(LIMITS.points)} points.`);
    }
    done += scan.size;
  }
  if (files.size === 0) throw refusals[0];

  const warnings = refusals.filter(looksLikeData).map(({ message }) => `Passed over ${message}`);
  const most = [...files.values()].reduce((count, { parts }) => Math.max(count, parts[0].count), 0);
  for (const [scan, { parts }] of files) {
    if (!mayBeNotes.has(scan) || 50 * parts[0].count >= most) continue;
    files.delete(scan);
    warnings.push(`Passed over ${scan.name}: its ${counted(parts[0].count, "row")} seem too few for a scan.`);
  }
  return { groups, files, warnings };
}

/** `withheld` counts such points in the whole of files that were sampled. */
export function joinFiles(
  paths: readonly string[],
  { groups, files, warnings }: ReadFiles,
  options: FilesOptions,
  withheld?: number,
): CloudFile {
  const notes = groups.flatMap((group, index) => describe(paths[index], group, files, options));
  const merged = mergeFiles([...files.values()]);
  const file = { ...merged, notes: [...notes, ...merged.notes], warnings: [...warnings, ...merged.warnings] };
  try {
    return options.asStored ? file : readied(file, withheld);
  } catch (error) {
    throw namingFile(paths.join(", "), error);
  }
}

/** Plain prose among the scans needs no warning, but a table that could not be read does. */
function looksLikeData({ message }: InputError): boolean {
  return (
    !/no rows? of numbers|the file is empty/.test(message) &&
    !/^(?:read_?me|licen[cs]e)/i.test(basename(message.split(": ")[0]))
  );
}

/** Says what was taken from a folder or a zip. */
function describe(
  path: string,
  { scans, others }: Found,
  read: Map<ScanFile, CloudFile>,
  { showsParts }: FilesOptions,
): string[] {
  if (!others) return [];
  const names = (wasRead: boolean): string[] =>
    scans.filter((scan) => read.has(scan) === wasRead).map(({ name }) => basename(name));
  const passed = [...names(false), ...others.map((name) => basename(name))];
  const sentences = [
    ...(showsParts ? [] : [`Read ${listed(names(true), "scan")}.`]),
    ...(passed.length > 0 ? [`Passed over ${listed(passed, "other file")}.`] : []),
  ];
  return sentences.length > 0 ? [`${showsParts ? basename(path) : path}: ${sentences.join(" ")}`] : [];
}

/** A grid's coordinate system lies in a file beside it. */
async function withProjection(file: CloudFile, scan: ScanFile): Promise<CloudFile> {
  const beside = file.format === "grid" ? await scan.projection() : undefined;
  if (!beside || beside.size > LIMITS.wktBytes) return file;
  const bytes = await beside.lend((source) => source.read(0, source.size), {});
  const system = (await import("../../src/formats/systems/wkt.ts")).systemFromWkt(decodeText(bytes));
  return system ? { ...file, cloud: { ...file.cloud, system } } : file;
}
