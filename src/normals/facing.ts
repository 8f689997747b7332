// Turns whole clusters, whose normals agree already, to face the right way.

import type { Scan } from "../cloud/cloud.ts";
import type { Frame } from "../cloud/frame.ts";
import type { Winding } from "../compute/generated.ts";
import { Doubles, Floats, Integers, Vectors } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import { spreadIndices } from "../sampling.ts";
import type { Clusters, Parts } from "./cluster.ts";
import { flipClusters, joinRegions } from "./cluster.ts";
import { towardScanners } from "./hints.ts";
import { allocateWinding, sumDipoles, windingAt } from "./winding.ts";

/** For each cluster, how far its normals agree with the hints, and how far they could. */
function hintSums(outer: Workspace, clusters: Clusters, hints: Vectors): Float64Array {
  return outer.briefly((work) => {
    const sums = work.zeroed(Doubles, 2 * clusters.count);
    work.kernels.sumHints(clusters.orienting, hints, sums);
    return sums.view.slice();
  });
}

export async function followHints(
  work: Workspace,
  clusters: Clusters,
  hints: Vectors,
  mayTurn = (_: number) => true,
): Promise<void> {
  const sums = hintSums(work, clusters, hints);
  await flipClusters(work, clusters, (label) => sums[2 * label] < 0 && mayTurn(label));
}

/** Turns each region toward its scanner, unless the surface could not have been seen from there. */
export function faceViewpoints(outer: Workspace, regions: Clusters, frame: Frame, scans: Scan[]): Promise<boolean> {
  return outer.scoped(async (work) => {
    const hints = await towardScanners(work, regions.orienting.graph, frame, scans);
    const sums = hintSums(work, regions, hints);
    let [agreed, possible] = [0, 0];
    for (let label = 0; label < regions.count; label++) {
      agreed += Math.abs(sums[2 * label]);
      possible += sums[2 * label + 1];
    }
    const isCredible = agreed > 0.85 * possible;
    if (isCredible) await followHints(work, regions, hints);
    return isCredible;
  });
}

/** Joins the regions into parts, and turns each so that the volume it bounds about its own centre is positive. */
export async function turnOutward(work: Workspace, regions: Clusters): Promise<Parts> {
  const { graph, normals, labels } = regions.orienting;
  const orienting = work.record("Orienting", {
    graph,
    normals,
    labels: work.copy(Integers, labels.view),
    trusted: null,
  });
  const parts = { ...(await joinRegions(work, regions)), regions: { ...regions, orienting } };
  const totals = work.zeroed(Doubles, 8 * parts.count);
  work.kernels.sumClusters(parts.orienting, totals);
  const sums = totals.view;
  await flipClusters(work, parts, (label) => {
    const [area, x, y, z, normalX, normalY, normalZ, moment] = sums.subarray(8 * label, 8 * label + 8);
    return moment < (x * normalX + y * normalY + z * normalZ) / area;
  });
  return parts;
}

/** A part that lies within an odd number of others is the wall of a cavity, and faces into that. */
export async function faceCavities(work: Workspace, winding: Winding, parts: Clusters): Promise<void> {
  await sumDipoles(work, winding);
  const labels = parts.orienting.labels.view;
  const sample = spreadIndices(labels.length, 2000);
  const votes = new Int32Array(parts.count);
  for (const [index, value] of (await windingAt(work, winding, sample, 0)).entries()) {
    votes[labels[sample[index]]] += value > 1 && Math.floor(value) % 2 === 1 ? 1 : -3;
  }
  await flipClusters(work, parts, (label) => votes[label] > 0);
}

/** A part with less than this share of the samples may be an island in a hole of the others. */
const ISLAND = 0.2;

/** An island bounds no volume of its own. It faces the way in which the other parts' winding number falls. */
export async function faceIslands(work: Workspace, winding: Winding, parts: Clusters): Promise<void> {
  const labels = parts.orienting.labels.view;
  const sizes = new Int32Array(parts.count);
  for (const label of labels) sizes[label]++;
  const members = Uint32Array.from(labels.keys()).filter((point) => sizes[labels[point]] < ISLAND * labels.length);
  if (members.length === 0 || members.length > labels.length / 2) return;
  const probes = spreadIndices(members.length, 2000).map((member) => members[member]);
  const { graph } = winding;
  const falls = await work.scoped(async (inner) => {
    const { tree, reaches, verdicts } = graph;
    const normals = inner.copy(Vectors, graph.normals.view);
    const lanes = normals.view;
    for (const point of members) lanes.fill(0, 4 * point, 4 * point + 3);
    const others = allocateWinding(inner, inner.record("Graph", { tree, normals, reaches, verdicts, links: null }));
    await sumDipoles(inner, others);
    const found = inner.allocate(Floats, probes.length);
    await inner.each("measureFalls", probes.length, HEAVY, others, graph.normals, inner.copy(Integers, probes), found);
    return found.view.slice();
  });
  const votes = new Float32Array(parts.count);
  for (const [probe, point] of probes.entries()) votes[labels[point]] += falls[probe] + 0.2;
  await flipClusters(work, parts, (label) => votes[label] < 0);
}
