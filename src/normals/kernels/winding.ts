// The generalised winding number: 1 inside a closed surface, 0 outside, and in between across a hole. Each point is a
// dipole, and a node of the kd-tree that is far enough away counts as one (Barill et al. 2018).

import { Floats, Integers, Optional, Vectors } from "../../compute/kernels/memory";
import {
  dot,
  greaterLanes,
  minus,
  mixed,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  withSpare,
} from "../../compute/kernels/vector";
import { areaOf, Graph } from "../../spatial/kernels/neighborhoods";
import { boxIndex, LEAF, leafAt } from "../../spatial/kernels/tree";

@unmanaged
export class Winding {
  graph: Graph;
  /** Two for each node, numbered as its box is: centre and squared radius, then moment and area. */
  dipoles: Vectors;
  /** For a tile: the rest of the surface, from far fewer points. In one tree with these, no node would be compact. */
  beyond: Optional<Winding>;
}

/** A node is opened within this many of its squared radii. */
export const OPENING: f32 = 2.5;
/** The faces of a thin plate cancel in a node that holds both, so measurements that decide much open more nodes. */
const FINE_OPENING: f32 = 10;

/** Sums the nodes from `start` up to `end` at a depth from their points, or without `whole` from that depth up. */
export function sumDipoles(start: i32, end: i32, winding: Winding, depth: i32, whole: bool): void {
  const tree = winding.graph.tree;
  if (!whole) sumNode(winding, 0, tree.leaves, depth);
  else
    for (let node = start; node < end; node++)
      sumNode(winding, leafAt(tree, depth, node), leafAt(tree, depth, node + 1), -1);
}

function sumNode(winding: Winding, first: i32, last: i32, depth: i32): void {
  if (depth === 0) return;
  const graph = winding.graph;
  let centre = splat(0);
  let moment = withSpare(centre, 1e-36);
  if (last - first === 1) {
    for (let point = first * LEAF, end = min(point + LEAF, graph.tree.count); point < end; point++) {
      const area = areaOf(graph.reaches[point]);
      centre = plus(centre, scaled(graph.tree.points[point], area));
      moment = plus(moment, scaled(withSpare(graph.normals[point], 1), area));
    }
    centre = scaled(centre, 1 / spareOf(moment));
  } else {
    const middle = (first + last) >> 1;
    sumNode(winding, first, middle, depth - 1);
    sumNode(winding, middle, last, depth - 1);
    const left = winding.dipoles.from(boxIndex(first, middle));
    const right = winding.dipoles.from(boxIndex(middle, last));
    moment = plus(left[1], right[1]);
    centre = mixed(left[0], right[0], spareOf(right[1]) / spareOf(moment));
  }
  const box = graph.tree.boxes.from(boxIndex(first, last));
  const corner = greaterLanes(minus(centre, box[0]), minus(box[1], centre));
  winding.dipoles[boxIndex(first, last)] = withSpare(centre, dot(corner, corner));
  winding.dipoles[boxIndex(first, last) + 1] = moment;
}

/** One dipole's gradient and value, times 4π. `offset` runs from the query to the dipole. */
function dipoleAt(offset: v128, moment: v128, blur: f32): v128 {
  const inverseSquare: f32 = 1 / (dot(offset, offset) + blur);
  const inverseCube = inverseSquare * sqrt<f32>(inverseSquare);
  const value = dot(offset, moment) * inverseCube;
  return withSpare(minus(scaled(offset, 3 * value * inverseSquare), scaled(moment, inverseCube)), value);
}

function sampleNode(winding: Winding, first: i32, last: i32, place: v128, blur: f32, opening: f32): v128 {
  const dipole = winding.dipoles.from(boxIndex(first, last));
  const offset = minus(dipole[0], place);
  if (dot(offset, offset) > opening * spareOf(dipole[0])) return dipoleAt(offset, dipole[1], blur);
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    return plus(
      sampleNode(winding, first, middle, place, blur, opening),
      sampleNode(winding, middle, last, place, blur, opening),
    );
  }
  const graph = winding.graph;
  let sum = splat(0);
  for (let point = first * LEAF, end = min(point + LEAF, graph.tree.count); point < end; point++) {
    const moment = scaled(graph.normals[point], areaOf(graph.reaches[point]));
    sum = plus(sum, dipoleAt(minus(graph.tree.points[point], place), moment, blur));
  }
  return sum;
}

/** The gradient, with the winding number in the spare lane. `blur` is a squared length that softens near dipoles. */
export function windingAt(winding: Winding, place: v128, blur: f32, opening: f32 = OPENING): v128 {
  let sum = sampleNode(winding, 0, winding.graph.tree.leaves, place, blur + 1e-18, opening);
  const beyond = winding.beyond;
  if (beyond) sum = plus(sum, sampleNode(beyond, 0, beyond.graph.tree.leaves, place, blur + 1e-18, opening));
  return scaled(sum, 0.25 / Mathf.PI);
}

/** The winding number at some of the points, each moved along its normal by `lift` reaches. */
export function sampleWinding(
  start: i32,
  end: i32,
  winding: Winding,
  chosen: Integers,
  lift: f32,
  values: Floats,
): void {
  const graph = winding.graph;
  for (let index = start; index < end; index++) {
    const point = chosen[index];
    const reach = graph.reaches[point];
    const place = plus(graph.tree.points[point], scaled(graph.normals[point], lift * reach));
    values[index] = spareOf(windingAt(winding, place, 0.25 * areaOf(reach), FINE_OPENING));
  }
}

/** For some points that lie across a hole: the cosine between a normal and the winding number's fall. 0 for the others. */
export function measureFalls(
  start: i32,
  end: i32,
  winding: Winding,
  normals: Vectors,
  chosen: Integers,
  falls: Floats,
): void {
  const graph = winding.graph;
  for (let index = start; index < end; index++) {
    const point = chosen[index];
    const sample = windingAt(winding, graph.tree.points[point], areaOf(graph.reaches[point]), FINE_OPENING);
    const isInHole = abs<f32>(spareOf(sample) - 0.5) < 0.35;
    falls[index] = isInHole ? -dot(normalized(withSpare(sample, 0)), normals[point]) : 0;
  }
}
