import type { Cloud } from "../cloud/cloud.ts";
import type { Frame } from "../cloud/frame.ts";
import { spreadIndices } from "../sampling.ts";

/** More points than this add nothing to the averages that is worth their time. */
const MOST_READ = 1_500_000;
/** Points farther than this from the middle of the frame are wild. */
const FARTHEST = 1e4;

/** Each has four numbers for a cell. */
export interface Thinned {
  /** The mean of the cell's points, in the frame, and how many they are. */
  points: Float32Array;
  /** The sum of their normals, or else of their directions to the scanner. Only if the cloud has either. */
  hints?: Float32Array;
}

/** Averages the points in each cube of a grid, which evens out density, merges duplicates and lessens noise. */
export function thinCloud(cloud: Cloud, { origin, scale }: Frame, side: number, mostRead = MOST_READ): Thinned {
  const { positions, normals, scans } = cloud;
  const chosen = spreadIndices(positions.length / 3, mostRead);
  const mask = 2 ** Math.ceil(Math.log2(1.5 * chosen.length + 1)) - 1;
  const [slots, cubes] = [new Int32Array(mask + 1), new Int32Array(3 * chosen.length)];
  // Offsets from a cube's corner keep their precision in a long sum.
  const points = new Float32Array(4 * chosen.length);
  const hints = normals || scans?.length ? new Float32Array(4 * chosen.length) : undefined;
  const runs = (scans ?? []).toSorted((a, b) => b.start - a.start);
  const factor = 1 / (scale * side);
  let count = 0;
  for (const point of chosen) {
    const x = (positions[3 * point] - origin[0]) * factor;
    const y = (positions[3 * point + 1] - origin[1]) * factor;
    const z = (positions[3 * point + 2] - origin[2]) * factor;
    if (!((Math.abs(x) + Math.abs(y) + Math.abs(z)) * side < FARTHEST)) continue;
    const i = Math.floor(x) | 0;
    const j = Math.floor(y) | 0;
    const k = Math.floor(z) | 0;
    const hash = Math.imul(i, 0x2c1b3c6d) + Math.imul(j, 0x297a2d39) + Math.imul(k, 0x6b43a9b5);
    let slot = (hash ^ (hash >>> 15)) & mask;
    let cell = slots[slot] - 1;
    while (cell >= 0 && (cubes[3 * cell] !== i || cubes[3 * cell + 1] !== j || cubes[3 * cell + 2] !== k)) {
      slot = (slot + 1) & mask;
      cell = slots[slot] - 1;
    }
    if (cell < 0) {
      cell = count;
      slots[slot] = ++count;
      cubes[3 * cell] = i;
      cubes[3 * cell + 1] = j;
      cubes[3 * cell + 2] = k;
    }
    points[4 * cell] += x - i;
    points[4 * cell + 1] += y - j;
    points[4 * cell + 2] += z - k;
    points[4 * cell + 3]++;
    if (!hints) continue;
    while (runs.length > 0 && point >= runs[runs.length - 1].start + runs[runs.length - 1].count) runs.pop();
    const run = runs.at(-1);
    for (let axis = 0, at = 3 * point; axis < 3; axis++, at++) {
      if (normals) hints[4 * cell + axis] += normals[at] || 0;
      else if (run && point >= run.start) hints[4 * cell + axis] += (run.position[axis] - positions[at]) / scale;
    }
  }
  for (let cell = 0; cell < count; cell++) {
    for (let axis = 0; axis < 3; axis++) {
      points[4 * cell + axis] = (cubes[3 * cell + axis] + points[4 * cell + axis] / points[4 * cell + 3]) * side;
    }
  }
  return { points: points.subarray(0, 4 * count), hints: hints?.subarray(0, 4 * count) };
}
