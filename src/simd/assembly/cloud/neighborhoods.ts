// One pass that learns what every later step needs about each point's surroundings.

import { Bytes, Floats, Integers, Vectors } from "../memory";
import { beginSearch, nearest, neighborDistances, neighbors } from "../spatial/search";
import { Tree } from "../spatial/tree";
import { squaredDistance, withSpare } from "../vector";
import { fitPlane, narrowVariance, normalVariance, planeNormal, wideVariance } from "./plane";

export const LINKS = 10;

export const KEPT: u8 = 0;
const DUPLICATE: u8 = 1;
export const STRAY: u8 = 2;

@unmanaged
export class Graph {
  tree: Tree;
  /** LINKS nearest others for each point, nearest first. The tree must have more points than that. */
  links: Integers;
  /** The distance to the last of them. */
  reaches: Floats;
  /** An unoriented normal. The spare lane is the thickness: 0 on a plane, about 0.35 among scattered points. */
  normals: Vectors;
}

/** The area of surface that a point stands for. */
export function areaOf(reach: f32): f32 {
  return reach * reach * (Mathf.PI / f32(LINKS));
}

export function findNeighborhoods(start: i32, end: i32, graph: Graph, verdicts: Bytes): void {
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) verdicts[point] = findNeighborhood(graph, point);
}

function findNeighborhood(graph: Graph, point: i32): u8 {
  const points = graph.tree.points;
  const count = nearest(points[point], LINKS + 1);
  const links = graph.links.from(point * LINKS);
  for (let link = 0; link < LINKS; link++) links[link] = neighbors[link + 1];
  graph.reaches[point] = sqrt<f32>(neighborDistances[LINKS]);
  fitPlane(points, neighbors, count);
  const thickness = sqrt<f32>(normalVariance / (normalVariance + narrowVariance + wideVariance + 1e-37));
  graph.normals[point] = withSpare(planeNormal, thickness);
  // Ties come in tree order, so the first of several equal points finds itself first.
  return neighborDistances[0] === 0 && neighbors[0] < point ? DUPLICATE : KEPT;
}

/** Fills the graph of a subset from that of the whole, anew only where a neighbour is gone (−1 in `renumbered`). */
export function carryNeighborhoods(
  start: i32,
  end: i32,
  graph: Graph,
  whole: Graph,
  renumbered: Integers,
  verdicts: Bytes,
): void {
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) {
    const old = graph.tree.order[point];
    let all = 0;
    for (let link = 0; link < LINKS; link++) {
      const other = renumbered[whole.links[old * LINKS + link]];
      graph.links[point * LINKS + link] = other;
      all |= other;
    }
    graph.reaches[point] = whole.reaches[old];
    graph.normals[point] = whole.normals[old];
    if (all < 0) verdicts[point] = findNeighborhood(graph, point);
  }
}

/** Marks each point that has an earlier one within a twentieth of its reach. */
export function markNearDuplicates(start: i32, end: i32, graph: Graph, verdicts: Bytes): void {
  const points = graph.tree.points;
  for (let point = start; point < end; point++) {
    const limit = (graph.reaches[point] * graph.reaches[point]) / 400;
    for (let link = 0; link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      if (squaredDistance(points[point], points[other]) >= limit) break;
      if (other < point) verdicts[point] = DUPLICATE;
    }
  }
}
