import { type FileHandle, open, stat } from "node:fs/promises";
import { mergeClouds } from "../../src/cloud/merge.ts";
import { InputError } from "../../src/errors.ts";
import { type ByteSource, type CloudFile, type ReadOptions, readCloud } from "../../src/formats/read.ts";
import { explained } from "./system-error.ts";

/** Lends a file to `use` as a source, and closes it afterwards. */
export async function withFileSource<Result>(
  path: string,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  let handle: FileHandle | undefined;
  try {
    const status = await stat(path);
    if (!status.isFile()) {
      throw new InputError(
        `${path}: cannot be read: it is ${status.isDirectory() ? "a folder" : "not a regular file"}.`,
      );
    }
    const file = await open(path, "r");
    handle = file;
    const { size } = status;
    return await use({
      name: path,
      size,
      read: (offset, length, spare) => readRange(file, offset, Math.max(0, Math.min(length, size - offset)), spare),
    });
  } catch (error) {
    throw explained(error, `${path}: cannot be read`);
  } finally {
    await handle?.close();
  }
}

async function readRange(
  file: FileHandle,
  offset: number,
  length: number,
  bytes: Uint8Array = new Uint8Array(length),
): Promise<Uint8Array> {
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await file.read(bytes, filled, Math.min(length - filled, 2 ** 30), offset + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

/**
 * Reads files into one cloud, in order. With several files, each note and warning starts with its file's name, and
 * `format` and `columns` are those of the first that has them.
 */
export async function readCloudFiles(paths: readonly string[], options: ReadOptions = {}): Promise<CloudFile> {
  // A missing file is reported before the others are read.
  const sizes: number[] = [];
  for (const path of paths) sizes.push(await withFileSource(path, async ({ size }) => size));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const files: CloudFile[] = [];
  let done = 0;
  for (const [index, path] of paths.entries()) {
    const onProgress: ReadOptions["onProgress"] = ({ stage, fraction }) =>
      options.onProgress?.({ stage, fraction: (done + fraction * sizes[index]) / total });
    files.push(await withFileSource(path, (source) => readCloud(source, { ...options, onProgress })));
    done += sizes[index];
  }
  if (files.length === 1) return files[0];

  const named = (kind: "notes" | "warnings"): string[] =>
    files.flatMap((file, index) => file[kind].map((text) => `${paths[index]}: ${text}`));
  const notes = named("notes");
  const colored = files.filter(({ cloud }) => cloud.colors).length;
  if (colored > 0 && colored < files.length)
    notes.push("Only some of the files have colours; the other points are grey.");
  return {
    cloud: mergeClouds(files.map(({ cloud }) => cloud)),
    format: files[0].format,
    invalid: files.reduce((sum, { invalid }) => sum + invalid, 0),
    notes,
    warnings: named("warnings"),
    columns: files.find(({ columns }) => columns)?.columns,
  };
}
