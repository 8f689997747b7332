import { InputError } from "../../src/errors.ts";
import { spreadIndices } from "../../src/sampling.ts";
import { isCollinear } from "../../src/spatial/collinear.ts";
import { buildGraph, type Graph, narrowGraph, reachQuantile } from "./graph.ts";
import { selectMarked, type Tree } from "./tree.ts";
import { LIGHT, MEDIUM, type Workspace } from "./workspace.ts";

export const FEWEST_POINTS = 12;
const KEPT = 0;
const STRAY = 2;

export interface CleanCloud {
  /** Over the points that are left. Its tree's `order` holds their indices in the cloud. */
  graph: Graph;
  duplicates: number;
  /** Indices in the cloud. */
  strays: Uint32Array;
}

/** Merges equal points and drops outliers. */
export async function cleanPoints(work: Workspace, tree: Tree, dropStrays: boolean): Promise<CleanCloud> {
  let graph = await withoutMarked(work, await buildGraph(work.toward(0.4), tree));
  if (isFullOfNearDuplicates(work, graph)) {
    await work.each("markNearDuplicates", graph.tree.count, MEDIUM, graph.record, graph.verdicts);
    graph = await withoutMarked(work, graph);
  }
  const duplicates = tree.count - graph.tree.count;
  if (isCollinear(work.floats(graph.tree.points, 4 * graph.tree.count))) {
    throw new InputError("All the points lie on one line, so they describe no surface.");
  }
  const strays: number[] = [];
  // Strays hide each other, so where there were many, look again without them.
  for (let round = 0, found = 0; dropStrays && round < 3; round++) {
    await markStrays(work, graph, round > 0);
    const marked = selectMarked(work, graph.verdicts, graph.tree.count, STRAY);
    const sources = work.integers(graph.tree.order, graph.tree.count);
    found = marked.count;
    if (found > graph.tree.count - FEWEST_POINTS || found === 0) break;
    for (const point of work.integers(marked.list, found)) strays.push(sources[point]);
    work.free(marked.list);
    graph = await withoutMarked(work, graph);
    if (found < 0.001 * graph.tree.count) break;
  }
  return { graph, duplicates, strays: Uint32Array.from(strays).sort() };
}

/** Among random points, one in a hundred nearly meets an earlier one by chance, and those are left alone. */
function isFullOfNearDuplicates(work: Workspace, { record, tree, verdicts }: Graph): boolean {
  const sample = spreadIndices(tree.count, 500);
  const marks = work.view(Uint8Array, verdicts, tree.count);
  let found = 0;
  for (const point of sample) {
    work.kernels.markNearDuplicates(point, point + 1, record, verdicts);
    if (marks[point] !== KEPT) found++;
    marks[point] = KEPT;
  }
  return tree.count >= 20 * FEWEST_POINTS && found > 0.2 * sample.length;
}

async function markStrays(work: Workspace, graph: Graph, isStrict: boolean): Promise<void> {
  const { record, verdicts } = graph;
  const { count } = graph.tree;
  await work.each("markHovering", count, MEDIUM, record, verdicts);
  if (isStrict) await work.each("markMisfits", count, MEDIUM, record, verdicts);
  const sparse = 2.5 * reachQuantile(work, graph, 0.3);
  const [sets, votes] = [work.allocate(4 * count), await work.cleared(4 * count)];
  await work.each("startSets", count, LIGHT, sets);
  await work.each("joinSparse", count, LIGHT, record, verdicts, sparse, sets);
  await work.each("voteOnHaze", count, MEDIUM, record, sparse, sets, votes);
  await work.each("markHaze", count, LIGHT, sets, votes, verdicts);
  work.free(sets, votes);
}

async function withoutMarked(work: Workspace, graph: Graph): Promise<Graph> {
  const kept = selectMarked(work, graph.verdicts, graph.tree.count, KEPT);
  if (kept.count === 1) throw new InputError("All the points are the same point.");
  if (kept.count < FEWEST_POINTS) throw tooFew(kept.count, "distinct ");
  const narrowed = kept.count === graph.tree.count ? graph : await narrowGraph(work, graph, kept);
  work.free(kept.list);
  // Thousands of equal points can crowd others out of a search, whose own duplicates then show only now.
  return narrowed === graph ? graph : withoutMarked(work, narrowed);
}

export function tooFew(count: number, kind = ""): InputError {
  return new InputError(`Too few points: found ${count}, and a surface needs ${FEWEST_POINTS} ${kind}points or more.`);
}
