import { Color } from "three";

/** Hues a golden angle apart, so that any number of scans differ, and neighbours in the list most. */
export function scanColor(index: number): Color {
  return new Color().setHSL((0.58 + 0.381966 * index) % 1, 0.72, index % 2 === 0 ? 0.64 : 0.56);
}

/** Red, green and blue for each point, by the scan that it belongs to. */
export function scanTints(parts: { start: number; count: number }[], total: number): Uint8Array {
  const tints = new Uint8Array(3 * total);
  for (const [index, { start, count }] of parts.entries()) {
    const { r, g, b } = scanColor(index).multiplyScalar(255);
    for (let at = 3 * start; at < 3 * (start + count); at += 3) {
      tints[at] = r;
      tints[at + 1] = g;
      tints[at + 2] = b;
    }
  }
  return tints;
}
