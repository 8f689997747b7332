import type { Tree } from "../compute/generated.ts";
import { Floats, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { allocatePoints, buildTree } from "../spatial/tree.ts";
import type { Survey } from "./noise-plan.ts";

const FIRST_RUNG = 14;

interface Climb {
  mostProbes: number;
  mostRungs: number;
  /** No rung holds more than one in so many of the points. */
  fraction: number;
  enough: number;
}

const SHALLOW: Climb = { mostProbes: 2048, mostRungs: 7, fraction: 16, enough: 4 };
const DEEP: Climb = { mostProbes: 1024, mostRungs: 9, fraction: 8, enough: 9 };

async function climb(work: Workspace, tree: Tree, { mostProbes, mostRungs, fraction, enough }: Climb) {
  const shift = Math.max(Math.ceil(Math.log2(tree.count / mostProbes)), tree.count > 32768 ? 7 : 5);
  const count = Math.ceil(tree.count / 2 ** shift);
  let rungs = 1;
  while (rungs < mostRungs && (FIRST_RUNG << rungs) * fraction <= tree.count) rungs++;
  const ladders = work.record("Ladders", {
    tree,
    shift,
    rungs,
    enough,
    measures: work.allocate(Vectors, count * rungs),
  });
  const places = allocatePoints(work, count);
  await work.each("climbLadders", count, 32, ladders, places);
  return { ladders, probes: await buildTree(work, places) };
}

/** Finds in each region the smallest neighbourhood that is a sheet, and the noise there. */
export function surveyPoints(outer: Workspace, tree: Tree): Promise<Survey> {
  return outer.scoped(async (work) => {
    const { ladders, probes } = await climb(work, tree, SHALLOW);
    const regions = work.allocate(Vectors, probes.count);
    await work.each("judgeRegions", probes.count, 64, ladders, probes, regions);
    return { shift: ladders.shift, points: tree.count, regions: regions.view.slice() };
  });
}

/** What a quadric leaves of one size of neighbourhood, typically over a region. */
export interface Rung {
  points: number;
  /** Of the residuals. */
  variance: number;
  /** Their deviation over that of the points across the sheet, and the latter over that along it. */
  thickness: number;
  width: number;
  /** For each point. */
  area: number;
}

const POOLED_PROBES = 12;

/** Every region's whole ladder, up to neighbourhoods of thousands of points. */
export function surveyDeeply(outer: Workspace, tree: Tree): Promise<{ shift: number; ladders: Rung[][] }> {
  return outer.scoped(async (work) => {
    const { ladders, probes } = await climb(work, tree, DEEP);
    const { shift, rungs } = ladders;
    const pooled = work.allocate(Floats, 4 * rungs * probes.count);
    await work.each("poolLadders", probes.count, 64, ladders, probes, POOLED_PROBES, pooled);
    const measures = pooled.view;
    const rungOf = (probe: number, rung: number): Rung => {
      const [variance, thickness, width, area] = measures.subarray(4 * (probe * rungs + rung));
      return { points: FIRST_RUNG << rung, variance, thickness, width, area };
    };
    const ladderOf = (probe: number): Rung[] => Array.from({ length: rungs }, (_, rung) => rungOf(probe, rung));
    return { shift, ladders: Array.from({ length: probes.count }, (_, probe) => ladderOf(probe)) };
  });
}
