import { quantile, spreadIndices } from "../../src/sampling.ts";
import type { Address } from "../../src/simd/heap.ts";
import type { Tree } from "./tree.ts";
import { MEDIUM, type Workspace } from "./workspace.ts";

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

export async function buildGraph(work: Workspace, tree: Tree): Promise<Graph> {
  const [links, reaches, normals, verdicts] = [4 * LINKS, 4, 16, 1].map((bytes) => work.allocate(bytes * tree.count));
  const record = work.record(tree.record, links, reaches, normals);
  await work.each("findNeighborhoods", tree.count, MEDIUM, record, verdicts);
  return { record, tree, links, reaches, normals, verdicts };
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
