// Stitches part the gap between the tiles into small polygons, and those are filled with triangles. Every edge of a cut
// is in one polygon, so once all are filled a closed surface is closed again, however much two tiles disagreed.

import { pointAt } from "../scattered/sites.ts";
import { cross, dot, lengthOf, meanOf, minus, plus, scaled, unit, type Vector3 } from "../vector.ts";
import type { Cuts } from "./stitches.ts";

/** A polygon with more corners than this is a place where the tiles disagree. An open surface is left open there. */
const MOST_CORNERS = 120;
/** Cutting ears takes quadratic time. */
const MOST_EARS = 4000;

export interface Filling {
  /** New vertices, numbered on from the cuts' own. */
  vertices: { position: Vector3; normal: Vector3 }[];
  triangles: number[];
  /** The cuts' vertices along which no neighbour was found. */
  loose: number[];
}

export function fillGaps(cuts: Cuts, stitches: Int32Array, isClosed: boolean): Filling {
  const { nexts } = cuts;
  const filling: Filling = { vertices: [], triangles: [], loose: [] };
  const edges = new EdgeSet(nexts.length);
  for (const [vertex, next] of nexts.entries()) {
    for (const other of [next, stitches[vertex]]) if (other >= 0) edges.add(vertex, other);
  }
  const isWalked = new Uint8Array(nexts.length);
  // Walks that end at a rim are begun at their own start, so that each is walked in one go.
  const isFollower = new Uint8Array(nexts.length);
  for (const next of nexts) if (next >= 0) isFollower[stitches[next] < 0 ? next : stitches[next]] = 1;
  const firsts = [0, 1].flatMap((follows) => [...nexts.keys()].filter((vertex) => isFollower[vertex] === follows));
  for (const first of firsts) {
    const polygon: number[] = [];
    let vertex = first;
    while (!isWalked[vertex] && nexts[vertex] >= 0) {
      isWalked[vertex] = 1;
      polygon.push(vertex);
      vertex = nexts[vertex];
      if (stitches[vertex] < 0) continue;
      polygon.push(vertex);
      vertex = stitches[vertex];
    }
    const isLarge = polygon.length > MOST_CORNERS;
    if (isLarge) for (const corner of polygon) filling.loose.push(corner);
    if (vertex !== first || polygon.length < 3 || (isLarge && !isClosed)) continue;
    const rest = polygon.length > MOST_EARS ? polygon : cutEars(cuts, polygon, edges, filling.triangles);
    if (rest.length > 0) plug(cuts, rest, filling);
  }
  return filling;
}

class EdgeSet {
  private readonly keys = new Set<number>();

  constructor(private readonly vertices: number) {}

  add(a: number, b: number): void {
    this.keys.add(Math.min(a, b) * this.vertices + Math.max(a, b));
  }

  has(a: number, b: number): boolean {
    return this.keys.has(Math.min(a, b) * this.vertices + Math.max(a, b));
  }
}

/** Cuts off the sharpest corner again and again, but never by an edge that the mesh has. Returns what is left. */
function cutEars({ positions, normals }: Cuts, corners: number[], edges: EdgeSet, triangles: number[]): number[] {
  const polygon = [...corners];
  const around = (at: number): number[] =>
    [-1, 0, 1].map((step) => polygon[(at + step + polygon.length) % polygon.length]);
  function angleAt(at: number): number {
    const [before, vertex, next] = around(at);
    if (before === next || edges.has(before, next)) return Number.POSITIVE_INFINITY;
    const [back, forth] = [before, next].map((end) => minus(pointAt(positions, end), pointAt(positions, vertex)));
    const turn = cross(forth, back);
    const angle = Math.atan2(lengthOf(turn), dot(forth, back));
    return dot(turn, pointAt(normals, vertex)) < 0 ? 2 * Math.PI - angle : angle;
  }
  const angles = polygon.map((_, at) => angleAt(at));
  while (polygon.length > 3) {
    const at = angles.indexOf(Math.min(...angles));
    if (!Number.isFinite(angles[at])) return polygon;
    angles[at] = angleAt(at);
    if (!Number.isFinite(angles[at])) continue;
    const ear = around(at);
    triangles.push(...ear);
    edges.add(ear[0], ear[2]);
    polygon.splice(at, 1);
    angles.splice(at, 1);
    for (const beside of [at + polygon.length - 1, at])
      angles[beside % polygon.length] = angleAt(beside % polygon.length);
  }
  triangles.push(...polygon);
  return [];
}

/** Fills any polygon, even one that passes a vertex twice, with a ring of new vertices round one in its middle. */
function plug({ positions, normals, nexts }: Cuts, polygon: number[], { vertices, triangles }: Filling): void {
  const places = polygon.map((vertex) => pointAt(positions, vertex));
  const middle = meanOf(places);
  const normal = pointAt(normals, polygon[0]);
  const centre = nexts.length + vertices.push({ position: middle, normal }) - 1;
  for (const [at, vertex] of polygon.entries()) {
    const after = (at + 1) % polygon.length;
    const position = plus(scaled(middle, 0.5), plus(places[at], places[after]), 0.25);
    vertices.push({ position, normal: unit(pointAt(normals, vertex)) });
    const [inner, next] = [centre + 1 + at, centre + 1 + after];
    triangles.push(vertex, polygon[after], inner, inner, polygon[after], next, inner, next, centre);
  }
}
