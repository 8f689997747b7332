import { quantile, sampleByArea } from "../../src/sampling.ts";
import { measureRims } from "./holes.ts";
import { type Winding, windingAt } from "./winding.ts";
import type { Workspace } from "./workspace.ts";

/** The share of the view from just outside that holes may take up: nearly anywhere, for a surface that is plainly closed; */
const TIGHT = 0.1;
/** and typically, for one with a side missing, provided that its rims do not flare. */
const LOOSE = 0.08;
const MOST_FLARED = 0.55;
/** A surface with more rim than this, over the root of its area, is too full of holes to call closed. A side takes 4. */
const LONGEST_RIMS = 14;

/** Just outside a closed surface the winding number is 0. Outside an open one, it is the holes' share of the view. */
export async function measureLeaks(
  work: Workspace,
  winding: Winding,
): Promise<{ isTight: boolean; typical: number; isInward: boolean }> {
  const { tree, reaches } = winding.graph;
  const sample = sampleByArea(work.floats(reaches, tree.count), 400);
  const isInward = quantile(await windingAt(work, winding, sample, 0), 0.5) < 0;
  const outside = await windingAt(work, winding, sample, isInward ? -2 : 2);
  const leaks = outside.map((value) => Math.abs(value - Math.round(value)));
  return { isTight: quantile(leaks, 0.9) < TIGHT, typical: quantile(leaks, 0.5), isInward };
}

export async function measureClosure(
  work: Workspace,
  winding: Winding,
): Promise<{ looksClosed: boolean; isInward: boolean }> {
  const { tree, reaches } = winding.graph;
  const { isTight, typical, isInward } = await measureLeaks(work, winding);
  if (!isTight && typical > LOOSE) return { looksClosed: false, isInward };
  const probes = sampleByArea(work.floats(reaches, tree.count), Math.ceil((isTight ? 4 : 16) * Math.sqrt(tree.count)));
  const rims = await measureRims(work, winding, probes, isInward ? -1 : 1);
  return { looksClosed: rims.length < LONGEST_RIMS && (isTight || rims.flared < MOST_FLARED), isInward };
}
