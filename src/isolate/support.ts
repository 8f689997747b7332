// Tells a table from a flat face of the object itself, by what lies above and beneath it.

import { isParallel } from "../align/planes.ts";
import type { Scene } from "../align/scene.ts";
import { areaOf, type Layout, type Thing } from "./things.ts";

/** Areas, in the scene's units. */
export interface Support {
  /** Of the plane: all of it, what has nothing beneath it, and what has a ceiling above the object's height. */
  area: number;
  bare: number;
  covered: number;
  /** Of what is beneath: a floor with nothing over or under it, and all that is not level. */
  floor: number;
  sides: number;
  /** Of all that is above, the object included. */
  standing: number;
}

export function measureSupport(scene: Scene, { plane, places, level, things }: Layout, object: Thing): Support {
  const [side, depth] = [2 * scene.spacing, 4 * plane.tolerance];
  const columns = new Map<number, { low: number; high: number; own: number; lower: number }>();
  let sides = 0;
  for (let point = 0; point < scene.count; point++) {
    const [area, height] = [scene.areas[point], places[3 * point + 2]];
    if (area === 0) continue;
    const key = Math.floor(places[3 * point] / side) * 2 ** 16 + Math.floor(places[3 * point + 1] / side);
    const column = columns.get(key) ?? { low: height, high: height, own: 0, lower: 0 };
    columns.set(key, column);
    column.low = Math.min(column.low, height);
    column.high = Math.max(column.high, height);
    if (!isParallel(scene, plane, point)) sides += height < -plane.tolerance ? area : 0;
    else if (height < depth) column[height < -depth ? "lower" : "own"] += area;
  }
  const standing = things.reduce((sum, { area }) => sum + area, 0);
  const support = { area: areaOf(scene, level), bare: 0, covered: 0, floor: 0, sides, standing };
  for (const { low, high, own, lower } of columns.values()) {
    if (low > -depth) support.bare += own;
    if (high > object.high[2] + depth) support.covered += own;
    if (high - low < side) support.floor += lower;
  }
  return support;
}

/** An object with less than this share of all that is off the plane may not be what the scan was made for. */
export const MINOR = 0.08;

export function shareOf({ standing, sides }: Support, object: Thing): number {
  return object.area / (standing + sides);
}

/** A table is a sheet with nothing behind it but a floor, where a solid's face has the other side behind or before it. */
export function isTable(support: Support, object: Thing): boolean {
  const { area, bare, covered, floor, sides } = support;
  if (covered > 0.5 * area && shareOf(support, object) < MINOR) return false;
  return area > 0.04 * object.area && Math.max(bare, floor) > 0.3 * area && sides < 2 * (area + object.area);
}
