import { readdir, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { InputError } from "../../src/errors.ts";
import { LIMITS } from "../../src/formats/common/limits.ts";
import { type ByteSource, extensionOf } from "../../src/formats/common/source.ts";
import { compareNames, isHiddenName, isScanName } from "../../src/formats/names.ts";
import { namingFile } from "../../src/formats/read.ts";
import { projectionName } from "../../src/formats/systems/projection.ts";
import type { ZipEntry } from "../../src/formats/zip.ts";
import type { Control } from "../../src/report.ts";
import { counted, grouped } from "../../src/wording.ts";
import { withFileSource } from "./source.ts";
import { explained } from "./system-error.ts";

/** A file to be read as a cloud: on the disk, or in a zip. */
export interface ScanFile {
  name: string;
  size: number;
  lend<Result>(use: (source: ByteSource) => Promise<Result>, control: Control): Promise<Result>;
  /** The .prj file of the same name, if there is one. */
  projection(): Promise<ScanFile | undefined>;
}

export interface Found {
  scans: ScanFile[];
  /** For a folder or a zip, the names of the files in it that are no scans. */
  others?: string[];
}

/** One group for each path. A .prj among them is no scan, but goes with the file of its name: uploads lie apart. */
export async function findAllScans(paths: readonly string[]): Promise<Found[]> {
  const groups: Found[] = [];
  for (const path of paths) groups.push(await findScans(path));
  const keyOf = (name: string): string => basename(projectionName(name)).toLowerCase();
  const given = groups.filter(({ others }) => !others).flatMap(({ scans }) => scans);
  const projections = given.filter(({ name }) => extensionOf(name) === "prj");
  if (projections.length === paths.length) {
    throw new InputError(`${paths[0]}: it holds only a coordinate system. Open it together with its grid.`);
  }
  for (const scan of given) {
    const own = scan.projection;
    scan.projection = async () => (await own()) ?? projections.find(({ name }) => keyOf(name) === keyOf(scan.name));
  }
  return groups.map((group) => ({ ...group, scans: group.scans.filter((scan) => !projections.includes(scan)) }));
}

/** The scans that a path stands for: the file itself, or those in a folder or a zip at any depth, in order of name. */
export async function findScans(path: string): Promise<Found> {
  const status = await stat(path).catch(() => undefined);
  if (status?.isDirectory()) return inFolder(path);
  const [file, head] = [await onDisk(path), await withFileSource(path, (source) => source.read(0, 4))];
  return /^PK(?:\cC\cD|\cE\cF)/.test(String.fromCharCode(...head)) ? inZip(path) : { scans: [file] };
}

async function inFolder(path: string): Promise<Found> {
  const { scans: names, others: rest } = sortOut(await listFolder(path), (name) => name);
  const scans: ScanFile[] = [];
  for (const name of names) scans.push(await onDisk(join(path, name)));
  // Tiles are often downloaded a zip each. But beside scans, a zip is more likely what they were unpacked from.
  const zips = scans.every(mayBeNote) ? rest.filter((name) => extensionOf(name) === "zip") : [];
  const others = rest.filter((name) => !zips.includes(name));
  for (const name of zips) {
    const found = await inZip(join(path, name));
    scans.push(...found.scans);
    others.push(...found.others);
  }
  if (scans.length === 0) throw new InputError(`${path}: cannot be read: it is a folder with no scans in it.`);
  return { scans, others };
}

/** Notes, logs and lists of poses lie among scans under the extensions of tables, and are rarely large. */
export function mayBeNote({ name, size }: ScanFile): boolean {
  return size < 2 ** 16 && ["txt", "csv"].includes(extensionOf(name));
}

async function onDisk(path: string): Promise<ScanFile> {
  return {
    name: path,
    size: await withFileSource(path, async ({ size }) => size),
    lend: (use) => withFileSource(path, use),
    projection: () => onDisk(projectionName(path)).catch(() => undefined),
  };
}

/** The paths within a folder of its files. Links to folders are not followed, since they can go round in a circle. */
export async function listFolder(root: string): Promise<string[]> {
  const [folders, files]: string[][] = [[""], []];
  for (const folder of folders) {
    const entries = await readdir(join(root, folder), { withFileTypes: true }).catch((error) => {
      throw explained(error, `${join(root, folder)}: cannot be read`);
    });
    for (const entry of entries) {
      if (!isHiddenName(entry.name)) (entry.isDirectory() ? folders : files).push(join(folder, entry.name));
    }
    if (folders.length + files.length > LIMITS.folderEntries) {
      throw new InputError(`${root}: it has more than ${grouped(LIMITS.folderEntries)} entries.`);
    }
  }
  return files;
}

async function inZip(path: string): Promise<Required<Found>> {
  const { checkSwelling, listZip, unzip } = await import("../../src/formats/zip.ts");
  const naming = (name: string) => (error: unknown) => Promise.reject(namingFile(name, error));
  const list = async (zip: ByteSource) => {
    const entries = await listZip(zip);
    const sorted = sortOut(entries, ({ name }) => name);
    if (sorted.scans.length === 0) {
      throw new InputError(
        "it is a zip archive, or a format that is built on one, with no scans in it. Export the points as PLY or CSV.",
      );
    }
    checkSwelling(zip, sorted.scans);
    return { ...sorted, entries };
  };
  const { scans, others, entries } = await withFileSource(path, (zip) => list(zip).catch(naming(path)));
  const fileOf = (entry: ZipEntry): ScanFile => {
    const name = `${path}/${entry.name}`;
    return {
      name,
      size: entry.size,
      lend: (use, control) =>
        withFileSource(path, async (zip) => use(await unzip(zip, entry, name, control).catch(naming(name)))),
      async projection() {
        const wanted = projectionName(entry.name).toLowerCase();
        const beside = entries.find((other) => other.name.toLowerCase() === wanted);
        return beside && fileOf(beside);
      },
    };
  };
  return { scans: scans.map(fileOf), others };
}

function sortOut<Entry>(entries: Entry[], nameOf: (entry: Entry) => string): { scans: Entry[]; others: string[] } {
  const shown = entries.filter((entry) => !isHiddenName(nameOf(entry)));
  shown.sort((a, b) => compareNames(nameOf(a), nameOf(b)));
  return {
    scans: shown.filter((entry) => isScanName(nameOf(entry))),
    others: shown.map(nameOf).filter((name) => !isScanName(name)),
  };
}

/** Such as "2 files: a.ply, b.ply". A long list is cut short. */
export function listed(names: string[], noun: string): string {
  const shown = names.length > 6 ? [...names.slice(0, 4), "…", ...names.slice(-1)] : names;
  return `${counted(names.length, noun)}: ${shown.join(", ").replace(/[\p{Cc}\p{Cf}]/gu, "?")}`;
}
