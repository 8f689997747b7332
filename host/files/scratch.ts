// The temporary folder of a run in tiles.

import { appendFileSync, closeSync, openSync, readSync, rmSync } from "node:fs";
import { mkdtemp, readFile, realpath, rm, stat, statfs, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../src/errors.ts";
import type { Shelf } from "../../src/tiles/shelf.ts";
import { clearParts, findLeftovers, TILES_PREFIX } from "./leftovers.ts";
import { explained } from "./system-error.ts";

/** The file that names the folder in which the run writes its output. */
const TARGET = "target";
const TMPFS = 0x01021994;

/** The system's temporary folder, unless that is kept in memory and the user has not asked for it. */
async function scratchRoot(): Promise<string> {
  const isInMemory = !process.env.TMPDIR && (await statfs(tmpdir()).catch(() => undefined))?.type === TMPFS;
  return isInMemory && (await stat("/var/tmp").catch(() => undefined))?.isDirectory() ? "/var/tmp" : tmpdir();
}

/** Removes the tiles, and the half-written output, of runs that were killed. */
export async function clearKilledRuns(): Promise<void> {
  for (const folder of await findLeftovers(await scratchRoot(), TILES_PREFIX, /^\w{6}$/)) {
    await clearParts(await readFile(join(folder, TARGET), "utf8").catch(() => ""));
    await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}

export interface Scratch {
  shelf: Shelf;
  /** Refuses a run for which the temporary folder or the output's lacks room. */
  checkRoom(bytes: { shelf: number; output: number }): Promise<void>;
}

/** Lends a temporary folder to a run that will write `output`, and removes it however that ends. */
export async function withScratch<Result>(output: string, use: (scratch: Scratch) => Promise<Result>): Promise<Result> {
  await clearKilledRuns();
  const root = await scratchRoot();
  const target = dirname(await realpath(output).catch(() => resolve(output)));
  const refusal = `The tiles cannot be kept in ${root} (TMPDIR names another folder)`;
  const refuse = (error: unknown) => Promise.reject(explained(error, refusal));
  const folder = await mkdtemp(join(root, `${TILES_PREFIX}${process.pid}-`)).catch(refuse);
  try {
    await writeFile(join(folder, TARGET), target).catch(refuse);
    return await use({ shelf: shelfIn(folder, refusal), checkRoom: (bytes) => checkRoom(root, target, bytes) });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function shelfIn(folder: string, refusal: string): Shelf {
  const bytesOf = (view: ArrayBufferView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  function attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw explained(error, refusal);
    }
  }
  return {
    append: (name, view) => attempt(() => appendFileSync(join(folder, name), bytesOf(view))),
    remove: (name) => attempt(() => rmSync(join(folder, name), { force: true })),
    read: (name, offset, view) =>
      attempt(() => {
        const [file, bytes] = [openSync(join(folder, name), "r"), bytesOf(view)];
        try {
          for (let done = 0; done < bytes.length; ) {
            const count = readSync(file, bytes, done, Math.min(bytes.length - done, 2 ** 30), offset + done);
            if (count === 0) throw new InputError(`${refusal}: another program has cut one of them short.`);
            done += count;
          }
        } finally {
          closeSync(file);
        }
      }),
  };
}

async function checkRoom(
  root: string,
  target: string,
  { shelf, output }: { shelf: number; output: number },
): Promise<void> {
  const isOneDisk = (await stat(root)).dev === (await stat(target)).dev;
  const needs = [
    {
      folder: root,
      bytes: isOneDisk ? shelf + output : shelf,
      what: isOneDisk ? "The tiles and the mesh need" : "The tiles need",
    },
    { folder: target, bytes: output, what: "The mesh needs" },
  ];
  for (const { folder, bytes, what } of needs) {
    const disk = await statfs(folder).catch(() => undefined);
    // Some network drives report no size at all.
    if (!disk?.blocks || disk.bavail * disk.bsize >= bytes) continue;
    const advice =
      folder === root ? "Make room, or set TMPDIR to a folder on another disk." : "Make room, or write it elsewhere.";
    throw new InputError(
      `${what} about ${sizeName(bytes)} in ${folder}, which has ${sizeName(disk.bavail * disk.bsize)} free. ${advice}`,
    );
  }
}

function sizeName(bytes: number): string {
  return bytes < 2 ** 30 ? `${Math.ceil(bytes / 2 ** 20)} MB` : `${(bytes / 2 ** 30).toFixed(1)} GB`;
}
