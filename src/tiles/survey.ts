// How densely the whole cloud covers each place, as its sample shows.

import { type Cloud, pointCount } from "../cloud/cloud.ts";
import type { Frame } from "../cloud/frame.ts";
import { selectPoints } from "../cloud/select.ts";
import type { Workspace } from "../compute/workspace.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { gatherPoints } from "../scattered/sites.ts";
import { buildGraph, SPACING_PER_REACH } from "../spatial/graph.ts";
import { indexPositions } from "../spatial/tree.ts";
import type { Vector3 } from "../vector.ts";

const PROBES = 150_000;
/** A place that holds this share of the points is where a scanner put the rays that never came back. */
const HEAP = 0.002;

/** Lengths are in the frame's units. */
export interface Density {
  /** Four numbers for each of an even choice of the points: its place, and the whole cloud's spacing there. */
  probes: Float32Array;
  /** How many points a probe stands for. */
  weight: number;
  area: number;
}

/** `count` is that of the whole cloud. A terrain `isFlat`: its density is as seen from above. */
export function measureDensity(
  outer: Workspace,
  frame: Frame,
  sample: Float64Array,
  count: number,
  isFlat: boolean,
): Promise<Density> {
  return outer.scoped(async (work) => {
    const places = gatherPoints(sample, spreadIndices(pointCount({ positions: sample }), PROBES));
    const weight = count / (places.length / 3);
    for (let at = 2; isFlat && at < places.length; at += 3) places[at] = frame.origin[2];
    const graph = await buildGraph(work, await indexPositions(work, frame, places));
    const probes = graph.tree.points.view.slice(0, 4 * graph.tree.count);
    const spacings = graph.reaches.view.map((reach) => (SPACING_PER_REACH * reach) / Math.sqrt(weight));
    for (const [probe, spacing] of spacings.entries()) probes[4 * probe + 3] = spacing;
    // Strays lie far apart, and stand for no surface.
    const widest = quantile(spacings, 0.98);
    const area = weight * spacings.reduce((sum, spacing) => sum + Math.min(spacing, widest) ** 2, 0);
    return { probes, weight, area };
  });
}

/** Places that hold so many equal points that no tile could take them all. */
export function findHeaps(positions: Float64Array): Vector3[] {
  const counts = new Map<string, number>();
  const looked = spreadIndices(positions.length / 3, 5000);
  for (const point of looked) {
    const key = positions.subarray(3 * point, 3 * point + 3).join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return [...counts]
    .filter(([, count]) => count > Math.max(HEAP * looked.length, 4))
    .map(([key]) => key.split(",").map(Number) as Vector3);
}

/** The number of the heap that a point lies on, or -1. */
export function heapAt(heaps: Vector3[], positions: Float64Array, point: number): number {
  const at = 3 * point;
  return heaps.findIndex(([x, y, z]) => x === positions[at] && y === positions[at + 1] && z === positions[at + 2]);
}

/** The cloud with one point on each heap. */
export function withoutRepeats(cloud: Cloud, heaps: Vector3[]): Cloud {
  if (heaps.length === 0) return cloud;
  const seen = new Set<number>();
  const keep = new Uint8Array(pointCount(cloud)).map((_, point) => {
    const heap = heapAt(heaps, cloud.positions, point);
    return Number(heap < 0 || seen.size < seen.add(heap).size);
  });
  return selectPoints(cloud, keep);
}
