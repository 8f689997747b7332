// A graph holds each point's nearest neighbours, the distance to the last of them, and an unoriented normal.

import type { Graph, Tree } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT, MEDIUM } from "../compute/workspace.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import type { Selection } from "./tree.ts";
import { composeOrder, subtree } from "./tree.ts";

export const LINKS = 10;
/** The spacing of points whose tenth neighbour is a unit away. */
export const SPACING_PER_REACH = Math.sqrt(Math.PI / LINKS);

function allocateGraph(work: Workspace, tree: Tree): Graph {
  const { count } = tree;
  return work.record("Graph", {
    tree,
    links: work.allocate(Integers, LINKS * count),
    reaches: work.allocate(Floats, count),
    normals: work.allocate(Vectors, count),
    verdicts: work.zeroed(Bytes, count),
  });
}

export async function buildGraph(work: Workspace, tree: Tree): Promise<Graph> {
  const graph = allocateGraph(work, tree);
  await work.each("findNeighborhoods", tree.count, MEDIUM, graph);
  return graph;
}

/** The graph of some of a graph's points. It consumes the old graph. */
export function narrowGraph(outer: Workspace, whole: Graph, kept: Selection): Promise<Graph> {
  return outer.scoped(async (work) => {
    work.consume([whole, kept]);
    const tree = await subtree(work, whole.tree, kept);
    const graph = allocateGraph(work, tree);
    const renumbered = work.allocate(Integers, whole.tree.count);
    renumbered.view.fill(-1);
    await work.each("invertOrder", tree.count, LIGHT, tree.order, renumbered);
    await work.each("carryNeighborhoods", tree.count, MEDIUM, graph, whole, renumbered);
    await composeOrder(work, tree, whole.tree.order);
    return graph;
  });
}

export function reachQuantile(graph: Graph, share: number): number {
  const reaches = graph.reaches.view;
  return quantile(
    Float64Array.from(spreadIndices(reaches.length, 1000), (point) => reaches[point]),
    share,
  );
}

/** The typical distance from a point to the next. */
export function spacingOf(graph: Graph): number {
  return SPACING_PER_REACH * reachQuantile(graph, 0.5);
}
