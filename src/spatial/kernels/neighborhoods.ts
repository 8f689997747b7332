// One pass that learns what every later step needs about each point's surroundings.

import { Bytes, Floats, Integers, Optional, Vectors } from "../../compute/kernels/memory";
import {
  greater,
  magnitude,
  minus,
  mixed,
  plus,
  plusProduct,
  rolled,
  scaled,
  splat,
  squaredDistance,
  times,
  withSpare,
} from "../../compute/kernels/vector";
import { listCandidates, rankCandidates, rankedCandidate } from "./eleven";
import { fitPlane, narrowVariance, normalVariance, planeNormal, wideVariance } from "./plane";
import { fitPlanes, fittedPlanes, scatters } from "./planes";
import { beginSearch, nearest, neighborDistances, neighbors } from "./search";
import { boxIndex, LEAF, Tree } from "./tree";

export const LINKS = 10;

export const KEPT: u8 = 0;
export const DUPLICATE: u8 = 1;
export const STRAY: u8 = 2;

@unmanaged
export class Graph {
  tree: Tree;
  /** LINKS nearest others for each point, nearest first. The tree must have more points than that. Only orienting needs them. */
  links: Optional<Integers>;
  /** The distance to the last of them. */
  reaches: Floats;
  /** An unoriented normal. The spare lane is the thickness: 0 on a plane, about 0.35 among scattered points. */
  normals: Vectors;
  /** Kept, duplicate or stray. */
  verdicts: Bytes;
}

/** The area of surface that a point stands for. */
export function areaOf(reach: f32): f32 {
  return reach * reach * (Mathf.PI / f32(LINKS));
}

/** Whether a point that links to another is among that one's nearest too. */
export function isMutual(graph: Graph, point: i32, other: i32): bool {
  const reach = graph.reaches[other];
  return squaredDistance(graph.tree.points[point], graph.tree.points[other]) <= reach * reach * 1.001;
}

/** A leaf's candidates reach this many of the last leaf's reaches beyond its own points. */
const MARGIN: f32 = 1.05;

/** `start` must be that of a leaf. */
export function findNeighborhoods(start: i32, end: i32, graph: Graph): void {
  const tree = graph.tree;
  beginSearch(tree);
  let reach: f32 = 0;
  for (let first = start; first < end; first += LEAF) {
    const last = min(first + LEAF, end);
    const box = tree.boxes.from(boxIndex(first / LEAF, first / LEAF + 1));
    const centre = mixed(box[0], box[1], 0.5);
    let furthest: f32 = 0;
    for (let point = first; point < last; point++)
      furthest = greater(furthest, squaredDistance(tree.points[point], centre));
    const radius = sqrt<f32>(furthest) + MARGIN * reach;
    if (reach > 0 && last - first === LEAF && listCandidates(tree, centre, radius)) {
      for (let point = first; point < last; point += 4) findFour(graph, point, centre, radius);
    } else for (let point = first; point < last; point++) graph.verdicts[point] = findNeighborhood(graph, point);
    reach = 0;
    for (let point = first; point < last; point++) reach += graph.reaches[point] / f32(LEAF);
  }
}

/** Finds four points' neighbourhoods among the candidates in a ball, or else by themselves. */
function findFour(graph: Graph, first: i32, centre: v128, radius: f32): void {
  const points = graph.tree.points;
  rankCandidates(points[first], points[first + 1], points[first + 2], points[first + 3]);
  let sound = 0;
  for (let lane = 0; lane < 4; lane++) {
    const point = first + lane;
    const place = points[point];
    const links = graph.links.from(point * LINKS);
    let offset = splat(0);
    let sum = offset;
    let squares = offset;
    let products = offset;
    for (let link = 0; link < LINKS; link++) {
      const other = rankedCandidate(lane, link + 1);
      links[link] = other;
      offset = minus(points[other], place);
      sum = plus(sum, offset);
      squares = plusProduct(squares, offset, offset);
      products = plusProduct(products, offset, rolled(offset));
    }
    const mean = scaled(sum, 1 / f32(LINKS + 1));
    scatters[lane] = minus(squares, times(sum, mean));
    scatters[4 + lane] = minus(products, times(sum, rolled(mean)));
    const reach = magnitude(offset);
    graph.reaches[point] = reach;
    const isWithin = reach + sqrt<f32>(squaredDistance(place, centre)) < 0.999 * radius;
    sound |= (i32(isWithin) & i32(rankedCandidate(lane, 0) === point)) << lane;
  }
  const clear = fitPlanes();
  for (let lane = 0; lane < 4; lane++) {
    const point = first + lane;
    const plane = changetype<Floats>(fittedPlanes).from(lane);
    graph.normals[point] = f32x4(plane[0], plane[4], plane[8], plane[12]);
    graph.verdicts[point] = KEPT;
    if (!((sound >> lane) & 1)) graph.verdicts[point] = findNeighborhood(graph, point);
    else if (!((clear >> lane) & 1)) {
      for (let rank = 0; rank <= LINKS; rank++) neighbors[rank] = rankedCandidate(lane, rank);
      fitNormal(graph, point, LINKS + 1);
    }
  }
}

function fitNormal(graph: Graph, point: i32, count: i32): void {
  fitPlane(graph.tree.points, neighbors, count);
  const thickness = sqrt<f32>(normalVariance / (normalVariance + narrowVariance + wideVariance + 1e-37));
  graph.normals[point] = withSpare(planeNormal, thickness);
}

function findNeighborhood(graph: Graph, point: i32): u8 {
  const points = graph.tree.points;
  const count = nearest(points[point], LINKS + 1);
  const links = graph.links.from(point * LINKS);
  for (let link = 0; link < LINKS; link++) links[link] = neighbors[link + 1];
  graph.reaches[point] = sqrt<f32>(neighborDistances[LINKS]);
  fitNormal(graph, point, count);
  // Ties come in tree order, so the first of several equal points finds itself first.
  return neighborDistances[0] === 0 && neighbors[0] < point ? DUPLICATE : KEPT;
}

/** Fills the graph of a subset from that of the whole, anew only where a neighbour is gone (−1 in `renumbered`). */
export function carryNeighborhoods(start: i32, end: i32, graph: Graph, whole: Graph, renumbered: Integers): void {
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
    if (all < 0) graph.verdicts[point] = findNeighborhood(graph, point);
  }
}
