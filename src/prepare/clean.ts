import type { Graph, Tree } from "../compute/generated.ts";
import { Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT, MEDIUM } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import { spreadIndices } from "../sampling.ts";
import { isCollinear } from "../spatial/collinear.ts";
import { buildGraph, narrowGraph, reachQuantile } from "../spatial/graph.ts";
import { selectMarked } from "../spatial/tree.ts";
import type { Sourced } from "./faint.ts";

export const FEWEST_POINTS = 12;
const KEPT = 0;
const STRAY = 2;
const THICK = 0.33;
const LARGEST_CLUMP = 500;

export interface CleanCloud {
  /** Over the points that are left. Its tree's `order` holds their indices in the cloud. */
  graph: Graph;
  duplicates: number;
  /** Indices in the cloud. */
  strays: Uint32Array;
  /** The strays again, with their places: at a coarser scale some may be a surface after all. */
  dropped: Sourced;
}

/** Merges equal points and drops outliers. */
export async function cleanPoints(work: Workspace, tree: Tree, dropStrays: boolean): Promise<CleanCloud> {
  const given = tree.count;
  let graph = await withoutMarked(work, await buildGraph(work.toward(0.4), tree));
  if (isFullOfNearDuplicates(work, graph)) {
    await work.each("markNearDuplicates", graph.tree.count, MEDIUM, graph, graph.verdicts);
    graph = await withoutMarked(work, graph);
  }
  const duplicates = given - graph.tree.count;
  if (isCollinear(graph.tree.points.view)) {
    throw new InputError("All the points lie on one line, so they describe no surface.");
  }
  const [sources, places]: number[][] = [[], []];
  // Strays hide each other, so where there were many, look again without them.
  for (let round = 0, found = 0; dropStrays && round < 3; round++) {
    const marked = await work.scoped((inner) => markStrays(inner, graph, round > 0));
    found = marked.length;
    if (found > graph.tree.count - FEWEST_POINTS || found === 0) break;
    const [order, points] = [graph.tree.order.view, graph.tree.points.view];
    for (const point of marked) {
      sources.push(order[point]);
      places.push(points[4 * point], points[4 * point + 1], points[4 * point + 2], 0);
    }
    graph = await withoutMarked(work, graph);
    if (found < 0.001 * graph.tree.count) break;
  }
  const dropped = { points: Float32Array.from(places), sources: Int32Array.from(sources) };
  return { graph, duplicates, strays: Uint32Array.from(sources).sort(), dropped };
}

/** Among random points, one in a hundred nearly meets an earlier one by chance, and those are left alone. */
function isFullOfNearDuplicates(work: Workspace, graph: Graph): boolean {
  const { tree, verdicts } = graph;
  const sample = spreadIndices(tree.count, 500);
  const marks = verdicts.view;
  let found = 0;
  for (const point of sample) {
    work.kernels.markNearDuplicates(point, point + 1, graph, verdicts);
    if (marks[point] !== KEPT) found++;
    marks[point] = KEPT;
  }
  return tree.count >= 20 * FEWEST_POINTS && found > 0.2 * sample.length;
}

/** Returns their indices in the graph. */
async function markStrays(work: Workspace, graph: Graph, isStrict: boolean): Promise<Int32Array> {
  const { verdicts } = graph;
  const { count } = graph.tree;
  await work.each("markHovering", count, MEDIUM, graph, verdicts);
  if (isStrict) await work.each("markMisfits", count, MEDIUM, graph, verdicts);
  const sparse = 2.5 * reachQuantile(graph, 0.3);
  const [sets, votes] = [work.allocate(Integers, count), await work.cleared(Integers, count)];
  await work.each("startSets", count, LIGHT, sets);
  await work.each("joinSparse", count, LIGHT, graph, verdicts, sparse, sets);
  await work.each("voteOnHaze", count, MEDIUM, graph, sparse, sets, votes);
  await work.each("markHaze", count, LIGHT, sets, votes, verdicts);
  if (!isStrict && hasThickPlaces(graph)) await markClumps(work, graph);
  const marked = selectMarked(work, verdicts, STRAY);
  return marked.list.view.slice(0, marked.count);
}

/** Clean surfaces have none, and are spared the search for clumps. */
function hasThickPlaces({ normals, tree }: Graph): boolean {
  const lanes = normals.view;
  return spreadIndices(tree.count, 20_000).filter((point) => lanes[4 * point + 3] > THICK).length > 2;
}

async function markClumps(work: Workspace, graph: Graph): Promise<void> {
  const { count } = graph.tree;
  const sets = work.allocate(Integers, count);
  const [sizes, votes] = [await work.cleared(Integers, count), await work.cleared(Integers, count)];
  await work.each("startSets", count, LIGHT, sets);
  await work.each("joinMutual", count, LIGHT, graph, graph.verdicts, sets);
  work.kernels.countSets(count, sets, sizes);
  await work.each("voteOnClumps", count, MEDIUM, graph, sets, sizes, Math.min(LARGEST_CLUMP, count / 100), votes);
  await work.each("markClumps", count, LIGHT, graph, sets, sizes, votes, graph.verdicts);
}

async function withoutMarked(outer: Workspace, graph: Graph): Promise<Graph> {
  const narrowed = await outer.scoped(async (work) => {
    const kept = selectMarked(work, graph.verdicts, KEPT);
    if (kept.count === 1) throw new InputError("All the points are the same point.");
    if (kept.count < FEWEST_POINTS) throw tooFew(kept.count, "distinct ");
    return kept.count === graph.tree.count ? graph : narrowGraph(work, graph, kept);
  });
  // Thousands of equal points can crowd others out of a search, whose own duplicates then show only now.
  return narrowed === graph ? graph : withoutMarked(outer, narrowed);
}

export function tooFew(count: number, kind = ""): InputError {
  return new InputError(`Too few points: found ${count}, and a surface needs ${FEWEST_POINTS} ${kind}points or more.`);
}
