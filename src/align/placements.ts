// From members in the scans' frames to placements in the clouds' own coordinates.

import type { Placement } from "../cloud/placement.ts";
import { composePoses, IDENTITY, invertPose, type Pose, shiftPose } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import { minus, plus, scaled } from "../vector.ts";
import type { Member } from "./links.ts";
import { measureOverlaps } from "./overlap.ts";
import type { AlignedScan } from "./scans.ts";

const withShiftTimes = (pose: Pose, factor: number): Pose =>
  pose.map((value, at) => (at % 4 === 3 && at < 12 ? value * factor : value));

/** The pose from one scan's frame to another's, given that between their clouds, */
export function framedPose({ frame: from }: AlignedScan, { frame: to }: AlignedScan, pose: Pose = IDENTITY): Pose {
  const shifted = composePoses(shiftPose(minus([0, 0, 0], to.origin)), composePoses(pose, shiftPose(from.origin)));
  return withShiftTimes(shifted, 1 / from.scale);
}

/** and the reverse. */
function cloudPose({ frame: from }: AlignedScan, { frame: to }: AlignedScan, pose: Pose): Pose {
  const centred = composePoses(withShiftTimes(pose, from.scale), shiftPose(scaled(from.origin, -1)));
  return composePoses(shiftPose(to.origin), centred);
}

export function leftOut(reason: Placement["reason"], pose = IDENTITY): Placement {
  return { placed: false, pose: [...pose], overlap: 0, residual: null, viewpoint: null, reason };
}

/** A placement for each member, in the frame of the first one's cloud. */
export async function placementsOf(work: Workspace, members: readonly Member[]): Promise<Placement[]> {
  const [first] = members;
  const measures = await measureOverlaps(work, members);
  return members.map(({ scan, pose }, index) => {
    const { overlap, residual } = measures[index];
    const { origin, scale } = scan.frame;
    const relative = composePoses(invertPose(first.pose), pose);
    return {
      placed: true,
      pose: index === 0 ? [...IDENTITY] : cloudPose(scan, first.scan, relative),
      overlap,
      residual: residual === null ? null : residual * scale,
      viewpoint: scan.eye && plus(origin, scan.eye, scale),
    };
  });
}
