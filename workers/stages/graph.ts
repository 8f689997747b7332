import { quantile, spreadIndices } from "../../src/sampling.ts";
import type { Address } from "../../src/simd/heap.ts";
import { composeOrder, freeTree, type Selection, subtree, type Tree } from "./tree.ts";
import { LIGHT, MEDIUM, type Workspace } from "./workspace.ts";

export const LINKS = 10;
/** The spacing of points whose tenth neighbour is a unit away. */
export const SPACING_PER_REACH = Math.sqrt(Math.PI / LINKS);

/** Each point's nearest neighbours, the distance to the last of them, and an unoriented normal. */
export interface Graph {
  record: Address;
  tree: Tree;
  links: Address;
  reaches: Address;
  normals: Address;
  /** A byte for each point: kept, duplicate or stray. */
  verdicts: Address;
}

function allocateGraph(work: Workspace, tree: Tree): Graph {
  const [links, reaches, normals] = [4 * LINKS, 4, 16].map((bytes) => work.allocate(bytes * tree.count));
  const record = work.record(tree.record, links, reaches, normals);
  return { record, tree, links, reaches, normals, verdicts: work.zeroed(tree.count) };
}

export async function buildGraph(work: Workspace, tree: Tree): Promise<Graph> {
  const graph = allocateGraph(work, tree);
  await work.each("findNeighborhoods", tree.count, MEDIUM, graph.record, graph.verdicts);
  return graph;
}

/** The graph of some of a graph's points. It ends the old graph and its tree. */
export async function narrowGraph(work: Workspace, whole: Graph, kept: Selection): Promise<Graph> {
  const tree = await subtree(work, whole.tree, kept);
  const graph = allocateGraph(work, tree);
  const renumbered = work.allocate(4 * whole.tree.count);
  work.integers(renumbered, whole.tree.count).fill(-1);
  await work.each("invertOrder", tree.count, LIGHT, tree.order, renumbered);
  await work.each("carryNeighborhoods", tree.count, MEDIUM, graph.record, whole.record, renumbered, graph.verdicts);
  await composeOrder(work, tree, whole.tree.order);
  work.free(renumbered);
  freeGraph(work, whole);
  freeTree(work, whole.tree);
  return graph;
}

/** Leaves the tree. */
export function freeGraph(work: Workspace, graph: Graph): void {
  work.free(graph.record, graph.links, graph.reaches, graph.normals, graph.verdicts);
}

export function reachQuantile(work: Workspace, graph: Graph, share: number): number {
  const reaches = work.floats(graph.reaches, graph.tree.count);
  return quantile(
    Float64Array.from(spreadIndices(reaches.length, 1000), (point) => reaches[point]),
    share,
  );
}
