import type { Cloud } from "../../src/cloud/cloud.ts";
import { guessViewpoint } from "../../src/normals/viewpoint.ts";
import type { Options } from "../../src/options.ts";
import type { FitReport } from "../../src/report.ts";
import { spreadIndices } from "../../src/sampling.ts";
import type { Address } from "../../src/simd/heap.ts";
import type { Frame } from "../../src/spatial/frame.ts";
import type { Vector3 } from "../../src/vector.ts";
import { measureClosure } from "./closure.ts";
import { type Clusters, clusterNormals, flipClusters, relabel } from "./cluster.ts";
import type { Graph } from "./graph.ts";
import { givenNormals, towardScanners } from "./hints.ts";
import { mendTapers } from "./taper.ts";
import { allocateWinding, reviewNormals, sumDipoles, type Winding, windingAt } from "./winding.ts";
import { LIGHT, type Workspace } from "./workspace.ts";

export interface Orientation {
  source: FitReport["normals"];
  isClosed: boolean;
  /** The sign of empty space: 1, or −1 round a closed surface that faces inward, such as a room. */
  outside: number;
  winding: Winding;
  /** How many of the graph's points were moved, to give a fin two sides. */
  thickened: number;
}

export interface OrientRequest {
  cloud: Cloud;
  frame: Frame;
  options: Pick<Options, "normals" | "surface">;
  /** Whether the points are noisy, which makes a file's normals good for their signs only. */
  isResampled: boolean;
}

/** Turns the graph's normals into a consistent, outward set, and finds whether the surface is closed. */
export async function orientNormals(work: Workspace, graph: Graph, request: OrientRequest): Promise<Orientation> {
  const { cloud, frame, options } = request;
  const { count } = graph.tree;
  const isKept = options.normals === "keep";
  const given = await givenNormals(work, graph, options.normals === "estimate" ? undefined : cloud.normals, isKept);
  const trusted = work.allocate(count);
  if (given) {
    await work.each("adoptNormals", count, LIGHT, given.address, Number(request.isResampled), graph.normals, trusted);
  }
  let source: Orientation["source"] = given ? (given.state === "sound" ? "file" : "repaired") : "estimated";
  let unguided: Clusters | undefined;
  if (given?.state !== "sound") {
    const regions = await clusterNormals(work, graph, given?.state === "patchy" ? trusted : 0);
    if (given?.state === "patchy") await followHints(work, await joinRegions(work, regions), given.address);
    else if (cloud.scans?.length && (await faceViewpoints(work, graph, regions, frame, cloud.scans))) {
      if (!given) source = "scanner";
    } else unguided = await turnOutward(work, regions);
  }
  work.free(trusted, given?.address ?? 0);

  const winding = allocateWinding(work, graph);
  await sumDipoles(work, winding);
  const { looksClosed, isInward } = await measureClosure(work, winding);
  const isClosed = options.surface === "auto" ? looksClosed : options.surface === "closed";
  const staysInward = isKept || source === "scanner";
  if (isClosed && isInward && !staysInward) {
    await work.each("flipNormals", count, LIGHT, graph.normals);
    if (source === "file") source = "repaired";
  } else if (!isClosed && unguided) {
    await faceGuessedViewpoint(work, graph, unguided, frame);
  }
  if (isClosed && unguided) {
    if (unguided.count > 1) await faceCavities(work, winding, unguided);
    await reviewNormals(work, winding);
  }
  const mayMend = (source === "estimated" || source === "repaired") && !isKept && options.surface !== "open";
  const thickened = mayMend ? await mendTapers(work, winding, isClosed) : undefined;
  const outside = isClosed && isInward && staysInward ? -1 : 1;
  return { source, isClosed: isClosed || thickened !== undefined, outside, winding, thickened: thickened ?? 0 };
}

function joinRegions(work: Workspace, regions: Clusters): Promise<Clusters> {
  return relabel(work, regions, regions.joins, regions.parts);
}

