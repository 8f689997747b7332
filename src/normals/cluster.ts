import type { Graph, Merging, Orienting } from "../compute/generated.ts";
import type { Bytes } from "../compute/span.ts";
import { Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT } from "../compute/workspace.ts";

const CHUNK = 2048;
/** Merges are made in order of agreement, by lowering the bar in these steps. */
const SURE_STEPS = [0.7, 0.6, 0.5, 0.4];
const DOUBTFUL_STEPS = [0.3, 0.22, 0.15, 0.1, 0.06, 0.03, 0.01, 0];

/** Regions of points whose normals agree with each other, and how those regions join into connected parts. */
export interface Clusters {
  orienting: Orienting;
  /** How many labels there are. */
  count: number;
  /** For each region: twice its part, plus 1 if it must be flipped to agree with that part. */
  joins: Int32Array;
  parts: number;
}

/** Connected parts, with the regions that they were joined from. A join is less sure than a region, and may be undone. */
export interface Parts extends Clusters {
  regions: Clusters;
}

/** Flips the graph's normals so that they agree within regions. With `trusted`, their signs are mostly right already. */
export function clusterNormals(outer: Workspace, graph: Graph, trusted: Bytes | null): Promise<Clusters> {
  return outer.scoped(async (work) => {
    const { kernels } = work;
    const points = graph.tree.count;
    const labels = work.allocate(Integers, points);
    const orienting = work.record("Orienting", { graph, normals: graph.normals, labels, trusted });
    await work.toward(0.2).each("clusterChunk", points, CHUNK, orienting);
    const count = kernels.numberSets(points, labels);
    const merging = await startMerging(work, orienting, count);

    const [regionEntries, partEntries, roots] = [0, 1, 2].map(() => work.zeroed(Integers, count));
    for (const threshold of SURE_STEPS) kernels.mergeClusters(merging, threshold);
    const regions = kernels.numberRoots(merging, regionEntries, roots);
    const regionRoots = roots.view.slice(0, regions);
    for (const threshold of DOUBTFUL_STEPS) kernels.mergeClusters(merging, threshold);
    const parts = kernels.numberRoots(merging, partEntries, roots);
    const partOf = partEntries.view;
    await work.each("relabel", points, LIGHT, orienting, regionEntries);
    return { orienting, count: regions, joins: regionRoots.map((root) => partOf[root]), parts };
  });
}

/** Gathers the votes along the borders between clusters. */
async function startMerging(work: Workspace, orienting: Orienting, clusterCount: number): Promise<Merging> {
  const points = orienting.labels.length;
  const places = work.allocate(Integers, Math.ceil(points / CHUNK));
  await work.each("findBorders", points, CHUNK, orienting, places, null);
  let borderCount = 0;
  places.view.forEach((size, chunk, starts) => {
    starts[chunk] = borderCount;
    borderCount += size;
  });
  const merging = work.record("Merging", {
    clusterCount,
    borderCount,
    parents: work.zeroed(Integers, clusterCount),
    sizes: work.zeroed(Floats, clusterCount),
    choices: work.zeroed(Integers, clusterCount),
    strengths: work.zeroed(Floats, clusterCount),
    borders: work.allocate(Vectors, borderCount),
    spareBorders: work.allocate(Vectors, borderCount),
  });
  await work.each("findBorders", points, CHUNK, orienting, places, merging.borders);
  work.kernels.countMembers(points, orienting.labels, merging.sizes);
  work.kernels.startMerging(merging);
  return merging;
}

/** Moves each label's points to the label `entries[label] >> 1`, and flips their normals where that entry is odd. */
function relabel(outer: Workspace, { orienting }: Clusters, entries: Int32Array): Promise<void> {
  return outer.scoped((work) =>
    work.each("relabel", orienting.labels.length, LIGHT, orienting, work.copy(Integers, entries)),
  );
}

/** Labels the points by their connected part instead of their region. */
export async function joinRegions(work: Workspace, regions: Clusters): Promise<Clusters> {
  await relabel(work, regions, regions.joins);
  return { ...regions, count: regions.parts };
}

export async function flipClusters(
  work: Workspace,
  clusters: Clusters,
  flips: (label: number) => boolean,
): Promise<void> {
  const entries = Int32Array.from({ length: clusters.count }, (_, label) => 2 * label + Number(flips(label)));
  if (entries.some((entry) => entry & 1)) await relabel(work, clusters, entries);
}
