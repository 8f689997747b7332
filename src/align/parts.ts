// Aligns the scans that a cloud was merged from. A part's placement always starts from the frame in which it was read.

import type { Cloud } from "../cloud/cloud.ts";
import type { Placement } from "../cloud/placement.ts";
import { composePoses, invertPose, movedCloud, movedPoint } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import { type Edits, editedParts, type Part } from "../project/edits.ts";
import { alignClouds } from "./align.ts";

export function posedParts(cloud: Cloud, edits: Edits): Cloud[] {
  return editedParts(cloud, edits).map((part, at) => {
    const placement = edits.parts?.[at].placement;
    return placement ? movedCloud(part, placement.pose) : part;
  });
}

/** `found` placed the part as it was posed. */
export function movedOn(part: Part, found: Placement): Required<Part> {
  const before = part.placement;
  if (!before) return { ...part, placement: found };
  const viewpoint = found.viewpoint ? movedPoint(invertPose(before.pose), found.viewpoint) : before.viewpoint;
  return { ...part, placement: { ...found, pose: composePoses(found.pose, before.pose), viewpoint } };
}

export async function alignParts(work: Workspace, cloud: Cloud, edits: Edits): Promise<Required<Part>[]> {
  const placements = await alignClouds(work, posedParts(cloud, edits));
  return (edits.parts ?? []).map((part, at) => movedOn(part, placements[at]));
}

/** A lone file's stations as parts, if it has several and they account for all its points. */
export function stationsOf({ scans = [] }: Cloud, { name, count }: Part): Part[] | undefined {
  const runs = scans.toSorted((a, b) => a.start - b.start);
  const ends = [0, ...runs.map((run) => run.start + run.count)];
  if (runs.length < 2 || ends.at(-1) !== count || runs.some(({ start }, at) => start !== ends[at])) return undefined;
  return runs.map(({ start, count }, at) => ({ name: `${name} (station ${at + 1})`, start, count }));
}
