// Puts points in the plane in order along their curves, which gives them normals that agree.

import Delaunator from "delaunator";
import { InputError } from "../errors.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { nextCorner } from "../spatial/triangulation.ts";
import { SiteIndex } from "./site-index.ts";
import { pointAt } from "./sites.ts";

export type Point = [x: number, y: number];

export interface Chain {
  points: Point[];
  closed: boolean;
}

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const median = (values: number[]): number => quantile(values, 0.5);

/** Neighbours lie along a line if their spread across it is below this share of their spread along it. */
const THIN = 0.3;

/**
 * Replaces a band of noisy points by the means of short stretches of it. Clean points stay where they are,
 * but for those that crowd together. Takes x, y, 0 triples of about unit extent.
 */
export function thinOut(points: Float64Array): Point[] {
  const index = new SiteIndex(points, 2);
  const around = (site: number, radius: number): Point[] =>
    Array.from(index.found.subarray(0, index.within(...pointAt(points, site), radius)), (other) => [
      points[3 * other],
      points[3 * other + 1],
    ]);
  const trials = [...spreadIndices(index.order.length, 101)].map((at) => index.order[at]);
  const nearest = (count: number): number =>
    median(trials.map((site) => index.nearest(...pointAt(points, site), count).at(-1)?.distance ?? 0));
  const isBand = (radius: number, limit = THIN): boolean =>
    median(trials.map((site) => thickness(around(site, radius)))) > limit;

  let radius = nearest(7);
  const isNoisy = radius < 0.1 && isBand(radius);
  while (isNoisy && radius < 0.1 && isBand(radius)) radius *= 1.2;
  if (isNoisy && isBand(radius, 2 * THIN))
    throw new InputError("The points fill an area instead of following a curve.");
  const separation = isNoisy ? radius : Math.max(nearest(2) / 2, 1e-4);

  const taken = new Uint8Array(index.order.length);
  const thinned: Point[] = [];
  for (const site of index.order) {
    if (taken[site]) continue;
    const near = around(site, separation);
    for (const other of index.found.subarray(0, near.length)) taken[other] = 1;
    // A site at the edge of the band pulls its mean outward; a second mean, around the first, does not.
    const [x, y] = meanOf(near);
    const again = index.found.subarray(0, index.within(x, y, 0, separation));
    thinned.push(meanOf(Array.from(again, (other) => [points[3 * other], points[3 * other + 1]])));
  }
  return apart(thinned, separation / 2);
}

function apart(points: Point[], separation: number): Point[] {
  const index = new SiteIndex(Float64Array.from(points.flatMap((point) => [...point, 0])), 2);
  const taken = new Uint8Array(points.length);
  return points.filter((point, at) => {
    if (taken[at]) return false;
    for (const other of index.found.subarray(0, index.within(...point, 0, separation))) taken[other] = 1;
    return true;
  });
}

function meanOf(points: Point[]): Point {
  const mean = (axis: number): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return [mean(0), mean(1)];
}

function thickness(points: Point[]): number {
  const [meanX, meanY] = meanOf(points);
  let [xx, xy, yy] = [0, 0, 0];
  for (const [x, y] of points) {
    xx += (x - meanX) ** 2;
    xy += (x - meanX) * (y - meanY);
    yy += (y - meanY) ** 2;
  }
  const difference = Math.hypot(xx - yy, 2 * xy);
  return Math.sqrt(Math.max(xx + yy - difference, 0) / (xx + yy + difference)) || 0;
}

/** In typical links: the longest that is made at all, and the longest that may turn a corner. */
const LONGEST_LINK = 20;
const LONGEST_TURN = 4;

/** Links the points shortest first, along Delaunay edges, so that each has at most two neighbours. */
export function linkChains(points: Point[]): Chain[] {
  const edges = candidateEdges(points);
  const typical = edges[Math.min(points.length >> 1, edges.length - 1)]?.length ?? 0;
  const links: number[][] = points.map(() => []);
  // Kept up to date at the ends of each chain.
  const ends = points.map((_, point) => ({ other: point, length: 0 }));
  const goesOn = (from: number, to: number): boolean =>
    links[from].every((before) => {
      const around = distance(points[before], points[from]) ** 2 + distance(points[from], points[to]) ** 2;
      const product = distance(points[before], points[from]) * distance(points[from], points[to]);
      // By the law of cosines, the turn is under 60°.
      return distance(points[before], points[to]) ** 2 > around + product;
    });
  for (const { a, b, length } of edges) {
    if (length > LONGEST_LINK * typical) break;
    if (links[a].length > 1 || links[b].length > 1) continue;
    if (length > LONGEST_TURN * typical && !(goesOn(a, b) && goesOn(b, a))) continue;
    if (ends[a].other === b && ends[a].length < 4 * length) continue;
    const [first, last] = [ends[a].other, ends[b].other];
    const total = ends[a].length + length + ends[b].length;
    ends[first] = { other: last, length: total };
    ends[last] = { other: first, length: total };
    links[a].push(b);
    links[b].push(a);
  }

  const chains: Chain[] = [];
  const visited = new Uint8Array(points.length);
  for (const degree of [1, 2]) {
    for (const [start, neighbours] of links.entries()) {
      if (neighbours.length !== degree || visited[start]) continue;
      const chain: Chain = { points: [], closed: degree === 2 };
      for (let at: number | undefined = start; at !== undefined; at = links[at].find((next) => !visited[next])) {
        visited[at] = 1;
        chain.points.push(points[at]);
      }
      if (chain.points.length > 2) chains.push(chain);
    }
  }
  if (chains.length === 0) throw new InputError("The points do not line up along a curve.");
  return chains;
}

function candidateEdges(points: Point[]): { a: number; b: number; length: number }[] {
  const { triangles, halfedges, hull } = Delaunator.from(points);
  // Points on one line have no triangles, and their hull lists them in order.
  const pairs =
    triangles.length === 0
      ? Array.from(hull.subarray(1), (point, at) => [hull[at], point])
      : [...triangles.keys()]
          .filter((edge) => halfedges[edge] < edge)
          .map((edge) => [triangles[edge], triangles[nextCorner(edge)]]);
  return pairs.map(([a, b]) => ({ a, b, length: distance(points[a], points[b]) })).sort((a, b) => a.length - b.length);
}
