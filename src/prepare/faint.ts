// A bore or an underside that few rays reached has a small share of the others' density. Beside a noisy layer its points
// pass for strays, or are drawn into that layer. So the points that no seed explains get seeds of their own.

import type { Tree } from "../compute/generated.ts";
import { Bytes, Integers, Vectors } from "../compute/span.ts";
import { HEAVY, LIGHT, MEDIUM, type Workspace } from "../compute/workspace.ts";
import { buildGraph, reachQuantile } from "../spatial/graph.ts";
import type { Selection } from "../spatial/tree.ts";
import { allocatePoints, buildTree, pickVectors, selectMarked, spreadSubset, subtree } from "../spatial/tree.ts";
import type { Prepared } from "./prepare.ts";

/** Seeds whose reach is this many times the usual are too few for their sheet, and are made again. */
const SPARSE = 1.5;
/** A seed explains the points within so many deviations of the noise. */
const EXPLAINED = 3;
const POINTS_TO_A_SEED = 4;
const FEWEST_FAINT = 24;
/** A larger share of unexplained points is no faint sheet, but litter or the flanks of a doubled one. */
const MOST_FAINT = 0.15;

/** Some entries of a list of vectors, each with the index in the cloud that it came from. */
export interface Sourced {
  points: Float32Array;
  sources: Int32Array;
}

/** The seeds of a noisy cloud, together with those of any faint sheets. */
export async function addFaintSheets(work: Workspace, dense: Prepared): Promise<Prepared | undefined> {
  const { graph, denoising, findings } = dense;
  if (!denoising) return undefined;
  const strays = findings.dropped;
  const { raw, shift, regions, origins } = denoising;
  const usualReach = reachQuantile(graph, 0.5);
  const isCrowded = Uint8Array.from(graph.reaches.view, (reach) => Number(reach < SPARSE * usualReach));
  const crowded = await subtree(work, graph.tree, selectMarked(work, work.copy(Bytes, isCrowded), 1));
  const every = await buildTree(work, joinVectors(work, raw.points.view.subarray(0, 4 * raw.count), strays.points));
  const explained = EXPLAINED * findings.noise + 0.25 * usualReach;
  const unexplained = await selectFar(work, every.points, crowded, explained);
  if (unexplained.count < POINTS_TO_A_SEED * FEWEST_FAINT || unexplained.count > MOST_FAINT * every.count)
    return undefined;
  const faint = await settleFaintly(work, every, await subtree(work, every, unexplained), crowded, 0.6 * usualReach);
  if (faint.sources.length < FEWEST_FAINT) return undefined;

  const kept = crowded.order.view;
  const tree = await buildTree(work, joinVectors(work, crowded.points.view.subarray(0, 4 * kept.length), faint.points));
  const oldNormals = await pickVectors(work, graph.normals, crowded.order);
  const normals = await pickVectors(work, joinVectors(work, oldNormals.view, faint.normals), tree.order);
  // Wide fits would lose a faint sheet again, so its seeds are in a region of their own, which has no noise to smooth.
  const unsmoothed = regions.length << shift;
  const [order, oldOrigins, oldSources] = [tree.order.view, origins.view, graph.tree.order.view];
  const sourceOf = (point: number): number =>
    point < raw.count ? raw.order.view[point] : strays.sources[point - raw.count];
  const newOrigins = order.map((seed) => (seed < kept.length ? oldOrigins[kept[seed]] : unsmoothed));
  order.set(
    order.map((seed) => (seed < kept.length ? oldSources[kept[seed]] : sourceOf(faint.sources[seed - kept.length]))),
  );
  const joined = await buildGraph(work, tree);
  await work.each("copyThickness", tree.count, LIGHT, joined.normals, normals);
  joined.normals = normals;
  const { count, list } = await selectFar(work, work.copy(Vectors, strays.points), tree, explained);
  const stillStray = Uint32Array.from(list.view.subarray(0, count), (point) => strays.sources[point]).sort();
  return {
    ...dense,
    findings: { ...findings, strays: stillStray, used: findings.used + findings.strays.length - count },
    graph: joined,
    denoising: work.record("Denoising", {
      raw,
      shift,
      regions: joinVectors(work, regions.view, new Float32Array(4)),
      origins: work.copy(Integers, newOrigins),
    }),
  };
}

function joinVectors(work: Workspace, first: Float32Array, second: Float32Array): Vectors {
  const joined = allocatePoints(work, (first.length + second.length) / 4);
  joined.view.set(first);
  joined.view.set(second, first.length);
  return joined;
}

async function selectFar(work: Workspace, points: Vectors, seeds: Tree, distance: number): Promise<Selection> {
  const marks = work.allocate(Bytes, points.length);
  await work.each("markUnexplained", points.length, MEDIUM, points, seeds, distance, marks);
  return selectMarked(work, marks, 1);
}

/** The tails of a dense layer settle into it, and haze finds no sheet. The sources are entries of `every.order`. */
async function settleFaintly(
  work: Workspace,
  every: Tree,
  unexplained: Tree,
  seeds: Tree,
  apart: number,
): Promise<Sourced & { normals: Float32Array }> {
  const { list, count } = await spreadSubset(work, unexplained, Uint8Array.of(POINTS_TO_A_SEED), 30);
  const places = await pickVectors(work, unexplained.points, list, count);
  const [normals, sheets] = [work.allocate(Vectors, count), work.allocate(Bytes, count)];
  await work.each("settleFaintly", count, HEAVY, every, places, normals, sheets);
  const far = await selectFar(work, places, seeds, apart);
  const found = work.copy(
    Integers,
    far.list.view.subarray(0, far.count).filter((seed) => sheets.view[seed] === 1),
  );
  return {
    points: (await pickVectors(work, places, found)).view,
    normals: (await pickVectors(work, normals, found)).view,
    sources: found.view.map((seed) => every.order.view[unexplained.order.view[list.view[seed]]]),
  };
}
