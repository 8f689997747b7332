import type { Vector3 } from "../vector.ts";
import { type Cloud, pointCount } from "./cloud.ts";
import { mergeClouds } from "./merge.ts";
import { isIdentity, movedPoint, moveTriples, type Pose, turnOf } from "./pose.ts";

/** Where one scan belongs among others. */
export interface Placement {
  placed: boolean;
  /** Takes the scan into the frame of the first one that was placed. The identity for a scan that was not. */
  pose: Pose;
  /** The share of the scan's surface that other placed scans saw too, from 0 to 1. */
  overlap: number;
  /** Its RMS distance from them there, in the clouds' units. Null if there is no overlap. */
  residual: number | null;
  /** Where it was seen from, in its own coordinates, if aligning found that out. */
  viewpoint: Vector3 | null;
  /** Why it was left out: it fits nowhere, or it fits in more than one way. */
  reason?: "unmatched" | "ambiguous";
}

/** The placed clouds as one. Their viewpoints become scanner positions, which tell a fit the side that was seen. */
export function mergePlaced(
  clouds: readonly Cloud[],
  placements: readonly Pick<Placement, "placed" | "pose" | "viewpoint">[],
): Cloud {
  const placed = placements.flatMap((placement, index) => (placement.placed ? [{ ...placement, index }] : []));
  const parts = placed.map(({ index, pose, viewpoint }): Cloud => {
    const cloud = clouds[index];
    const found = viewpoint ? [{ start: 0, count: pointCount(cloud), position: viewpoint }] : cloud.scans;
    const scans = found?.map((scan) => ({ ...scan, position: movedPoint(pose, scan.position) }));
    return { ...cloud, ...(scans && { scans }) };
  });
  if (parts.length === 1 && isIdentity(placed[0].pose)) return parts[0];
  // Moving the points within the merged copy spares a second one. Merging makes no copy of a lone cloud.
  const merged = mergeClouds(parts.length === 1 ? [structuredClone(parts[0])] : parts);
  let start = 0;
  for (const { index, pose } of placed) {
    const end = start + clouds[index].positions.length;
    moveTriples(pose, merged.positions.subarray(start, end));
    if (merged.normals) moveTriples(turnOf(pose), merged.normals.subarray(start, end));
    start = end;
  }
  return merged;
}
