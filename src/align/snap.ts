// Places a scan from pairs of points that a user has picked.

import type { Cloud } from "../cloud/cloud.ts";
import type { Placement } from "../cloud/placement.ts";
import { composePoses, IDENTITY, invertPose, type Pose } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import { cross, lengthOf, meanOf, minus, plus, unit, type Vector3 } from "../vector.ts";
import { FINAL_ROUNDS, pointsToKeep } from "./align.ts";
import { JUDGED } from "./matching.ts";
import { poseDistance, poseOfAxes } from "./motion.ts";
import { framedPose, leftOut, placementsOf } from "./placements.ts";
import { refineMembers } from "./refine.ts";
import { flipScan, prepareScans } from "./scans.ts";
import { conflictOf, judgeTrials, scoreOf, settleTrials, type Trial } from "./trials.ts";

/** One place, as it lies on the scan that is to move and on the others. */
export interface PickedPair {
  from: Vector3;
  to: Vector3;
}

/** The picks vouch for the pose, so less overlap and more conflict pass than in a search. */
const LEAST_OVERLAP = 0.02;
const MOST_CONFLICT = 0.15;
/** Settling may take the scan this share of its radius from where the picks put it. */
const FARTHEST = 0.4;
/** Rough picks need a wide reach, and a narrow overlap a short one. In cells. */
const SCHEDULES = [
  [3, 2.5, 2, 1.5, 1.2, 1, 0.8, 0.6, 0.45, 0.3, 0.2, 0.15],
  [1, 1, 0.8, 0.6, 0.45, 0.3, 0.2, 0.15],
];

/** Takes three pairs. The fixed clouds share a frame, and the pose leads into it. */
export async function snapCloud(
  work: Workspace,
  cloud: Cloud,
  fixedClouds: readonly Cloud[],
  pairs: readonly PickedPair[],
): Promise<Placement> {
  const picked = composePoses(frameOf(pairs.map(({ to }) => to)), invertPose(frameOf(pairs.map(({ from }) => from))));
  const scans = await prepareScans(work, [...fixedClouds, cloud], pointsToKeep(fixedClouds.length + 1));
  const scan = scans.pop();
  if (scan?.index !== fixedClouds.length || scans.length === 0) return leftOut("unmatched");
  const fixed = scans.map((other) => ({ scan: other, pose: framedPose(other, scans[0]) }));
  const start = framedPose(scan, scans[0], picked);

  const found: { pose: Pose; score: number; isFlipped: boolean }[] = [];
  // Either side may have been guessed wrong. Turning this scan mends both cases.
  for (let side = 0; side < 2; side++) {
    for (const limits of SCHEDULES) {
      const trial: Trial = { moving: [{ scan, pose: IDENTITY }], fixed, pose: start };
      await settleTrials(work, [trial], JUDGED, limits);
      const [verdict] = await judgeTrials(work, [trial], JUDGED);
      const isNear = poseDistance(trial.pose, start, scan) < FARTHEST * scan.radius;
      if (!isNear || verdict.overlap < LEAST_OVERLAP || conflictOf(verdict) > MOST_CONFLICT) continue;
      found.push({ pose: trial.pose, score: scoreOf(verdict), isFlipped: scan.isFlipped });
    }
    flipScan(work, scan);
  }
  const [best] = found.sort((a, b) => b.score - a.score);
  if (!best) return leftOut("unmatched");
  if (best.isFlipped) flipScan(work, scan);
  const members = [...fixed, { scan, pose: best.pose }];
  await refineMembers(work.toward(0.95), members, FINAL_ROUNDS, fixed.length);
  return (await placementsOf(work, members))[fixed.length];
}

/** A frame that moves with a triangle, and in which no corner counts for more than another. */
function frameOf(corners: Vector3[]): Pose {
  if (corners.length !== 3) throw new InputError(`Placing a scan takes 3 pairs of points, not ${corners.length}.`);
  const sides = corners.map((corner, at) => minus(corners[(at + 1) % 3], corner));
  const normal = cross(sides[0], sides[1]);
  if (!(lengthOf(normal) > 0.02 * Math.max(...sides.map(lengthOf)) ** 2)) {
    throw new InputError("The picked points lie on a line. Pick three that are well apart.");
  }
  const z = unit(normal);
  // The sum of the corners about their middle, each turned back by its third of a turn.
  const x = unit(plus(minus(sides[2], sides[0]), cross(z, sides[1]), Math.sqrt(3)));
  return poseOfAxes(x, cross(z, x), z, meanOf(corners));
}
