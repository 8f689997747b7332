// A pixel that straddles an outline returns a place between the two surfaces. Such points hang in the air as a veil:
// a sheet like any other, but far sparser than the surface that it hangs in front of.

import { Bytes, Integers, reserve } from "../../compute/kernels/memory";
import { join, rootOf } from "../../compute/kernels/sets";
import { dot, minus, plus, scaled, spareOf, splat, withSpare } from "../../compute/kernels/vector";
import { Graph, isMutual, LINKS } from "../../spatial/kernels/neighborhoods";
import { beginSearch, found, gather, nearest, neighborDistances, neighbors } from "../../spatial/kernels/search";
import { isAfloat } from "./sight";
import { Winding } from "./winding";

const FAINT: u8 = 1;
const HANGING: u8 = 2;
/** A surface is dense beside a sample whose reach is this many times its own. */
const CONTRAST: f32 = 2.2;
const TRIES = 6;
const dense = reserve<i32>(TRIES);

/** Of the samples with a reach above `sparse`, marks those near a dense surface, and those straight in front of one. */
export function markFaint(start: i32, end: i32, graph: Graph, sparse: f32, marks: Bytes): void {
  const points = graph.tree.points;
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) {
    marks[point] = 0;
    const reach = graph.reaches[point];
    if (reach < sparse) continue;
    const gathered = gather(points[point], 200, 400);
    let count = 0;
    for (let index = 0; index < gathered; index++) {
      found[count] = found[index];
      count += i32(CONTRAST * graph.reaches[found[index]] < reach);
    }
    if (count < 2 * TRIES) continue;
    for (let index = 0; index < TRIES; index++) dense[index] = found[((2 * index + 1) * count) / (2 * TRIES)];
    marks[point] = FAINT;
    for (let index = 0; index < TRIES && marks[point] === FAINT; index++)
      if (hangsBefore(graph, points[point], dense[index])) marks[point] = HANGING;
  }
}

/** Whether a place lies well in front of a sample's surface, and that surface goes on all round its foot. */
function hangsBefore(graph: Graph, place: v128, sample: i32): bool {
  const points = graph.tree.points;
  const normal = withSpare(graph.normals[sample], 0);
  const reach = graph.reaches[sample];
  const height = dot(minus(place, points[sample]), normal);
  if (height < reach) return false;
  const foot = minus(place, scaled(normal, height));
  const count = nearest(foot, 24);
  let lean = splat(0);
  for (let rank = 0; rank < count; rank++) lean = plus(lean, minus(points[neighbors[rank]], foot));
  const squared = neighborDistances[count - 1];
  return squared < 5 * reach * reach && dot(lean, lean) < 0.06 * squared * f32(count * count);
}

/** A neighbourhood that is thicker than this is no plain sheet, such as a table seen at a glancing angle. */
const ROUGH: f32 = 0.03;

/** Mixed pixels far from both surfaces have no foot on either. Marks the faint, rough samples with air on both sides. */
export function markAfloat(start: i32, end: i32, winding: Winding, sparse: f32, marks: Bytes): void {
  const graph = winding.graph;
  for (let point = start; point < end; point++) {
    const reach = graph.reaches[point];
    if (marks[point] !== FAINT || reach < sparse || spareOf(graph.normals[point]) < ROUGH) continue;
    if (isAfloat(winding, point)) marks[point] = HANGING;
  }
}

export function joinFaint(start: i32, end: i32, graph: Graph, marks: Bytes, sets: Integers): void {
  for (let point = start; point < end; point++) {
    for (let link = 0; marks[point] !== 0 && link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      if (marks[other] !== 0 && isMutual(graph, point, other)) join(sets, point, other);
    }
  }
}

/** Leaves a 1 on the samples that hang and on all of the sets in which a quarter do, and 0 elsewhere. `votes` must be zeroed. */
export function markVeils(count: i32, sets: Integers, votes: Integers, marks: Bytes): void {
  for (let point = 0; point < count; point++)
    if (marks[point] !== 0) votes[rootOf(sets, point)] += marks[point] === HANGING ? 3 : -1;
  for (let point = 0; point < count; point++)
    marks[point] = u8(marks[point] === HANGING || (marks[point] === FAINT && votes[rootOf(sets, point)] > 0));
}
