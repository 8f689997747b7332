import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/** When anything at or under a path last changed. A folder's own time shows that a file was removed from it. */
function lastChange(path: string): number {
  const status = statSync(path, { throwIfNoEntry: false });
  const inner = status?.isDirectory() ? readdirSync(path).map((name) => lastChange(join(path, name))) : [];
  return Math.max(status?.mtimeMs ?? 0, ...inner);
}

/** Whether a product is missing, or is older than some source. */
export function isStale(products: string[], sources: string[]): boolean {
  return Math.min(...products.map(lastChange)) <= Math.max(...sources.map(lastChange));
}
