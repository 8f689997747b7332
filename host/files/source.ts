import { type FileHandle, open, stat } from "node:fs/promises";
import { InputError } from "../../src/errors.ts";
import type { ByteSource } from "../../src/formats/common/source.ts";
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
