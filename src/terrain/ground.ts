import { boundsOf } from "../cloud/bounds.ts";
import { isGround, isNoise, isUnclassified } from "../cloud/classes.ts";
import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { InputError } from "../errors.ts";
import type { Options } from "../options.ts";
import type { FitReport } from "../report.ts";
import { SiteIndex } from "../scattered/site-index.ts";
import { distanceTo, gatherPoints, mergeDuplicates, pointAt, type Sites, selectSites } from "../scattered/sites.ts";

const FEWEST_POINTS = 3;
/** Fewer points than this fit in the processor's cache in any order. */
const FEWEST_SORTED = 100_000;

/** The heights that a terrain is fitted to, at distinct places in the plane. */
export interface Ground {
  sites: Sites;
  index: SiteIndex;
  points: FitReport["points"];
  /** The index in the cloud of each stray. */
  strays: Uint32Array;
  warnings: string[];
}

/** Yields the share that is done now and then. */
export function* findGround(cloud: Cloud, options: Pick<Options, "strays" | "method">): Generator<number, Ground> {
  const given = pointCount(cloud);
  const { rows: chosen, noise, warnings } = chooseRows(cloud, options.strays === "remove");
  const rows = chosen.length < FEWEST_SORTED ? chosen : byPlace(cloud.positions, chosen);
  if (rows.length < FEWEST_POINTS) throw new InputError(`A terrain needs at least 3 points, not ${rows.length}.`);
  const points = gatherPoints(cloud.positions, rows);
  const values = new Float64Array(rows.length).map((_, row) => points[3 * row + 2]);
  for (let at = 2; at < points.length; at += 3) points[at] = 0;
  const gradients = options.method === "hermite" ? slopesOf(cloud, rows) : undefined;
  yield 0.1;

  const merged = mergeDuplicates({ dimension: 2, count: rows.length, points, values, gradients });
  let { sites } = merged;
  yield 0.3;
  let index = new SiteIndex(sites.points, 2);
  const isSpike = options.strays === "remove" ? yield* findSpikes(sites, index) : new Uint8Array(sites.count);
  const spikes = rows.filter((_, row) => isSpike[merged.siteOfRow[row]]);
  if (spikes.length > 0) {
    const kept = Uint32Array.from(index.order).filter((site) => !isSpike[site]);
    sites = selectSites(sites, kept);
    index = new SiteIndex(sites.points, 2);
  }
  const strays = Uint32Array.from([...noise, ...spikes]).sort();
  const counts = { given, used: sites.count, strays: strays.length, unused: given - rows.length - noise.length };
  return {
    sites,
    index,
    points: { ...counts, duplicates: rows.length - spikes.length - sites.count },
    strays,
    warnings,
  };
}

/** The rows by the cells of a coarse grid, so that neighbours lie near each other in memory. */
function byPlace(positions: Float64Array, rows: Uint32Array): Uint32Array {
  const { min, max } = boundsOf(positions, Math.ceil(positions.length / 30_000));
  const side = Math.ceil(Math.sqrt(rows.length / 500));
  const along = (row: number, axis: number): number => {
    const share = (positions[3 * row + axis] - min[axis]) / (max[axis] - min[axis] || 1);
    return Math.min(Math.max(Math.floor(side * share), 0), side - 1);
  };
  const [cells, sorted] = [new Uint32Array(rows.length), new Uint32Array(rows.length)];
  const starts = new Uint32Array(side * side + 1);
  for (let at = 0; at < rows.length; at++) {
    cells[at] = side * along(rows[at], 1) + along(rows[at], 0);
    starts[cells[at] + 1]++;
  }
  for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  for (let at = 0; at < rows.length; at++) sorted[starts[cells[at]]++] = rows[at];
  return sorted;
}

function chooseRows(cloud: Cloud, dropsNoise: boolean): { rows: Uint32Array; noise: number[]; warnings: string[] } {
  const all = new Uint32Array(pointCount(cloud)).map((_, row) => row);
  const { classes } = cloud;
  if (!classes || classes.every(isUnclassified)) return { rows: all, noise: [], warnings: [] };
  const ground = all.filter((row) => isGround(classes[row]));
  if (ground.length >= FEWEST_POINTS) return { rows: ground, noise: [], warnings: warnOfUnclassified(cloud, classes) };
  const isDropped = (row: number): boolean => dropsNoise && isNoise(classes[row]);
  return {
    rows: all.filter((row) => !isDropped(row)),
    noise: [...all.filter(isDropped)],
    warnings: ["Too few points are classed as ground, so the terrain follows the other classes too."],
  };
}

