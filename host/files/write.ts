import { constants } from "node:fs";
import { access, type FileHandle, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../../src/errors.ts";
import { isScanName } from "../../src/formats/names.ts";
import { clearParts, PART_PREFIX } from "./leftovers.ts";
import { listFolder } from "./scans.ts";
import { explained } from "./system-error.ts";

/**
 * Refuses, before any long work, a target that cannot be written or that is one of the inputs under any name. It also
 * clears what killed runs left beside it.
 */
export async function checkWritable(path: string, inputs: readonly string[] = []): Promise<void> {
  const refusal = `${path}: cannot be written`;
  try {
    const target = await stat(path, { bigint: true }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT") throw error;
    });
    if (target) {
      if (!target.isFile()) {
        throw new InputError(`${refusal}: it is ${target.isDirectory() ? "a folder" : "not a regular file"}.`);
      }
      for (const input of (await Promise.all(inputs.map(filesOf))).flat()) {
        const source = await stat(input, { bigint: true }).catch(() => undefined);
        if (source?.dev === target.dev && source.ino === target.ino) {
          throw new InputError(`${refusal}: it is also an input. Choose another name.`);
        }
      }
      await access(path, constants.W_OK);
    }
    // Only creating a file shows for sure that a folder takes one.
    const probe = temporaryBeside(await resolved(path));
    await clearParts(dirname(probe));
    await (await open(probe, "wx")).close();
    await rm(probe);
  } catch (error) {
    throw explained(error, refusal);
  }
}

/** The scans in a folder are inputs too. */
async function filesOf(input: string): Promise<string[]> {
  if (!(await stat(input).catch(() => undefined))?.isDirectory()) return [input];
  return (await listFolder(input)).filter(isScanName).map((name) => join(input, name));
}

/** Writes beside the target and renames, so that a failure or a cancellation leaves the old file whole and no other. */
export async function writeFileAtomically(
  path: string,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  const target = await resolved(path);
  const temporary = temporaryBeside(target);
  try {
    const old = await stat(target).catch(() => undefined);
    const file = await open(temporary, "wx", old?.mode);
    try {
      await writeChunks(file, chunks, signal);
      // Only a file that replaces another is worth the wait for the disk: a power cut must not lose both.
      if (old) await file.datasync();
    } finally {
      await file.close();
    }
    signal?.throwIfAborted();
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw explained(error, `${path}: cannot be written`);
  }
}

/** Each chunk is encoded while the one before it is being written. */
async function writeChunks(
  file: FileHandle,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  let writing: Promise<void> = Promise.resolve();
  for await (const chunk of chunks) {
    await writing;
    signal?.throwIfAborted();
    writing = writeAll(file, chunk);
    // Its failure is thrown where it is awaited, and must not count as unhandled until then.
    writing.catch(() => undefined);
  }
  await writing;
}

async function writeAll(file: FileHandle, chunk: Uint8Array): Promise<void> {
  for (let done = 0; done < chunk.length; ) {
    done += (await file.write(chunk, done, Math.min(chunk.length - done, 2 ** 30))).bytesWritten;
  }
}

/** A link is written through, not replaced. */
function resolved(path: string): Promise<string> {
  return realpath(path).catch(() => path);
}

function temporaryBeside(path: string): string {
  return join(dirname(path), `${PART_PREFIX}${process.pid}-${Math.random().toString(36).slice(2)}.part`);
}