/** For each cluster, how far its normals agree with the hints, and how far they could. */
function hintSums(work: Workspace, clusters: Clusters, hints: Address): Float64Array {
  const address = work.zeroed(16 * clusters.count);
  work.kernels.sumHints(clusters.record, hints, address);
  const sums = work.view(Float64Array, address, 2 * clusters.count).slice();
  work.free(address);
  return sums;
}

async function followHints(work: Workspace, clusters: Clusters, hints: Address): Promise<void> {
  const sums = hintSums(work, clusters, hints);
  await flipClusters(work, clusters, (label) => sums[2 * label] < 0);
}

/** Turns each region toward its scanner, unless the surface could not have been seen from there. */
async function faceViewpoints(
  work: Workspace,
  graph: Graph,
  regions: Clusters,
  frame: Frame,
  scans: NonNullable<Cloud["scans"]>,
): Promise<boolean> {
  const hints = await towardScanners(work, graph, frame, scans);
  const sums = hintSums(work, regions, hints);
  let [agreed, possible] = [0, 0];
  for (let label = 0; label < regions.count; label++) {
    agreed += Math.abs(sums[2 * label]);
    possible += sums[2 * label + 1];
  }
  const isCredible = agreed > 0.85 * possible;
  if (isCredible) await followHints(work, regions, hints);
  work.free(hints);
  return isCredible;
}

/** Joins the regions into parts, and turns each so that the volume it bounds about its own centre is positive. */
async function turnOutward(work: Workspace, regions: Clusters): Promise<Clusters> {
  const parts = await joinRegions(work, regions);
  const address = work.zeroed(64 * parts.count);
  work.kernels.sumClusters(parts.record, address);
  const sums = work.view(Float64Array, address, 8 * parts.count).slice();
  work.free(address);
  await flipClusters(work, parts, (label) => {
    const [area, x, y, z, normalX, normalY, normalZ, moment] = sums.subarray(8 * label, 8 * label + 8);
    return moment < (x * normalX + y * normalY + z * normalZ) / area;
  });
  return parts;
}

/** A part that lies within an odd number of others is the wall of a cavity, and faces into that. */
async function faceCavities(work: Workspace, winding: Winding, parts: Clusters): Promise<void> {
  await sumDipoles(work, winding);
  const sample = spreadIndices(parts.labels.length, 2000);
  const votes = new Int32Array(parts.count);
  for (const [index, value] of (await windingAt(work, winding, sample, 0)).entries()) {
    votes[parts.labels[sample[index]]] += value > 1 && Math.floor(value) % 2 === 1 ? 1 : -3;
  }
  await flipClusters(work, parts, (label) => votes[label] > 0);
}

async function faceGuessedViewpoint(work: Workspace, graph: Graph, parts: Clusters, frame: Frame): Promise<void> {
  const sample = [...spreadIndices(graph.tree.count, 1000)];
  const pick = (vectors: Address): Vector3[] =>
    sample.map((point) => [...work.floats(vectors + 16 * point, 3)] as Vector3);
  const viewpoint = guessViewpoint(
    {
      points: pick(graph.tree.points),
      normals: pick(graph.normals),
      parts: sample.map((point) => parts.labels[point]),
    },
    frame.origin.map((value) => -value / frame.scale) as Vector3,
  );
  if (viewpoint === "inside") {
    // Small parts are furniture, which faces outward even so.
    const shares = new Float32Array(parts.count);
    for (const point of sample) shares[parts.labels[point]] += 1 / sample.length;
    await flipClusters(work, parts, (label) => shares[label] > 0.1);
  } else if (viewpoint) {
    const position = viewpoint.map((value, axis) => value * frame.scale + frame.origin[axis]) as Vector3;
    const scans = [{ start: 0, count: 2 ** 31 - 1, position }];
    const regions = await clusterNormals(work, graph, 0);
    if (await faceViewpoints(work, graph, regions, frame, scans)) return;
    await followHints(work, await joinRegions(work, regions), await towardScanners(work, graph, frame, scans));
  }
}
