// Which files are scans, by their names alone. It imports no reader, so the page can use it too.
import { extensionOf } from "./common/source.ts";

/** Without their dots. */
export const CLOUD_EXTENSIONS: readonly string[] =
  "ply pcd las laz e57 pts ptx obj off stl xyz xyzn xyzrgb asc txt csv pwn".split(" ");

/** What systems and archivers leave in folders, by a path within the folder. */
export function isHiddenName(path: string): boolean {
  return /(?:^|[/\\])(?:\.(?![/\\])|__MACOSX(?:[/\\]|$))/.test(path);
}

/** Whether a file in a folder or a zip is taken for a scan, by its path within it. */
export function isScanName(path: string): boolean {
  return CLOUD_EXTENSIONS.includes(extensionOf(path)) && !isHiddenName(path);
}

/** Orders names as people do, with scan-2 before scan-10, and alike in every locale. */
export function compareNames(a: string, b: string): number {
  const [left, right] = [a, b].map((name) =>
    name
      .toLowerCase()
      .replaceAll("\\", "/")
      .replace(/\d+/g, (digits) => digits.padStart(20, "0")),
  );
  return left === right ? Number(a > b) - Number(a < b) : left > right ? 1 : -1;
}
