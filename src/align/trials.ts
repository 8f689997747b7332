// A trial lays one rigid group of scans on another. It is settled by iterating closest points, and then judged.

import { composePoses, type Pose } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import { factorCholesky, solveCholesky } from "../rbf/cholesky.ts";
import { type Link, type Member, runLinks, Sums, toleranceOf } from "./links.ts";
import { poseOfStep } from "./motion.ts";

export interface Trial {
  moving: readonly Member[];
  fixed: readonly Member[];
  /** From the moving group's frame to the fixed one's. */
  pose: Pose;
}

export interface Verdict {
  /** How many probes lie on the other group, and how many it contradicts. */
  matched: number;
  opposed: number;
  /** The greatest share of any one scan that lies on one of the other group. */
  overlap: number;
  /** Whether the overlap has the shape to fix all six freedoms, as a plane, a ball or a pipe has not. */
  isHeld: boolean;
}

/** Keeps a step from sliding along what does not hold it. */
export const DAMPING = 1e-4;
/** The least share of any motion's squared length that must lead off the surface. */
const LEAST_GRIP = 0.002;
const FEWEST_MATCHES = 12;

/** The links that lead from each scan of the moving group to each of the fixed one. */
function linksOf({ moving, fixed, pose }: Trial, points: number, cells: number): Link[] {
  return moving.flatMap((member) => {
    const moved = { scan: member.scan, pose: composePoses(pose, member.pose) };
    return fixed.map((other) => {
      const tolerance = toleranceOf(moved.scan, other.scan);
      const limit = cells > 0 ? Math.max(cells * Math.min(moved.scan.cell, other.scan.cell), 2 * tolerance) : tolerance;
      return { moving: moved, fixed: other, points, limit };
    });
  });
}

async function sumEach(work: Workspace, kernel: "sumLinks" | "judgeLinks", lists: Link[][]): Promise<Sums[][]> {
  const sums = await runLinks(work, kernel, lists.flat());
  let end = 0;
  return lists.map(({ length }) => {
    end += length;
    return sums.slice(end - length, end);
  });
}

/** Moves each trial's pose, by one step for each of the limits, which are in cells. Returns how many points matched last. */
export async function settleTrials(
  work: Workspace,
  trials: readonly Trial[],
  points: number,
  limits: number[],
): Promise<number[]> {
  let matches: number[] = [];
  for (const cells of limits) {
    const lists = await sumEach(
      work,
      "sumLinks",
      trials.map((trial) => linksOf(trial, points, cells)),
    );
    matches = trials.map((trial, index) => {
      const total = lists[index].reduce((sum, sums) => sum.add(sums), new Sums());
      // Few points are easily thrown, and so are damped more.
      const matrix = total.matrix(DAMPING + 0.3 / total.matched);
      if (total.matched < FEWEST_MATCHES || !factorCholesky(matrix, 6, 0)) return 0;
      const step = Float64Array.from({ length: 6 }, (_, row) => -total.pull(row));
      solveCholesky(matrix, 6, step);
      trial.pose = composePoses(poseOfStep(step, total.centre), trial.pose);
      return total.matched;
    });
  }
  return matches;
}

export async function judgeTrials(work: Workspace, trials: readonly Trial[], points: number): Promise<Verdict[]> {
  const bothWays = (link: Link): Link[] => [link, { ...link, moving: link.fixed, fixed: link.moving }];
  const lists = trials.map((trial) => linksOf(trial, points, 0).flatMap(bothWays));
  return (await sumEach(work, "judgeLinks", lists)).map((list, index) => {
    const total = list.reduce((sum, sums) => sum.add(sums), new Sums());
    const shares = list.map(
      ({ matched }, link) => matched / Math.min(points, lists[index][link].moving.scan.record.probeCount),
    );
    const { matched, opposed } = total;
    return { matched, opposed, overlap: Math.max(...shares), isHeld: factorCholesky(total.matrix(-LEAST_GRIP), 6, 0) };
  });
}

/** What speaks for a trial, less what speaks against it. */
export function scoreOf({ matched, opposed }: Verdict): number {
  return matched - 12 * opposed;
}

export function conflictOf({ matched, opposed }: Verdict): number {
  return opposed / Math.max(matched, 1);
}
