// Fills flat outlines with triangles that grow toward the middle.

import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { nextCorner } from "../spatial/triangulation.ts";

/** From one point to the next, with the inside on its left. */
export type Edge = [from: number, to: number];

const DEEPEST = 12;

/**
 * Counter-clockwise triangles that fill closed outlines, which may have holes. `places` is x and y for each point, and
 * gains the points within, not all of which are used.
 */
export function fillOutlines(places: number[], edges: readonly Edge[]): number[] {
  if (edges.length === 0) return [];
  scatterPoints(places, edges);
  const delaunay = new Delaunator(Float64Array.from(places));
  try {
    new Constrainautor(delaunay, edges);
  } catch {
    // The outlines cross, as they do only where the surface did already. Fans still close them.
    return fanOutlines(places, edges);
  }
  const { triangles, halfedges } = delaunay;
  const size = places.length;
  const outline = new Set(edges.map(([from, to]) => from * size + to));
  // Delaunator's triangles run clockwise.
  const isOutline = (corner: number): boolean => outline.has(triangles[nextCorner(corner)] * size + triangles[corner]);
  const inside = new Set<number>();
  for (let corner = 0; corner < triangles.length; corner++) if (isOutline(corner)) inside.add(corner - (corner % 3));
  for (const first of inside) {
    for (let corner = first; corner < first + 3; corner++) {
      if (isOutline(corner)) continue;
      if (halfedges[corner] < 0) return fanOutlines(places, edges);
      inside.add(halfedges[corner] - (halfedges[corner] % 3));
    }
  }
  return [...inside].flatMap((first) => [triangles[first], triangles[first + 2], triangles[first + 1]]);
}

/** Adds the middles of a quadtree's squares, which split until they are clear of the edges or as small as those. */
function scatterPoints(places: number[], edges: readonly Edge[]): void {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) =>
      edges.reduce((best, [from]) => pick(best, places[2 * from + axis]), places[2 * edges[0][0] + axis]),
    ),
  );
  const lengthOf = ([from, to]: Edge): number =>
    Math.hypot(places[2 * to] - places[2 * from], places[2 * to + 1] - places[2 * from + 1]);
  const distanceOf = ([from, to]: Edge, x: number, y: number): number => {
    const [across, along] = [places[2 * to] - places[2 * from], places[2 * to + 1] - places[2 * from + 1]];
    const [dx, dy] = [x - places[2 * from], y - places[2 * from + 1]];
    const share = Math.min(Math.max((dx * across + dy * along) / (across ** 2 + along ** 2) || 0, 0), 1);
    return Math.hypot(dx - share * across, dy - share * along);
  };
  const visit = (x: number, y: number, side: number, depth: number, among: readonly Edge[]): void => {
    const near = among.filter((edge) => distanceOf(edge, x, y) < 0.8 * side);
    if (near.length === 0) places.push(x, y);
    else if (depth < DEEPEST && side > 2 * near.reduce((most, edge) => Math.max(most, lengthOf(edge)), 0)) {
      for (const dx of [-side / 4, side / 4]) {
        for (const dy of [-side / 4, side / 4]) visit(x + dx, y + dy, side / 2, depth + 1, near);
      }
    }
  };
  visit((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, Math.max(high[0] - low[0], high[1] - low[1]), 0, edges);
}

function fanOutlines(places: number[], edges: readonly Edge[]): number[] {
  const nexts = new Map(edges);
  const triangles: number[] = [];
  for (const [start] of nexts) {
    const loop: Edge[] = [];
    for (let from = start, to = nexts.get(from); to !== undefined; from = to, to = nexts.get(from)) {
      loop.push([from, to]);
      nexts.delete(from);
    }
    for (const edge of loop) triangles.push(...edge, places.length / 2);
    places.push(...[0, 1].map((axis) => loop.reduce((sum, [from]) => sum + places[2 * from + axis], 0) / loop.length));
  }
  return triangles;
}
