import { quantile, sampleByArea } from "../../src/sampling.ts";
import { measureRims } from "./holes.ts";
import { type Winding, windingAt } from "./winding.ts";
import type { Workspace } from "./workspace.ts";

/** The share of the view from just outside that holes may take up: nearly anywhere for a surface that is plainly closed, */
const TIGHT = 0.1;
/** and typically for one with a side missing, provided that its rims are no longer than a few such sides would have. */
const LOOSE = 0.08;
const LONGEST_RIMS = 12;
const MOST_FLARED = 0.45;

/** Just outside a closed surface the winding number is 0. Outside an open one, it is the holes' share of the view. */
export async function measureClosure(
  work: Workspace,
  winding: Winding,
): Promise<{ looksClosed: boolean; isInward: boolean }> {
  const { tree, reaches } = winding.graph;
  const sample = sampleByArea(work.floats(reaches, tree.count), 400);
  const isInward = quantile(await windingAt(work, winding, sample, 0), 0.5) < 0;
  const outside = await windingAt(work, winding, sample, isInward ? -2 : 2);
  const leaks = outside.map((value) => Math.abs(value - Math.round(value)));
  if (quantile(leaks, 0.9) < TIGHT) return { looksClosed: true, isInward };
  if (quantile(leaks, 0.5) > LOOSE) return { looksClosed: false, isInward };
  const rims = await measureRims(
    work,
    winding,
    sampleByArea(work.floats(reaches, tree.count), 4000),
    isInward ? -1 : 1,
  );
  return { looksClosed: rims.length < LONGEST_RIMS && rims.flared < MOST_FLARED, isInward };
}
