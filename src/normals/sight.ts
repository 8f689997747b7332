// A face looks into the air. Whatever was scanned had room ahead of it, while a pole, a limb or a table has none behind.

import type { Winding } from "../compute/generated.ts";
import { Bytes, Integers } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import { spreadIndices } from "../sampling.ts";
import { boundsOfTree } from "../spatial/tree.ts";
import type { Clusters } from "./cluster.ts";
import { sumDipoles } from "./winding.ts";

const PROBES = 2000;
/** The room that a scanner needs, over the cloud's extent. */
export const ROOM = 0.12;
/** A side is surely the back where the probes that find it cramped are this many times the other side's, and this many more. */
const CRAMPED_ODDS = 3;
const CRAMPED_LEAD = 5;

/** For each part: 1 if it surely faces the air, −1 if it surely faces away, or else 0. */
export function findAirSides(outer: Workspace, winding: Winding, parts: Clusters): Promise<Int8Array> {
  return outer.scoped(async (work) => {
    const { tree } = winding.graph;
    const probes = spreadIndices(tree.count, PROBES);
    const found = work.allocate(Bytes, probes.length);
    await sumDipoles(work, winding);
    const room = ROOM * boundsOfTree(tree).extent;
    await work.each("lookAround", probes.length, HEAVY, winding, work.copy(Integers, probes), room, found);
    const [ahead, behind] = [0, 1].map(() => new Int32Array(parts.count));
    const labels = parts.orienting.labels.view;
    for (const [probe, cramped] of found.view.entries()) {
      const part = labels[probes[probe]];
      if (cramped === 1) ahead[part]++;
      if (cramped === 2) behind[part]++;
    }
    const outweighs = (some: number, others: number): number => Number(some >= CRAMPED_ODDS * others + CRAMPED_LEAD);
    return Int8Array.from(ahead, (count, part) => outweighs(behind[part], count) - outweighs(count, behind[part]));
  });
}

/** The share of a closed surface that stands within it, with only the walls' backs ahead. `side` is −1 if it faces inward. */
export function shareIndoors(outer: Workspace, winding: Winding, side: number): Promise<number> {
  return outer.scoped(async (work) => {
    const probes = work.copy(Integers, spreadIndices(winding.graph.tree.count, PROBES));
    const marks = work.allocate(Bytes, probes.length);
    await work.each("findIndoors", probes.length, HEAVY, winding, probes, side, marks);
    return marks.view.filter((mark) => mark === 1).length / probes.length;
  });
}
