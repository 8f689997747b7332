import type { Winding } from "../compute/generated.ts";
import type { Workspace } from "../compute/workspace.ts";
import { quantile, sampleByArea } from "../sampling.ts";
import { measureRims } from "./patches.ts";
import { sumDipoles, windingAt } from "./winding.ts";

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
  const { reaches } = winding.graph;
  const sample = sampleByArea(reaches.view, 400);
  const isInward = quantile(await windingAt(work, winding, sample, 0), 0.5) < 0;
  const outside = await windingAt(work, winding, sample, isInward ? -2 : 2);
  const leaks = outside.map((value) => Math.abs(value - Math.round(value)));
  return { isTight: quantile(leaks, 0.9) < TIGHT, typical: quantile(leaks, 0.5), isInward };
}

export interface Closure {
  looksClosed: boolean;
  isInward: boolean;
  /** Whether holes take up next to none of the view, from nearly anywhere just outside. */
  isTight: boolean;
  /** The rims' length over the root of the area, or infinity for a surface that is plainly open. */
  rims: number;
}

export async function measureClosure(work: Workspace, winding: Winding): Promise<Closure> {
  const { tree, reaches } = winding.graph;
  await sumDipoles(work, winding);
  const { isTight, typical, isInward } = await measureLeaks(work, winding);
  if (!isTight && typical > LOOSE) return { looksClosed: false, isInward, isTight, rims: Infinity };
  const probes = sampleByArea(reaches.view, Math.ceil((isTight ? 4 : 16) * Math.sqrt(tree.count)));
  const { length, flared } = await measureRims(work, winding, probes, isInward ? -1 : 1);
  return { looksClosed: length < LONGEST_RIMS && (isTight || flared < MOST_FLARED), isInward, isTight, rims: length };
}
