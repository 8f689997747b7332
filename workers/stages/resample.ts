import type { NoisePlan } from "../../src/normals/noise-plan.ts";
import type { Address } from "../../src/simd/heap.ts";
import { buildGraph, type Graph } from "./graph.ts";
import {
  allocatePoints,
  buildTree,
  composeOrder,
  freeTree,
  pickVectors,
  pickWords,
  spreadSubset,
  type Tree,
} from "./tree.ts";
import { HEAVY, LIGHT, MEDIUM, type Workspace } from "./workspace.ts";

/** Fewer seeds than this describe no surface, so such a cloud is better left as it is. */
const FEWEST_SEEDS = 48;

/** Fewer points, each moved onto its sheet, that have yet to be oriented and smoothed. */
export interface Seeds {
  /** Its tree's `order` holds the index in the cloud of the point that each seed started from. */
  graph: Graph;
  raw: Tree;
  plan: Address;
}

export async function settleSeeds(
  work: Workspace,
  raw: Tree,
  { regions, sizes }: NonNullable<NoisePlan["resampling"]>,
  shift: number,
): Promise<Seeds | undefined> {
  const { list, count } = await spreadSubset(work.toward(0.6), raw, sizes, shift);
  if (count < FEWEST_SEEDS) return undefined;
  const table = work.copyOf(regions);
  const [places, rough] = [allocatePoints(work, count), work.allocate(16 * count)];
  const unsorted = work.record(raw.record, table, shift, list);
  await work.toward(0.85).each("settleSeeds", count, HEAVY, unsorted, places, rough);
  const tree = await buildTree(work, places, count);
  const origins = await pickWords(work, list, count, tree.order);
  const normals = await pickVectors(work, rough, count, tree.order);
  await composeOrder(work, tree, list);
  await composeOrder(work, tree, raw.order);
  const graph = await buildGraph(work.toward(1), tree);
  // The raw points give the better normal: the seeds' own neighbourhoods can span both sides of a thin part.
  await work.each("copyThickness", count, LIGHT, graph.normals, normals);
  work.floats(graph.normals, 4 * count).set(work.floats(normals, 4 * count));
  work.free(list, rough, normals, unsorted);
  return { graph, raw, plan: work.record(raw.record, table, shift, origins) };
}

/** Moves oriented seeds to their best estimate, and refines their normals. */
export async function smoothSeeds(work: Workspace, { graph, raw, plan }: Seeds): Promise<void> {
  const { count, points } = graph.tree;
  const sheets = work.allocate(16 * raw.count);
  await work.toward(0.45).each("assignSheets", raw.count, MEDIUM, plan, graph.tree.record, graph.normals, sheets);
  const [heights, energies, normals, spare] = [0, 1, 2, 3].map(() => work.allocate(16 * count));
  const bands = work.record(heights, energies, normals);
  await work.toward(0.95).each("measureBands", count, HEAVY, plan, graph.record, graph.normals, sheets, bands);
  await work.each("spreadEnergies", count, 4 * MEDIUM, graph.record, energies, spare);
  await work.each("spreadEnergies", count, 4 * MEDIUM, graph.record, spare, energies);
  await work.each("combineBands", count, LIGHT, plan, bands, points, graph.normals);
  work.kernels.fitBoxes(graph.tree.record, -1);
  work.free(sheets, heights, energies, normals, spare);
  freeTree(work, raw);
}
