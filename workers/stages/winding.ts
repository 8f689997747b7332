import type { Address } from "../../src/simd/heap.ts";
import type { Graph } from "./graph.ts";
import { LEAF, selectMarked, subtreeDepth } from "./tree.ts";
import { HEAVY, LIGHT, type Workspace } from "./workspace.ts";

/** The kernels' record of a graph's winding number, and the dipoles in it. */
export interface Winding {
  record: Address;
  dipoles: Address;
  graph: Graph;
}

export function allocateWinding(work: Workspace, graph: Graph): Winding {
  const dipoles = work.allocate(64 * Math.ceil(graph.tree.count / LEAF));
  return { record: work.record(graph.record, dipoles), dipoles, graph };
}

/** Brings the winding number up to date with the graph's points and normals. */
export async function sumDipoles(work: Workspace, { record, graph }: Winding): Promise<void> {
  const depth = subtreeDepth(graph.tree.count);
  await work.each("sumDipoles", 2 ** depth, 1, record, depth, 1);
  work.kernels.sumDipoles(0, 0, record, depth, 0);
}

/** The winding number at some of the graph's points, each moved along its normal by `lift` reaches. */
export async function windingAt(
  work: Workspace,
  winding: Winding,
  chosen: Uint32Array,
  lift: number,
): Promise<Float32Array> {
  const [list, address] = [work.copyOf(chosen), work.allocate(4 * chosen.length)];
  await work.each("sampleWinding", chosen.length, HEAVY, winding.record, list, lift, address);
  const values = work.floats(address, chosen.length).slice();
  work.free(list, address);
  return values;
}

const REVIEW_ROUNDS = 8;

/** Mends normals in thick neighbourhoods, where a plane says little, by the winding number of a closed surface. */
export async function reviewNormals(work: Workspace, winding: Winding): Promise<void> {
  const { tree, normals, verdicts } = winding.graph;
  await work.each("markDoubtful", tree.count, LIGHT, normals, verdicts);
  const { list, count } = selectMarked(work, verdicts, tree.count, 1);
  const reviewed = work.allocate(16 * count);
  for (let round = 0; round < REVIEW_ROUNDS && count > 0; round++) {
    await sumDipoles(work, winding);
    await work.each("reviewNormals", count, HEAVY, winding.record, list, reviewed);
    await work.each("applyReviewed", count, LIGHT, list, reviewed, normals);
  }
  work.free(list, reviewed);
}
