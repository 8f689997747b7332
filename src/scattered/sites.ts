import type { Bounds } from "../cloud/bounds.ts";
import { sharedArray } from "../shared-array.ts";
import type { Vector3 } from "../vector.ts";

/** Distinct places with data, in one to three dimensions. The arrays can be shared with workers. */
export interface Sites {
  dimension: number;
  count: number;
  /** x, y, z for each site; coordinates beyond the dimension are 0. */
  points: Float64Array;
  values: Float64Array;
  /** x, y, z for each site, where gradients are known. */
  gradients?: Float64Array;
}

/** A function of up to three coordinates. */
export interface Field {
  /** Returns the value, and writes three components to `gradient`. */
  evaluate(x: number, y: number, z: number, gradient: Float64Array): number;
}

export const centreOf = ({ min, max }: Bounds): Vector3 => min.map((start, axis) => (start + max[axis]) / 2) as Vector3;
export const sidesOf = ({ min, max }: Bounds): Vector3 => min.map((start, axis) => max[axis] - start) as Vector3;

export function distanceTo(points: Float64Array, site: number, x: number, y: number, z: number): number {
  const dx = points[3 * site] - x;
  const dy = points[3 * site + 1] - y;
  const dz = points[3 * site + 2] - z;
  return Math.sqrt(dx * dx + dy * dy + dz * dz);
}

export function pointAt(points: Float64Array, site: number): Vector3 {
  return [points[3 * site], points[3 * site + 1], points[3 * site + 2]];
}

export function gatherPoints(points: Float64Array, chosen: ArrayLike<number>): Float64Array {
  const gathered = sharedArray(Float64Array, 3 * chosen.length);
  for (let index = 0; index < chosen.length; index++) {
    for (let axis = 0; axis < 3; axis++) gathered[3 * index + axis] = points[3 * chosen[index] + axis];
  }
  return gathered;
}

export function selectSites(sites: Sites, chosen: ArrayLike<number>): Sites {
  const values = sharedArray(Float64Array, chosen.length);
  for (let index = 0; index < chosen.length; index++) values[index] = sites.values[chosen[index]];
  const gradients = sites.gradients && gatherPoints(sites.gradients, chosen);
  return { ...sites, count: chosen.length, points: gatherPoints(sites.points, chosen), values, gradients };
}

/** Makes one site, with the mean of their data, of all rows at exactly the same place. */
export function mergeDuplicates(rows: Sites): { sites: Sites; siteOfRow: Uint32Array } {
  const { firstRows, siteOfRow } = groupByPlace(rows);
  const sites = selectSites(rows, firstRows);
  const seen = new Uint32Array(sites.count);
  for (let row = 0; row < rows.count; row++) {
    const site = siteOfRow[row];
    if (++seen[site] === 1) continue;
    sites.values[site] += (rows.values[row] - sites.values[site]) / seen[site];
    if (!sites.gradients || !rows.gradients) continue;
    for (let axis = 0; axis < 3; axis++) {
      const at = 3 * site + axis;
      sites.gradients[at] += (rows.gradients[3 * row + axis] - sites.gradients[at]) / seen[site];
    }
  }
  return { sites, siteOfRow };
}

/** An open-addressed table over the coordinates' bits; a Map would need a string for each of millions of rows. */
function groupByPlace({ count, points }: Sites): { firstRows: Uint32Array; siteOfRow: Uint32Array } {
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 2))).fill(-1);
  const place = new Float64Array(3);
  const words = new Int32Array(place.buffer);
  const firstRows = new Uint32Array(count);
  const siteOfRow = new Uint32Array(count);
  let sites = 0;
  for (let row = 0; row < count; row++) {
    // Adding 0 turns -0 into 0.
    for (let axis = 0; axis < 3; axis++) place[axis] = points[3 * row + axis] + 0;
    let hash = 0;
    for (let word = 0; word < 6; word++) {
      hash = Math.imul(hash ^ words[word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = Math.imul(hash, 0x85ebca6b) >>> Math.clz32(slots.length - 1);
    for (; slots[slot] >= 0; slot = (slot + 1) & (slots.length - 1)) {
      const at = 3 * firstRows[slots[slot]];
      if (points[at] === place[0] && points[at + 1] === place[1] && points[at + 2] === place[2]) break;
    }
    if (slots[slot] < 0) {
      firstRows[sites] = row;
      slots[slot] = sites++;
    }
    siteOfRow[row] = slots[slot];
  }
  return { firstRows: firstRows.subarray(0, sites), siteOfRow };
}
