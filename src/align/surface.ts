// A cloud as an even sample of its surface, with normals that agree within each connected part.

import type { Cloud } from "../cloud/cloud.ts";
import type { Frame } from "../cloud/frame.ts";
import type { ScanSurface } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import { LIGHT, MEDIUM, type Workspace } from "../compute/workspace.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { allocatePoints, buildTree } from "../spatial/tree.ts";
import { type Thinned, thinCloud } from "./thinning.ts";

/** As in the kernels. */
export const JOINS = 8;
const NEIGHBORS = 16;
const FEWEST_POINTS = 100;
const SURVEYED = 4000;

/** Lengths are in the frame's units. */
export interface Sampled {
  surface: ScanSurface;
  /** Each point's JOINS nearest others. */
  joins: Integers;
  /** What the points were before the tree ordered them. */
  thinned: Thinned;
  area: number;
  spacing: number;
  noise: number;
  /** The share of the points that have a normal. */
  flatShare: number;
}

/** Null if the cloud has too few distinct points. */
async function sampleAt(work: Workspace, thinned: Thinned): Promise<Sampled | null> {
  const count = thinned.points.length / 4;
  if (count < FEWEST_POINTS) return null;
  const points = allocatePoints(work, count);
  points.view.set(thinned.points);
  const tree = await buildTree(work, points);
  const [normals, roughness] = [work.allocate(Vectors, count), work.allocate(Floats, count)];
  const surface = work.record("ScanSurface", { tree, normals, roughness });
  const joins = work.allocate(Integers, JOINS * count);
  await work.each("measureScanPoints", count, MEDIUM, surface, joins);
  await work.each("markLonely", count, LIGHT, surface, joins);

  const [lanes, variances] = [normals.view, roughness.view];
  const sample = [...spreadIndices(count, 1000)];
  const reaches = sample.map((point) => lanes[4 * point + 3]);
  // Strays would count for much area.
  const widest = 1.5 * quantile(reaches, 0.75);
  const area = (reaches.reduce((sum, reach) => sum + Math.min(reach, widest) ** 2, 0) / sample.length) * count;
  const spacing = quantile(reaches, 0.5) * Math.sqrt(Math.PI / NEIGHBORS);
  const noise = Math.sqrt(
    quantile(
      Float32Array.from(sample, (point) => variances[point]),
      0.5,
    ),
  );
  const flatShare = sample.filter((point) => hasNormal(lanes, point)).length / sample.length;
  return { surface, joins, thinned, area: (area * Math.PI) / NEIGHBORS, spacing, noise, flatShare };
}

export function hasNormal(normals: Float32Array, point: number): boolean {
  return normals[4 * point] !== 0 || normals[4 * point + 1] !== 0 || normals[4 * point + 2] !== 0;
}

/** About `most` points at most, and fewer if noise hides the surface among so many. Null if there is no surface. */
export async function sampleSurface(
  work: Workspace,
  cloud: Cloud,
  frame: Frame,
  most: number,
): Promise<Sampled | null> {
  const area = await work.scoped(
    async (inner) => (await sampleAt(inner, thinCloud(cloud, frame, 1e-5, SURVEYED)))?.area,
  );
  if (!area) return null;
  // A slanting surface passes through half again as many cubes as a level one.
  for (let side = Math.sqrt((1.4 * area) / most), attempt = 0; attempt < 6; attempt++) {
    const found = await work.scoped(async (inner) => {
      const sampled = await sampleAt(inner, thinCloud(cloud, frame, side, 25 * most));
      if (!sampled) return null;
      const isCoarse = sampled.surface.tree.count < SURVEYED;
      if (isCoarse || (sampled.flatShare > 0.6 && sampled.noise < 0.3 * sampled.spacing)) return sampled;
      side = 1.6 * Math.max(side, sampled.spacing);
      return undefined;
    });
    if (found !== undefined) return found && found.flatShare > 0.2 ? found : null;
  }
  return null;
}

/** Makes the normals of each connected part agree, and returns each point's part, which is named after one of its points. */
export function joinParts(outer: Workspace, { surface, joins }: Sampled): Int32Array {
  return outer.briefly((work) => {
    const parts = work.allocate(Integers, surface.tree.count);
    work.kernels.joinSides(surface, joins, parts, work.zeroed(Bytes, surface.tree.count));
    return parts.view.slice();
  });
}
