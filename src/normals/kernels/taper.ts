// Mends solids that taper, such as blades. Toward the edge their two faces merge into one sheet, a fin, through which
// both can take the same orientation. The side of a point from which a ray escapes says where the outside is.

import { Bytes, Floats, Integers, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  minus,
  normalized,
  perpendicular,
  plus,
  scaled,
  spareOf,
  withSpare,
} from "../../compute/kernels/vector";
import { areaOf, LINKS } from "../../spatial/kernels/neighborhoods";
import { fitPlane, narrowVariance, normalVariance, planeNormal, wideVariance } from "../../spatial/kernels/plane";
import { beginSearch, found, gather } from "../../spatial/kernels/search";
import { alignedWith, flipped } from "./orient";
import { isBlocked } from "./ray";
import { DOUBTFUL_THICKNESS } from "./review";
import { Winding, windingAt } from "./winding";

/** What rays along a point's normal find: something both ways, only behind, only ahead, or nothing. */
const HIDDEN: u8 = 0;
export const RIGHT: u8 = 1;
export const WRONG: u8 = 2;
export const BARE: u8 = 3;
/** For a probe: nothing either way, and all of the fin around it faces one way. */
const ONE_SIDED: u8 = 4;
/** For a probe: something on one side only, but with openings in it. */
const LEAKY: u8 = 5;

/** Faces nearer than this many reaches count as one sheet, and a fin is rebuilt this thick. */
export const THINNEST: f32 = 1;

/** The reach around the last wide fit. A point's own is more random, and too long on a rim. */
export let steadyReach: f32 = 0;

/** Fits a plane to enough points to take in both faces, and returns their count. */
export function fitWidely(winding: Winding, point: i32, size: i32): i32 {
  const points = winding.graph.tree.points;
  const count = gather(points[point], size, size + size / 2);
  fitPlane(points, found, count);
  steadyReach = 2 * sqrt<f32>((sqrt<f32>(narrowVariance) * sqrt<f32>(wideVariance) * f32(LINKS)) / f32(count));
  return count;
}

/** Whether the last plane was fitted to sheets, and not to a thin rod or to foliage. */
function isFlat(): bool {
  return normalVariance < 0.35 * narrowVariance;
}

/** Leaves `planeNormal` as the line that was looked along. */
function look(winding: Winding, point: i32): u8 {
  const graph = winding.graph;
  fitWidely(winding, point, 40);
  const ahead = alignedWith(planeNormal, graph.normals[point]);
  const from = THINNEST * steadyReach;
  const isAhead = isBlocked(winding, graph.tree.points[point], ahead, from);
  const isBehind = isBlocked(winding, graph.tree.points[point], flipped(ahead, 1), from);
  return isAhead ? (isBehind ? HIDDEN : WRONG) : isBehind ? RIGHT : BARE;
}

/** `step` is in reaches. */
function windingBeside(winding: Winding, point: i32, step: v128): f32 {
  const place = plus(winding.graph.tree.points[point], scaled(step, steadyReach));
  return spareOf(windingAt(winding, place, 0.25 * areaOf(steadyReach)));
}

/** Of a point with nothing ahead or behind. Facing a hole, it would have the inside on one side. */
export function isOnFin(winding: Winding, point: i32): bool {
  if (!isFlat()) return false;
  const sum =
    windingBeside(winding, point, scaled(planeNormal, 2.5)) + windingBeside(winding, point, scaled(planeNormal, -2.5));
  return abs<f32>(sum) < 0.3;
}

function isEnclosed(winding: Winding, point: i32, inward: v128): bool {
  const graph = winding.graph;
  let across = scaled(perpendicular(inward), 0.6);
  for (let turn = 0; turn < 4; turn++) {
    const direction = normalized(plus(inward, across));
    if (!isBlocked(winding, graph.tree.points[point], direction, THINNEST * steadyReach)) return false;
    across = cross(inward, across);
  }
  return true;
}

/** Adds each chosen point to the tally of what it shows. */
export function probeTapers(start: i32, end: i32, winding: Winding, chosen: Integers, tally: Integers): void {
  beginSearch(winding.graph.tree);
  for (let index = start; index < end; index++) {
    const point = chosen[index];
    let sight = look(winding, point);
    const ahead = alignedWith(planeNormal, winding.graph.normals[point]);
    if (sight === BARE && isOnFin(winding, point)) {
      const jump =
        windingBeside(winding, point, scaled(ahead, -1.5)) - windingBeside(winding, point, scaled(ahead, 1.5));
      if (abs<f32>(jump) > 0.5) sight = ONE_SIDED;
    } else if (sight === RIGHT || sight === WRONG) {
      if (!isEnclosed(winding, point, flipped(ahead, i32(sight === RIGHT)))) sight = LEAKY;
    }
    atomic.add<i32>(tally.address(sight), 1);
  }
}

/** Writes what each point shows, and its turn: 1 to keep its normal, −1 to flip it, or 0 if that is unknown. */
export function lookAlongNormals(
  start: i32,
  end: i32,
  winding: Winding,
  sights: Bytes,
  turns: Floats,
  normals: Vectors,
): void {
  const graph = winding.graph;
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) {
    const sight = look(winding, point);
    const normal = graph.normals[point];
    sights[point] = sight;
    turns[point] = sight === RIGHT ? 1 : sight === WRONG ? -1 : 0;
    // A normal from points of both faces can point anywhere.
    const isDoubtful = spareOf(normal) > DOUBTFUL_THICKNESS || abs<f32>(dot(normal, planeNormal)) < 0.8;
    const isAskew = sight !== HIDDEN && isDoubtful && isFlat();
    normals[point] = isAskew ? withSpare(alignedWith(planeNormal, normal), DOUBTFUL_THICKNESS) : normal;
  }
}

/** Passes turns one link on, to points that have none, from neighbours on their own sheet. Counts those points. */
export function spreadTurns(
  start: i32,
  end: i32,
  winding: Winding,
  source: Floats,
  target: Floats,
  changes: Integers,
): void {
  const graph = winding.graph;
  let changed = 0;
  for (let point = start; point < end; point++) {
    target[point] = source[point];
    if (source[point] !== 0) continue;
    let sum: f32 = 0;
    for (let link = 0; link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      const rise = dot(graph.normals[point], normalized(minus(graph.tree.points[other], graph.tree.points[point])));
      if (abs<f32>(rise) < 0.4 && dot(graph.normals[point], graph.normals[other]) > 0.5) sum += source[other];
    }
    target[point] = Mathf.sign(sum);
    changed += i32(sum !== 0);
  }
  atomic.add<i32>(changes.address(0), changed);
}

export function applyTurns(start: i32, end: i32, turns: Floats, source: Vectors, target: Vectors): void {
  for (let point = start; point < end; point++) target[point] = flipped(source[point], i32(turns[point] < 0));
}
