// Temporary files and folders are named after their process, so that a later run can tell those of one that was killed.

import { lstat, readdir, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";

/** Machines and containers can share a folder, and a process's number means something only on its own. */
const HOST = hostname().replace(/\W/g, "");

export const TILES_PREFIX = `zeroset-tiles-${HOST}-`;
export const PART_PREFIX = `.zeroset-${HOST}-`;

/** The user's own entries of a folder that are named by a prefix, the number of a process that has ended, and a suffix. */
export async function findLeftovers(folder: string, prefix: string, suffix: RegExp): Promise<string[]> {
  const found: string[] = [];
  for (const name of await readdir(folder).catch(() => [])) {
    const [, pid, rest] = (name.startsWith(prefix) && /^(\d+)-(.*)$/.exec(name.slice(prefix.length))) || [];
    if (pid === undefined || !suffix.test(rest) || isRunning(Number(pid))) continue;
    const status = await lstat(join(folder, name)).catch(() => undefined);
    if (status && !status.isSymbolicLink() && status.uid === (process.getuid?.() ?? status.uid)) {
      found.push(join(folder, name));
    }
  }
  return found;
}

/** Removes the half-written files that killed runs left in a folder. */
export async function clearParts(folder: string): Promise<void> {
  for (const path of await findLeftovers(folder, PART_PREFIX, /^\w+\.part$/)) await rm(path).catch(() => undefined);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
