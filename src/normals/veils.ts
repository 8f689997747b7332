import type { Graph, Tree } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import { HEAVY, LIGHT, MEDIUM, type Workspace } from "../compute/workspace.ts";
import type { Prepared } from "../prepare/prepare.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { narrowGraph, reachQuantile } from "../spatial/graph.ts";
import type { Selection } from "../spatial/tree.ts";
import { composeOrder, pickVectors, pickWords, selectMarked } from "../spatial/tree.ts";
import { allocateWinding, sumDipoles } from "./winding.ts";

const ROUNDS = 3;
/** More than this share of the samples is not a fault of outlines. */
const MOST_VEILED = 0.05;
/** Of the usual density. */
const DENSEST_VEIL = 0.3;

/** Leaves the mixed pixels out of an open scan whose samples face the air. */
export async function dropVeils(work: Workspace, prepared: Prepared): Promise<Prepared> {
  let { graph, findings } = prepared;
  const sparse = 1.6 * reachQuantile(graph, 0.5);
  for (let round = 0; round < ROUNDS; round++) {
    const { count } = graph.tree;
    const marks = work.allocate(Bytes, count);
    await work.each("markFaint", count, MEDIUM, graph, sparse, marks);
    if (marks.view.includes(1)) {
      await work.scoped(async (inner) => {
        const winding = allocateWinding(inner, graph);
        await sumDipoles(inner, winding);
        await inner.each("markAfloat", count, MEDIUM, winding, 2 * sparse, marks);
      });
    }
    if (!marks.view.includes(2)) break;
    await work.scoped(async (inner) => {
      const sets = inner.allocate(Integers, count);
      await inner.each("startSets", count, LIGHT, sets);
      await inner.each("joinFaint", count, LIGHT, graph, marks, sets);
      inner.kernels.markVeils(count, sets, inner.zeroed(Integers, count), marks);
    });
    if (prepared.kind === "deep" && prepared.denoising) await spareCrowded(work, graph, prepared.denoising.raw, marks);
    const [kept, veiled] = [selectMarked(work, marks, 0), selectMarked(work, marks, 1)];
    if (veiled.count < 4 || veiled.count > MOST_VEILED * count) break;
    const sources = graph.tree.order.view;
    const strays = Uint32Array.from([
      ...findings.strays,
      ...veiled.list.view.subarray(0, veiled.count).map((at) => sources[at]),
    ]);
    findings = { ...findings, strays: strays.sort(), used: findings.used - veiled.count };
    graph = await keepSamples(work, { ...prepared, graph }, kept);
  }
  return { ...prepared, graph, findings };
}

/** Deep seeds are also sparse where their fits are wide, as on a statue before a wall. A veil has few points behind it too. */
function spareCrowded(outer: Workspace, graph: Graph, raw: Tree, marks: Bytes): Promise<void> {
  return outer.scoped(async (work) => {
    const densitiesAt = async (chosen: Integers, count: number): Promise<Float32Array> => {
      const densities = work.allocate(Floats, count);
      await work.each("measureCrowding", count, HEAVY, graph, raw, chosen, densities);
      return densities.view;
    };
    const { list, count } = selectMarked(work, marks, 1);
    const probes = work.copy(Integers, spreadIndices(graph.tree.count, 200));
    const usual = quantile(await densitiesAt(probes, probes.length), 0.5);
    for (const [at, density] of (await densitiesAt(list, count)).entries())
      if (density > DENSEST_VEIL * usual) marks.view[list.view[at]] = 0;
  });
}

async function keepSamples(work: Workspace, { graph, denoising }: Prepared, kept: Selection): Promise<Graph> {
  const [sources, normals] = [graph.tree.order, graph.normals];
  // Narrowing consumes what it is given, and numbering the samples makes it say where each one came from.
  graph.tree.order = work.allocate(Integers, graph.tree.count);
  graph.normals = work.copy(Vectors, normals.view);
  await work.each("startSets", graph.tree.count, LIGHT, graph.tree.order);
  const narrowed = await narrowGraph(work, graph, kept);
  narrowed.normals = await pickVectors(work, normals, narrowed.tree.order);
  if (denoising) denoising.origins = await pickWords(work, denoising.origins, narrowed.tree.order);
  await composeOrder(work, narrowed.tree, sources);
  return narrowed;
}
