import type { Graph } from "../compute/generated.ts";
import { Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, LIGHT, MEDIUM } from "../compute/workspace.ts";
import type { Prepared } from "../prepare/prepare.ts";
import { quantile, spreadIndices } from "../sampling.ts";

/** Beyond this, smoothing would be most of the work, so seeds share their widest fits. */
const MANY_SEEDS = 200_000;

/** Moves oriented seeds to their best estimate, and refines their normals. */
export function smoothSeeds(outer: Workspace, { graph, denoising: plan, kind }: Prepared): Promise<void> {
  return outer.scoped(async (work) => {
    if (!plan) return;
    // Between lines there is nothing to average, and the widest fits would reach right round the shape.
    if (kind === "lined") return rightEnds(work, graph);
    const { count, points } = graph.tree;
    const sheets = work.allocate(Vectors, plan.raw.count);
    await work.toward(0.45).each("assignSheets", plan.raw.count, MEDIUM, plan, graph.tree, graph.normals, sheets);
    const [heights, energies, normals, spare] = [0, 1, 2, 3].map(() => work.allocate(Vectors, count));
    const bands = work.record("Bands", { heights, energies, normals });
    await work.toward(0.95).each("measureBands", count, HEAVY, plan, graph, count > MANY_SEEDS, sheets, bands);
    const usual = work.copy(Vectors, usualEnergies(energies.view));
    await work.each("limitEnergies", count, LIGHT, usual, energies);
    await work.each("spreadEnergies", count, 4 * MEDIUM, graph, energies, spare);
    await work.each("spreadEnergies", count, 4 * MEDIUM, graph, spare, energies);
    await work.each("combineBands", count, LIGHT, plan, bands, points, graph.normals);
    work.kernels.fitBoxes(graph.tree, -1);
  });
}

async function rightEnds(work: Workspace, graph: Graph): Promise<void> {
  const righted = work.allocate(Vectors, graph.tree.count);
  await work.each("rightEnds", righted.length, MEDIUM, graph, righted);
  graph.normals.view.set(righted.view.subarray(0, 4 * graph.tree.count));
}

/** The median of a χ² variable of one degree. */
const MEDIAN_ENERGY = 0.455;
/** A shape's own detail falls at least this fast from one band to the next finer. What is left over is error. */
const DETAIL_FALL = 6;
const SHARED_ENERGY = 1.25;

/** Errors that neighbouring points share do not average out, and show as the same excess of energy all over the scan. */
function usualEnergies(energies: Float32Array): number[] {
  const sample = spreadIndices(energies.length / 4, 2000);
  const median = (band: number): number =>
    quantile(
      Float32Array.from(sample, (seed) => energies[4 * seed + band]),
      0.5,
    );
  const usual = [0, 1, 2, 3].map((band) => Math.max(median(band) / MEDIAN_ENERGY, 1));
  const isShared = usual[2] - (usual[3] - 1) / DETAIL_FALL > SHARED_ENERGY;
  return usual.map((energy) => (isShared ? energy ** 1.3 : 1));
}
