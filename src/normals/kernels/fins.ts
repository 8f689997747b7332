// A fin is a part of a solid so thin that its two faces are one sheet. Facing one way, it would grow a balloon behind it,
// so it is rebuilt as a wall.

import { Bytes, Integers, Vectors } from "../../compute/kernels/memory";
import { dot, minus, plus, scaled, spareOf, squaredDistance, withSpare } from "../../compute/kernels/vector";
import { fitFound } from "../../prepare/kernels/seeds";
import { Graph, LINKS } from "../../spatial/kernels/neighborhoods";
import { planeNormal } from "../../spatial/kernels/plane";
import { quadricNormal, quadricPoint } from "../../spatial/kernels/quadric";
import { beginSearch } from "../../spatial/kernels/search";
import { alignedWith } from "./orient";
import { BARE, fitWidely, isOnFin, RIGHT, steadyReach, THINNEST, WRONG } from "./taper";
import { Winding } from "./winding";

/** Marks for points on a fin, and for those beside one, which join it to the body. */
const FIN: u8 = 2;
const ROOT: u8 = 1;
const WIDE_FIT = 80;
/** Takes the place of a rebuilt point's thickness, so that smoothing leaves it where it is. */
export const REBUILT: f32 = -0.01;

export function markFins(start: i32, end: i32, winding: Winding, sights: Bytes, marks: Bytes): void {
  beginSearch(winding.graph.tree);
  for (let point = start; point < end; point++) {
    marks[point] = 0;
    if (sights[point] !== BARE) continue;
    fitWidely(winding, point, WIDE_FIT);
    if (isOnFin(winding, point)) marks[point] = FIN;
  }
}

/** Marks the points that have a marked neighbour as roots. */
export function widenFins(start: i32, end: i32, graph: Graph, source: Bytes, target: Bytes): void {
  for (let point = start; point < end; point++) {
    let beside: u8 = 0;
    for (let link = 0; link < LINKS; link++) beside |= source[graph.links[point * LINKS + link]];
    target[point] = source[point] === 0 && beside !== 0 ? ROOT : source[point];
  }
}

/** Away from the neighbours that this chunk has rebuilt so far. Sides picked at random would leave gaps in both. */
function emptierSide(graph: Graph, rebuilt: Vectors, start: i32, point: i32): v128 {
  const points = graph.tree.points;
  const reach = graph.reaches[point];
  let side = scaled(graph.normals[point], 0.01);
  for (let link = 0; link < LINKS; link++) {
    const other = graph.links[point * LINKS + link];
    if (other < start || other >= point || spareOf(rebuilt[other]) !== REBUILT) continue;
    side = minus(side, scaled(rebuilt[other], 1.2 - squaredDistance(points[point], points[other]) / (reach * reach)));
  }
  return withSpare(side, 0);
}

/** Moves the marked points out to either side of their sheet's middle, and counts them in `moved`. */
export function rebuildFins(
  start: i32,
  end: i32,
  winding: Winding,
  sights: Bytes,
  marks: Bytes,
  places: Vectors,
  normals: Vectors,
  moved: Integers,
): void {
  const graph = winding.graph;
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) {
    const place = graph.tree.points[point];
    const normal = graph.normals[point];
    places[point] = place;
    normals[point] = normal;
    if (marks[point] === 0) continue;
    const count = fitWidely(winding, point, WIDE_FIT);
    fitFound(graph.tree.points, count, place, planeNormal);
    const half: f32 = 0.5 * THINNEST * steadyReach;
    const rise = minus(place, quadricPoint());
    const hasSide = sights[point] === RIGHT || sights[point] === WRONG;
    if (marks[point] === ROOT && dot(rise, rise) > half * half) {
      if (!hasSide) normals[point] = alignedWith(normal, rise);
      continue;
    }
    const side = alignedWith(quadricNormal(), hasSide ? normal : emptierSide(graph, normals, start, point));
    places[point] = withSpare(plus(quadricPoint(), scaled(side, half)), 0);
    normals[point] = withSpare(side, REBUILT);
    atomic.add<i32>(moved.address(0), 1);
  }
}
