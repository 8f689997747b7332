// Turns the parts of an open scan to face the air, when nothing in its file says which side that is.

import type { Winding } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import type { Prepared } from "../prepare/prepare.ts";
import { spreadIndices } from "../sampling.ts";
import { boundsOfTree } from "../spatial/tree.ts";
import { lengthOf, meanOf, minus, plus, scaled, vectorAt } from "../vector.ts";
import type { Clusters } from "./cluster.ts";
import { clusterNormals, flipClusters } from "./cluster.ts";
import { followHints } from "./facing.ts";
import { towardScanners } from "./hints.ts";
import { findAirSides } from "./sight.ts";
import type { OrientedSample } from "./viewpoint.ts";
import { guessViewpoint } from "./viewpoint.ts";

export function faceAir(outer: Workspace, prepared: Prepared, winding: Winding, parts: Clusters): Promise<void> {
  return outer.scoped(async (work) => {
    const { graph, frame } = prepared;
    const sides = await findAirSides(work, winding, parts);
    await flipClusters(work, parts, (part) => sides[part] < 0);
    const sample = await sampleParts(work, prepared, parts);
    const shares = new Float32Array(parts.count);
    for (const part of sample.parts) shares[part] += 1 / sample.parts.length;
    const isSure = sample.parts.filter((part) => sides[part] !== 0).length > sample.parts.length / 2;
    const viewpoint = guessViewpoint(sample, scaled(frame.origin, -1 / frame.scale), isSure);
    // Small parts are furniture, which faces outward even so.
    if (viewpoint === "inside") return flipClusters(work, parts, (part) => sides[part] === 0 && shares[part] > 0.1);
    if (!viewpoint) return;
    const scans = [{ start: 0, count: 2 ** 31 - 1, position: plus(frame.origin, viewpoint, frame.scale) }];
    const hints = await towardScanners(work, graph, frame, scans);
    await followHints(work, parts, hints, (part) => sides[part] === 0);
    await faceLoneViewpoint(work, winding, hints, lengthOf(minus(viewpoint, meanOf(sample.points))));
  });
}

async function sampleParts(work: Workspace, { graph, denoising }: Prepared, parts: Clusters): Promise<OrientedSample> {
  const chosen = [...spreadIndices(graph.tree.count, 1000)];
  const densities = work.allocate(Floats, chosen.length);
  const raw = denoising?.raw ?? graph.tree;
  await work.each("measureCrowding", chosen.length, HEAVY, graph, raw, work.copy(Integers, chosen), densities);
  const [points, normals, labels] = [graph.tree.points.view, graph.normals.view, parts.orienting.labels.view];
  return {
    points: chosen.map((point) => vectorAt(points, point)),
    normals: chosen.map((point) => vectorAt(normals, point)),
    parts: chosen.map((point) => labels[point]),
    densities: [...densities.view],
  };
}

const SIGHT_LINES = 4000;
const [BLOCKED, FROM_BEHIND] = [2, 3];
/** From where a single view was taken, no more than this share of it seems hidden; less if the viewpoint is only a direction. */
const MOST_HIDDEN = { near: 0.25, far: 0.06 };

/** A single view joins things that only seem to touch. If this is one, each region faces the viewpoint by itself. */
async function faceLoneViewpoint(work: Workspace, winding: Winding, hints: Vectors, range: number): Promise<void> {
  const { graph } = winding;
  const chosen = work.copy(Integers, spreadIndices(graph.tree.count, SIGHT_LINES));
  const [seen, marks] = [await work.cleared(Vectors, graph.tree.count), work.allocate(Bytes, chosen.length)];
  const { extent } = boundsOfTree(graph.tree);
  const distance = Math.max(0.7 * range, 0.1 * extent);
  await work.each("veilHints", chosen.length, HEAVY, winding, chosen, hints, distance, seen, marks);
  const share = (mark: number): number => marks.view.filter((found) => found === mark).length / chosen.length;
  if (share(BLOCKED) > MOST_HIDDEN[range < 10 * extent ? "near" : "far"] || share(FROM_BEHIND) < 0.002) return;
  await followHints(work, await clusterNormals(work, graph, null), seen);
}
