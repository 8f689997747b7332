import type { Denoising, Graph, Tree } from "../compute/generated.ts";
import { Bytes, type Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, LIGHT } from "../compute/workspace.ts";
import { buildGraph } from "../spatial/graph.ts";
import {
  allocatePoints,
  buildTree,
  composeOrder,
  pickVectors,
  pickWords,
  selectMarked,
  spreadSubset,
  subtree,
} from "../spatial/tree.ts";
import type { NoisePlan } from "./noise-plan.ts";

/** Fewer seeds than this describe no surface, so such a cloud is better left as it is. */
const FEWEST_SEEDS = 48;

/** Fewer points, each moved onto its sheet, that have yet to be oriented and smoothed. */
export interface Seeds {
  graph: Graph;
  denoising: Denoising;
}

export async function settleSeeds(
  work: Workspace,
  raw: Tree,
  { regions, sizes }: Pick<NonNullable<NoisePlan["resampling"]>, "regions" | "sizes">,
  shift: number,
  kind: "fine" | "deep" | "lined" = "fine",
  widest = 0,
  links: Integers | null = null,
): Promise<Seeds | undefined> {
  const { list, count } = await spreadSubset(work.toward(0.6), raw, sizes, shift, links);
  if (count < FEWEST_SEEDS) return undefined;
  const denoising = work.record("Denoising", { raw, regions: work.copy(Vectors, regions), shift, origins: list });
  const [places, rough] = [allocatePoints(work, count), work.allocate(Vectors, count)];
  await work.toward(0.85).each("settleSeeds", count, HEAVY, denoising, widest, places, rough);
  const settled = await buildTree(work, places);
  const tree = kind !== "fine" ? await thinSettled(work, settled, denoising) : settled;
  if (tree.count < FEWEST_SEEDS) return undefined;
  denoising.origins = await pickWords(work, list, tree.order);
  const normals = await pickVectors(work, rough, tree.order);
  await composeOrder(work, tree, list);
  await composeOrder(work, tree, raw.order);
  const graph = await buildGraph(work.toward(1), tree);
  // Fits that reach from one line to the next are wide, and lean where the lines end.
  if (kind === "lined") return { graph, denoising };
  // The raw points give the better normal: the seeds' own neighbourhoods can span both sides of a thin part.
  await work.each("copyThickness", tree.count, LIGHT, graph.normals, normals);
  graph.normals = normals;
  return { graph, denoising };
}

/** Seeds from every depth of a layer crowd together on its middle, so only some of them are kept. */
async function thinSettled(work: Workspace, settled: Tree, denoising: Denoising): Promise<Tree> {
  const marks = work.zeroed(Bytes, settled.count);
  work.kernels.spaceSeeds(denoising, settled, marks);
  const tree = await subtree(work, settled, selectMarked(work, marks, 1));
  await composeOrder(work, tree, settled.order);
  return tree;
}
