// Turns the parts of an open scan to face the air, when nothing in its file says which side that is.

import type { Winding } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import type { Prepared } from "../prepare/prepare.ts";
import { spreadIndices } from "../sampling.ts";
import { boundsOfTree } from "../spatial/tree.ts";
import { lengthOf, meanOf, minus, plus, scaled, vectorAt } from "../vector.ts";
import type { Clusters, Parts } from "./cluster.ts";
import { flipClusters } from "./cluster.ts";
import { followHints } from "./facing.ts";
import { towardScanners } from "./hints.ts";
import { findAirSides } from "./sight.ts";
import type { OrientedSample, Viewpoint } from "./viewpoint.ts";
import { guessViewpoint } from "./viewpoint.ts";

/** A part of a room with less than this share of the samples is furniture. */
const FURNITURE = 0.1;

export function faceAir(
  outer: Workspace,
  prepared: Prepared,
  winding: Winding,
  parts: Parts,
  isRoom: boolean,
): Promise<void> {
  return outer.scoped(async (work) => {
    const { graph, frame } = prepared;
    const chosen = [...spreadIndices(graph.tree.count, 1000)];
    const labels = parts.orienting.labels.view;
    const shares = new Float32Array(parts.count);
    for (const point of chosen) shares[labels[point]] += 1 / chosen.length;
    // Only furniture is cramped in a room, and it may be joined to the walls the wrong way round.
    const sides = (await findAirSides(work, winding, parts)).map((side, part) =>
      isRoom && shares[part] > FURNITURE ? 0 : side,
    );
    await flipClusters(work, parts, (part) => sides[part] < 0);
    const sample = await sampleParts(work, prepared, parts, chosen);
    const isSure = sample.parts.filter((part) => sides[part] !== 0).length > chosen.length / 2;
    const viewpoint = guessViewpoint(sample, scaled(frame.origin, -1 / frame.scale), isSure);
    if (viewpoint === "inside" || (isRoom && !viewpoint))
      return flipClusters(work, parts, (part) => sides[part] === 0 && shares[part] > FURNITURE);
    if (!viewpoint) return;
    const scans = [{ start: 0, count: 2 ** 31 - 1, position: plus(frame.origin, viewpoint.place, frame.scale) }];
    const hints = await towardScanners(work, graph, frame, scans);
    await followHints(work, parts, hints, (part) => sides[part] === 0);
    const range = lengthOf(minus(viewpoint.place, meanOf(sample.points)));
    await faceLoneViewpoint(work, winding, parts.regions, hints, { range, kind: viewpoint.kind });
  });
}

async function sampleParts(
  work: Workspace,
  { graph, denoising }: Prepared,
  parts: Parts,
  chosen: number[],
): Promise<OrientedSample> {
  const densities = work.allocate(Floats, chosen.length);
  const raw = denoising?.raw ?? graph.tree;
  await work.each("measureCrowding", chosen.length, HEAVY, graph, raw, work.copy(Integers, chosen), densities);
  const [points, normals, labels] = [graph.tree.points.view, graph.normals.view, parts.orienting.labels.view];
  const regions = parts.regions.orienting.labels.view;
  return {
    points: chosen.map((point) => vectorAt(points, point)),
    normals: chosen.map((point) => vectorAt(normals, point)),
    parts: chosen.map((point) => labels[point]),
    regions: chosen.map((point) => regions[point]),
    densities: [...densities.view],
  };
}

const SIGHT_LINES = 4000;
const [BLOCKED, FROM_BEHIND] = [2, 3];
/** From where a single view was taken, no more than this share of it seems hidden. The vaguer the guess, the less. */
const MOST_HIDDEN = { station: 0.5, origin: 0.25, direction: 0.06 };

/** A single view joins things that only seem to touch. If this is one, each region faces the viewpoint by itself. */
async function faceLoneViewpoint(
  work: Workspace,
  winding: Winding,
  regions: Clusters,
  hints: Vectors,
  { range, kind }: { range: number; kind: Viewpoint["kind"] },
): Promise<void> {
  const { graph } = winding;
  const chosen = work.copy(Integers, spreadIndices(graph.tree.count, SIGHT_LINES));
  const [seen, marks] = [await work.cleared(Vectors, graph.tree.count), work.allocate(Bytes, chosen.length)];
  const { extent } = boundsOfTree(graph.tree);
  const distance = Math.max(0.7 * range, 0.1 * extent);
  await work.each("veilHints", chosen.length, HEAVY, winding, chosen, hints, distance, seen, marks);
  const share = (mark: number): number => marks.view.filter((found) => found === mark).length / chosen.length;
  if (share(BLOCKED) > MOST_HIDDEN[kind] || share(FROM_BEHIND) < 0.002) return;
  await followHints(work, regions, seen);
}
