import type { Address } from "../../src/simd/heap.ts";
import type { Graph } from "./graph.ts";
import { LIGHT, type Workspace } from "./workspace.ts";

const CHUNK = 2048;
/** Merges are made in order of agreement, by lowering the bar in these steps. */
const SURE_STEPS = [0.7, 0.6, 0.5, 0.4];
const DOUBTFUL_STEPS = [0.3, 0.22, 0.15, 0.1, 0.06, 0.03, 0.01, 0];

/** Regions of points whose normals agree with each other, and how those regions join into connected parts. */
export interface Clusters {
  /** The kernels' view: the graph, its normals and each point's label. */
  record: Address;
  labels: Int32Array;
  /** How many labels there are. */
  count: number;
  /** For each region: twice its part, plus 1 if it must be flipped to agree with that part. */
  joins: Int32Array;
  parts: number;
}

/** Flips the graph's normals so that they agree within regions. With `trusted`, their signs are mostly right already. */
export async function clusterNormals(work: Workspace, graph: Graph, trusted: Address): Promise<Clusters> {
  const { kernels } = work;
  const points = graph.tree.count;
  const labels = work.allocate(4 * points);
  const record = work.record(graph.record, graph.normals, labels, trusted);
  await work.toward(0.2).each("clusterChunk", points, CHUNK, record);
  const count = kernels.numberSets(points, labels);

  const chunks = Math.ceil(points / CHUNK);
  const places = work.allocate(4 * chunks);
  await work.each("findBorders", points, CHUNK, record, places, 0);
  let total = 0;
  work.integers(places, chunks).forEach((size, chunk, starts) => {
    starts[chunk] = total;
    total += size;
  });
  const [borders, spare] = [work.allocate(16 * total), work.allocate(16 * total)];
  await work.each("findBorders", points, CHUNK, record, places, borders);

  const arrays = Array.from({ length: 7 }, () => work.zeroed(4 * count));
  const [parents, sizes, choices, strengths, regionEntries, partEntries, roots] = arrays;
  kernels.countMembers(points, labels, sizes);
  const merging = work.record(count, total, parents, sizes, choices, strengths, borders, spare);
  kernels.startMerging(merging);
  for (const threshold of SURE_STEPS) kernels.mergeClusters(merging, threshold);
  const regions = kernels.numberRoots(merging, regionEntries, roots);
  const regionRoots = work.integers(roots, regions).slice();
  for (const threshold of DOUBTFUL_STEPS) kernels.mergeClusters(merging, threshold);
  const parts = kernels.numberRoots(merging, partEntries, roots);
  const partOf = work.integers(partEntries, count);
  const joins = regionRoots.map((root) => partOf[root]);
  await work.each("relabel", points, LIGHT, record, regionEntries);
  work.free(places, borders, spare, merging, ...arrays);
  return { record, labels: work.integers(labels, points), count: regions, joins, parts };
}

/** Moves each label's points to the label `entries[label] >> 1`, and flips their normals where that entry is odd. */
export async function relabel(
  work: Workspace,
  clusters: Clusters,
  entries: Int32Array,
  count: number,
): Promise<Clusters> {
  const table = work.copyOf(entries);
  await work.each("relabel", clusters.labels.length, LIGHT, clusters.record, table);
  work.free(table);
  return { ...clusters, count };
}

export async function flipClusters(
  work: Workspace,
  clusters: Clusters,
  flips: (label: number) => boolean,
): Promise<void> {
  const entries = Int32Array.from({ length: clusters.count }, (_, label) => 2 * label + Number(flips(label)));
  if (entries.some((entry) => entry & 1)) await relabel(work, clusters, entries, clusters.count);
}
