// Two kinds of stray: a point that hovers over a surface, and a haze of points that forms no surface at all.

import { Bytes, Integers, reserve } from "../../compute/kernels/memory";
import { join, rootOf } from "../../compute/kernels/sets";
import { median } from "../../compute/kernels/statistics";
import { dot, magnitude, minus, spareOf, squaredDistance, xOf } from "../../compute/kernels/vector";
import { Graph, KEPT, LINKS, STRAY } from "../../spatial/kernels/neighborhoods";
import { fitPlane, narrowVariance, normalVariance, planeCentre, planeNormal } from "../../spatial/kernels/plane";
import {
  coefficients,
  fitQuadric,
  loadFrame,
  residualsAt,
  squaredResiduals,
  weighEqually,
  weights,
} from "../../spatial/kernels/quadric";
import { beginSearch, found, gather } from "../../spatial/kernels/search";

const values = reserve<f32>(LINKS + 4);

/** Marks points that lie well apart from their neighbours and steeply above those neighbours' planes. */
export function markHovering(start: i32, end: i32, graph: Graph, verdicts: Bytes): void {
  const points = graph.tree.points;
  const reaches = graph.reaches;
  for (let point = start; point < end; point++) {
    const links = graph.links.from(point * LINKS);
    const apart = sqrt<f32>(squaredDistance(points[point], points[links[3]]));
    let closeKnit = 0;
    for (let link = 0; link < LINKS; link++) closeKnit += i32(reaches[links[link]] * 1.15 < apart);
    if (2 * closeKnit < LINKS) continue;
    for (let link = 0; link < LINKS; link++) {
      const offset = minus(points[point], points[links[link]]);
      values[link] = abs<f32>(dot(offset, graph.normals[links[link]])) / magnitude(offset);
    }
    if (median(values, LINKS) > 0.6) verdicts[point] = STRAY;
  }
}

/** Marks points that miss the quadric through their neighbours by far more than the neighbours do. */
export function markMisfits(start: i32, end: i32, graph: Graph, verdicts: Bytes): void {
  const points = graph.tree.points;
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) {
    if (verdicts[point] !== KEPT) continue;
    const links = graph.links.from(point * LINKS);
    fitPlane(points, links, LINKS);
    const height = dot(minus(points[point], planeCentre), planeNormal);
    if (height * height < 4 * normalVariance) continue;
    const gathered = gather(points[point], 20, 30);
    let count = 0;
    for (let index = 0; index < gathered; index++) if (found[index] !== point) found[count++] = found[index];
    if (count < 12) continue;
    loadFrame(points, found, count, points[point], planeNormal, graph.reaches[point]);
    weighEqually(count);
    fitQuadric(count, 1);
    // A second stray among the neighbours would excuse the first.
    weights[worstResidual(count)] = 0;
    fitQuadric(count, 1);
    const miss = abs<f32>(coefficients[0]);
    if (miss > 0.02 && miss > 7 * sqrt<f32>(squaredResiduals(count) / f32(count - 7))) verdicts[point] = STRAY;
  }
}

function worstResidual(count: i32): i32 {
  let worst = 0;
  for (let index = 0; index < count; index++) {
    if (abs<f32>(xOf(residualsAt(index))) > abs<f32>(xOf(residualsAt(worst)))) worst = index;
  }
  return worst;
}

/** Joins neighbouring points whose reach is above `sparse`. */
export function joinSparse(start: i32, end: i32, graph: Graph, verdicts: Bytes, sparse: f32, sets: Integers): void {
  const points = graph.tree.points;
  for (let point = start; point < end; point++) {
    if (graph.reaches[point] <= sparse || verdicts[point] !== KEPT) continue;
    for (let link = 0; link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      const reach = graph.reaches[other];
      if (reach <= sparse || verdicts[other] !== KEPT) continue;
      if (squaredDistance(points[point], points[other]) <= reach * reach * 1.001) join(sets, point, other);
    }
  }
}

/** Each sparse point votes, for its set, on whether it is part of a surface. */
export function voteOnHaze(start: i32, end: i32, graph: Graph, sparse: f32, sets: Integers, votes: Integers): void {
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) {
    if (graph.reaches[point] <= sparse) continue;
    atomic.add<i32>(votes.address(rootOf(sets, point)), isOnSurface(graph, point) ? 3 : -2);
  }
}

export function markHaze(start: i32, end: i32, sets: Integers, votes: Integers, verdicts: Bytes): void {
  for (let point = start; point < end; point++) if (votes[rootOf(sets, point)] < 0) verdicts[point] = STRAY;
}

function isOnSurface(graph: Graph, point: i32): bool {
  const points = graph.tree.points;
  let thin = 0;
  let mutual = 0;
  for (let link = 0; link < LINKS; link++) {
    const other = graph.links[point * LINKS + link];
    thin += i32(spareOf(graph.normals[other]) < 0.2);
    mutual += i32(graph.reaches[other] * 2 > graph.reaches[point]);
  }
  if (thin >= 6 && mutual >= 6) return true;
  // A noisy surface looks like haze from close by, and like a sheet from further off.
  fitPlane(points, found, gather(points[point], 60, 100));
  const height = dot(minus(points[point], planeCentre), planeNormal);
  return normalVariance < 0.15 * narrowVariance && height * height <= 9 * normalVariance;
}
