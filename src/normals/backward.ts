// Mixed pixels and doubled corners can join a table or a stair to its room the wrong way round. Once most of a scene
// faces the air, the rest can be told by what it sees: a face with its back to the room's air is turned.

import type { Winding } from "../compute/generated.ts";
import { Bytes, Integers, Vectors } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import { sampleByArea } from "../sampling.ts";
import { boundsOfTree } from "../spatial/tree.ts";
import type { Clusters } from "./cluster.ts";
import { clusterNormals, flipClusters, joinRegions } from "./cluster.ts";
import { followHints } from "./facing.ts";
import { ROOM } from "./sight.ts";
import { sumDipoles } from "./winding.ts";

const [OUTLOOK_PROBES, SCENE_PROBES, REGION_PROBES] = [200, 1500, 24];
/** With fewer of the scene's probes backward than this, its regions are not looked at. */
const FEWEST_BACKWARD = 3;
/** A region with less of the area may be one side of a leg, which has air on both sides whichever way it faces. */
const BROAD = 0.002;

/** For each probe: 1 if it has much more air behind it than ahead, 2 if it also has no room ahead, or else 0. */
type Look = (probes: ArrayLike<number>) => Promise<Uint8Array>;

export function turnBackwardRegions(outer: Workspace, winding: Winding, regions: Clusters): Promise<void> {
  return outer.scoped(async (work) => {
    const { graph } = winding;
    const look = await prepareLooking(work, winding);
    const found = await look(sampleByArea(graph.reaches.view, SCENE_PROBES));
    if (found.filter(Boolean).length < FEWEST_BACKWARD) return;

    const sides = await judgeRegions(regions, look);
    if (!sides.includes(-1)) return;
    await flipClusters(work, regions, (region) => sides[region] < 0);
    // What was too small to judge follows its neighbours again.
    const trusted = work.copy(
      Bytes,
      Uint8Array.from(regions.orienting.labels.view, (region) => Math.abs(sides[region])),
    );
    const hints = work.copy(Vectors, graph.normals.view);
    await followHints(work, await joinRegions(work, await clusterNormals(work, graph, trusted)), hints);
  });
}

async function prepareLooking(work: Workspace, winding: Winding): Promise<Look> {
  await sumDipoles(work, winding);
  const { extent } = boundsOfTree(winding.graph.tree);
  // Outdoors a ray that escapes has found the sky, and indoors it has left through an unseen wall.
  const escaped = extent * (await shareOutdoors(work, winding));
  return async (probes) => {
    const [chosen, marks] = [work.copy(Integers, probes), work.allocate(Bytes, probes.length)];
    await work.each("findBackward", probes.length, HEAVY, winding, chosen, 0.5 * ROOM * extent, escaped, marks);
    return marks.view;
  };
}

async function shareOutdoors(work: Workspace, winding: Winding): Promise<number> {
  const probes = work.copy(Integers, sampleByArea(winding.graph.reaches.view, OUTLOOK_PROBES));
  const marks = work.allocate(Bytes, probes.length);
  await work.each("findOutlooks", probes.length, HEAVY, winding, probes, marks);
  return marks.view.filter(Boolean).length / probes.length;
}

/** For each region: −1 if it is to be turned, 1 if it is broad and stays, or else 0. */
async function judgeRegions(regions: Clusters, look: Look): Promise<Int8Array> {
  const probes = probeEach(regions);
  const marks = await look(probes);
  const [labels, reaches] = [regions.orienting.labels.view, regions.orienting.graph.reaches.view];
  const areas = new Float64Array(regions.count);
  for (let point = 0; point < labels.length; point++) areas[labels[point]] += reaches[point] ** 2;
  const broad = BROAD * areas.reduce((sum, area) => sum + area);
  const votes = new Int32Array(regions.count);
  for (const [probe, point] of probes.entries()) {
    votes[labels[point]] += marks[probe] > (areas[labels[point]] > broad ? 0 : 1) ? 1 : -1;
  }
  return Int8Array.from(votes, (vote, region) => (vote > 0 ? -1 : Number(areas[region] > broad)));
}

/** Samples spread over each region that has enough of them. */
function probeEach({ orienting, count }: Clusters): number[] {
  const labels = orienting.labels.view;
  const [sizes, seen] = [new Int32Array(count), new Int32Array(count)];
  for (const label of labels) sizes[label]++;
  const probes: number[] = [];
  for (let point = 0; point < labels.length; point++) {
    const stride = Math.floor(sizes[labels[point]] / REGION_PROBES);
    if (stride > 0 && seen[labels[point]]++ % stride === stride >> 1) probes.push(point);
  }
  return probes;
}
