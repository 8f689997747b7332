/** What hides part of the scene. Both are over the drawn positions. */
export interface Clipping {
  /** A plane; whatever lies on its positive side is hidden. */
  cut: number[];
  /** Column-major, to the space in which the clip box is the cube between -1 and 1. */
  toBox: number[] | null;
}

export function isClipped({ cut, toBox: m }: Clipping, x: number, y: number, z: number): boolean {
  if (cut[0] * x + cut[1] * y + cut[2] * z + cut[3] > 0) return true;
  if (!m) return false;
  for (let row = 0; row < 3; row++) {
    if (Math.abs(m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row]) > 1) return true;
  }
  return false;
}

/** The points that are still there and that the clipping hides. */
export function clippedPoints(clipping: Clipping, positions: Float32Array, removed: Uint8Array): Uint32Array {
  const points = new Uint32Array(removed.length);
  let count = 0;
  for (let point = 0; point < removed.length; point++) {
    if (removed[point]) continue;
    if (isClipped(clipping, positions[3 * point], positions[3 * point + 1], positions[3 * point + 2])) {
      points[count++] = point;
    }
  }
  return points.slice(0, count);
}