/** Points to a cell, and the most cells along a side, of the grid on which classes are looked for. */
const [POINTS_A_CELL, MOST_CELLS] = [100, 32];

/** Ground shows between trees and houses. A wide stretch with no class at all was more likely never looked at. */
function warnOfUnclassified({ positions }: Cloud, classes: Uint8Array): string[] {
  const { min, max } = boundsOf(positions);
  const side = Math.min(MOST_CELLS, Math.ceil(Math.sqrt(classes.length / POINTS_A_CELL)));
  const along = (point: number, axis: number): number =>
    Math.min(side - 1, Math.floor((side * (positions[3 * point + axis] - min[axis])) / (max[axis] - min[axis] || 1)));
  // 1 for a cell with points, and 3 if some have a class.
  const cells = new Uint8Array(side * side);
  for (let point = 0; point < classes.length; point++) {
    cells[side * along(point, 1) + along(point, 0)] |= isUnclassified(classes[point]) ? 1 : 3;
  }
  const share = cells.filter((cell) => cell === 1).length / cells.filter(Boolean).length;
  if (share < 0.25) return [];
  return [
    `${Math.round(100 * share)}% of the area has only unclassified points, which the terrain leaves out. ` +
      "If they are a tile that was never classified, give it as a file of its own.",
  ];
}

/** A height field cannot follow a wall, so a steeper normal is taken to be this steep. */
const STEEPEST_SLOPE = 10;

function slopesOf({ normals }: Cloud, rows: Uint32Array): Float64Array {
  const slopes = new Float64Array(3 * rows.length);
  for (const [at, row] of rows.entries()) {
    const [x, y, z] = normals?.subarray(3 * row, 3 * row + 3) ?? [0, 0, 0];
    const rise = Math.max(Math.abs(z), Math.hypot(x, y) / STEEPEST_SLOPE) * (z < 0 ? -1 : 1);
    if (!Number.isFinite(x / rise + y / rise)) {
      throw new InputError(`A terrain by the hermite method needs a normal at every point; point ${row + 1} has none.`);
    }
    slopes[3 * at] = -x / rise;
    slopes[3 * at + 1] = -y / rise;
  }
  return slopes;
}

const NEIGHBOURS = 10;

/** A spike is further from its neighbours' median height than both their own range and a steep slope explain. */
function* findSpikes({ points, values, count }: Sites, index: SiteIndex): Generator<number, Uint8Array> {
  const isSpike = new Uint8Array(count);
  if (count <= 2 * NEIGHBOURS) return isSpike;
  const { order } = index;
  for (let at = 0; at < count; at++) {
    if (at % 16_384 === 0) yield 0.6 + (0.4 * at) / count;
    const site = order[at];
    if (isAmong(values[site], values, order, at) || isOnGentleSlope(points, values, order, at)) continue;
    const near = index.nearest(...pointAt(points, site), NEIGHBOURS + 1).slice(1);
    const heights = near.map((neighbour) => values[neighbour.site]).sort((a, b) => a - b);
    // The highest and the lowest are passed over, as they may be spikes too.
    const allowed = 4 * (heights[NEIGHBOURS - 2] - heights[1]) + 2 * near[NEIGHBOURS - 1].distance;
    if (Math.abs(values[site] - heights[NEIGHBOURS / 2]) > allowed) isSpike[site] = 1;
  }
  return isSpike;
}

/** Clears nearly all of the rest: those from which no site beside them in the index lies steeply up or down. */
function isOnGentleSlope(points: Float64Array, values: Float64Array, order: SiteIndex["order"], at: number): boolean {
  const site = order[at];
  for (let other = Math.max(at - 4, 0); other <= Math.min(at + 4, order.length - 1); other++) {
    const distance = distanceTo(points, order[other], points[3 * site], points[3 * site + 1], 0);
    if (Math.abs(values[order[other]] - values[site]) > 0.8 * distance) return false;
  }
  return true;
}

/** Clears most sites without a search: those within the middle range of the sites beside them in the index. */
function isAmong(height: number, values: Float64Array, order: SiteIndex["order"], at: number): boolean {
  let [lowest, low, high, highest] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let other = Math.max(at - 4, 0); other <= Math.min(at + 4, order.length - 1); other++) {
    if (other === at) continue;
    const value = values[order[other]];
    low = Math.min(low, Math.max(lowest, value));
    lowest = Math.min(lowest, value);
    high = Math.max(high, Math.min(highest, value));
    highest = Math.max(highest, value);
  }
  return Math.abs(height - (low + high) / 2) <= 1.5 * (high - low);
}
