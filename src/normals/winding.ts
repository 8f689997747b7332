import type { Graph, Winding } from "../compute/generated.ts";
import type { Scope } from "../compute/scope.ts";
import { Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, LIGHT } from "../compute/workspace.ts";
import { LEAF, selectMarked, subtreeDepth } from "../spatial/tree.ts";

export function allocateWinding(scope: Scope, graph: Graph): Winding {
  const dipoles = scope.allocate(Vectors, 4 * Math.ceil(graph.tree.count / LEAF));
  return scope.record("Winding", { graph, dipoles, beyond: null });
}

/** Brings the winding number up to date with the graph's points and normals. */
export async function sumDipoles(work: Workspace, winding: Winding): Promise<void> {
  const depth = subtreeDepth(winding.graph.tree.count);
  await work.each("sumDipoles", 2 ** depth, 1, winding, depth, true);
  work.kernels.sumDipoles(0, 0, winding, depth, false);
}

/** The winding number at some of the graph's points, each moved along its normal by `lift` reaches. */
export function windingAt(
  outer: Workspace,
  winding: Winding,
  chosen: Uint32Array,
  lift: number,
): Promise<Float32Array> {
  return outer.scoped(async (work) => {
    const values = work.allocate(Floats, chosen.length);
    await work.each("sampleWinding", chosen.length, HEAVY, winding, work.copy(Integers, chosen), lift, values);
    return values.view.slice();
  });
}

const REVIEW_ROUNDS = 8;

/** Mends normals in thick neighbourhoods, where a plane says little, by the winding number of a closed surface. */
export function reviewNormals(outer: Workspace, winding: Winding): Promise<void> {
  return outer.scoped(async (work) => {
    const { tree, normals, verdicts } = winding.graph;
    await work.each("markDoubtful", tree.count, LIGHT, normals, verdicts);
    const { list, count } = selectMarked(work, verdicts, 1);
    const reviewed = work.allocate(Vectors, count);
    for (let round = 0; round < REVIEW_ROUNDS && count > 0; round++) {
      await sumDipoles(work, winding);
      await work.each("reviewNormals", count, HEAVY, winding, list, reviewed);
      await work.each("applyReviewed", count, LIGHT, list, reviewed, normals);
    }
  });
}
