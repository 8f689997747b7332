// The outside of a cloud that is a volume: where its density first rises to half of what lies behind.

import { quantile, spreadIndices } from "../sampling.ts";
import { Volume } from "../spatial/volume.ts";
import type { Vector3 } from "../vector.ts";
import { findInside } from "./flood.ts";

/** The density is blurred over this many reaches, which takes in about 50 points, and this many cells. */
const BLUR_REACHES = 0.8;
export const BLUR_CELLS = 1.25;
const MARGIN_CELLS = 14;
const MOST_NODES = 6e6;
/** Of the density nearby, and at least of the density that is typical among the points. */
const LEVEL = 0.55;
const FAINTEST = 0.3;
/** Of that typical density, what is too thin to be even a faintly scanned wall. */
const AIR = 0.03;

export interface Envelope {
  volume: Volume;
  /** Where the first node stands, and the width of a cell. */
  corner: Vector3;
  cell: number;
  /** The points' density as it is, and blurred. */
  counts: Float32Array;
  density: Float32Array;
  /** Near 1 within the envelope and 0 outside it. */
  inside: Float32Array;
  /** A place and an outward normal for each edge of the grid that crosses it. */
  crossings: { place: Vector3; normal: Vector3 }[];
}

/** `points` are four numbers each, and `reach` is typical of them. */
export function findEnvelope(points: Float32Array, reach: number): Envelope {
  const sample = spreadIndices(points.length / 4, 4000);
  const columns = [0, 1, 2].map((axis) => Float64Array.from(sample, (point) => points[4 * point + axis]));
  const [low, high] = [0.0005, 0.9995].map((share) => columns.map((column) => quantile(column, share)));
  const sizesAt = (cell: number) =>
    low.map((value, axis) => Math.ceil((1.06 * (high[axis] - value)) / cell) + 2 * MARGIN_CELLS) as Vector3;
  let cell = (BLUR_REACHES * reach) / BLUR_CELLS;
  while (new Volume(sizesAt(cell)).count > MOST_NODES) cell *= 1.05;
  const volume = new Volume(sizesAt(cell));
  const corner = low.map((value, axis) => (value + high[axis] - cell * volume.sizes[axis]) / 2) as Vector3;

  const counts = new Float32Array(volume.count);
  const [walls, limits] = [MARGIN_CELLS - 6, volume.sizes.map((size) => size - MARGIN_CELLS + 6)];
  for (let at = 0; at < points.length; at += 4) {
    const x = (points[at] - corner[0]) / cell;
    const y = (points[at + 1] - corner[1]) / cell;
    const z = (points[at + 2] - corner[2]) / cell;
    if (Math.min(x, y, z) > walls && x < limits[0] && y < limits[1] && z < limits[2]) volume.splat(counts, x, y, z);
  }
  const density = volume.blurred(counts, BLUR_CELLS);
  const atPoints = Float64Array.from(sample, (_, index) => {
    const [x, y, z] = columns.map((column, axis) => (column[index] - corner[axis]) / cell);
    return volume.sample(density, x, y, z);
  });
  const typical = quantile(atPoints, 0.5);
  const excess = excessOf(volume, density, FAINTEST * typical);
  const inside = volume.blurred(findInside(volume, density, excess, AIR * typical), 1);
  return { volume, corner, cell, counts, density, inside, crossings: crossingsOf(volume, inside) };
}

/** Views overlap, so the level follows the density nearby: its mean, weighted by itself. */
function excessOf(volume: Volume, density: Float32Array, faintest: number): Float32Array {
  const excess = new Float32Array(volume.count);
  for (let node = 0; node < excess.length; node++) excess[node] = density[node] * density[node];
  const [squares, weights] = [excess, density].map((values) => volume.blurred(values, 2.5 * BLUR_CELLS));
  for (let node = 0; node < excess.length; node++) {
    excess[node] = density[node] - Math.max((LEVEL * squares[node]) / (weights[node] + 1e-20), faintest);
  }
  return excess;
}

function crossingsOf(volume: Volume, inside: Float32Array): Envelope["crossings"] {
  const crossings: Envelope["crossings"] = [];
  for (const [axis, stride] of volume.strides.entries()) {
    for (let node = 0, end = volume.count - stride; node < end; node++) {
      if (inside[node] < 0.5 === inside[node + stride] < 0.5) continue;
      const place = volume.placeOf(node);
      place[axis] += (0.5 - inside[node]) / (inside[node + stride] - inside[node]);
      const [x, y, z] = place;
      const fall = (u: number, v: number, w: number): number =>
        volume.sample(inside, x - u, y - v, z - w) - volume.sample(inside, x + u, y + v, z + w);
      const slope = [fall(1, 0, 0), fall(0, 1, 0), fall(0, 0, 1)];
      const size = Math.hypot(...slope);
      if (size > 0.05) crossings.push({ place, normal: slope.map((value) => value / size) as Vector3 });
    }
  }
  return crossings;
}
