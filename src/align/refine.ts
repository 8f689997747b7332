// Refines the poses of a group of scans all together, by Gauss–Newton steps over every pair that overlaps.

import { composePoses, movedPoint } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import { factorCholesky, solveCholesky } from "../rbf/cholesky.ts";
import { type Link, type Member, runLinks, type Sums, toleranceOf } from "./links.ts";
import { poseDistance, poseOfStep } from "./motion.ts";
import { DAMPING } from "./trials.ts";

/** A point counts up to this many times its link's RMS distance. */
const DEVIATIONS = 5;
const FEWEST_MATCHES = 6;

/** Every ordered pair of members that touch, at a limit wide enough to close a loop that has drifted. */
export async function overlappingLinks(work: Workspace, members: readonly Member[], points = 400): Promise<Link[]> {
  const links = members.flatMap((moving) =>
    members
      .filter((fixed) => fixed !== moving)
      .map((fixed) => {
        const limit = Math.max(
          0.6 * Math.min(moving.scan.cell, fixed.scan.cell),
          2 * toleranceOf(moving.scan, fixed.scan),
        );
        return { moving, fixed, points, limit };
      }),
  );
  const sums = await runLinks(work, "sumLinks", links);
  return links.filter((_, link) => sums[link].matched >= FEWEST_MATCHES);
}

/** Moves every member but the first `held`, and returns the farthest that any went, in cells. */
function stepAll(members: readonly Member[], held: number, links: readonly Link[], sums: readonly Sums[]): number {
  const size = 6 * (members.length - held);
  const starts = new Map(members.map((member, index) => [member, 6 * (index - held)]));
  const [matrix, steps] = [new Float64Array(size * size), new Float64Array(size)];
  for (const [index, { moving, fixed }] of links.entries()) {
    if (sums[index].matched < FEWEST_MATCHES) continue;
    const block = sums[index].matrix(DAMPING);
    const ends = [moving, fixed].map((member, end) => ({ start: starts.get(member) ?? -1, sign: end ? -1 : 1 }));
    const free = ends.filter(({ start }) => start >= 0);
    for (const { start, sign } of free) {
      for (let row = 0; row < 6; row++) steps[start + row] -= sign * sums[index].pull(row);
      for (const other of free) {
        for (let at = 0; at < 36; at++) {
          matrix[(start + Math.floor(at / 6)) * size + other.start + (at % 6)] += sign * other.sign * block[at];
        }
      }
    }
  }
  // A member that has lost all its links stays where it is.
  for (let row = 0; row < size; row++) matrix[row * (size + 1)] = matrix[row * (size + 1)] * (1 + 1e-10) || 1;
  if (!factorCholesky(matrix, size, 0)) return 0;
  solveCholesky(matrix, size, steps);
  let farthest = 0;
  for (const [index, member] of members.slice(held).entries()) {
    const { pose, scan } = member;
    member.pose = composePoses(poseOfStep(steps.subarray(6 * index), movedPoint(pose, scan.centre)), pose);
    farthest = Math.max(farthest, poseDistance(pose, member.pose, scan) / scan.cell);
  }
  return farthest;
}

/** A round tries about `points` points over all links, for up to `steps` steps. */
export interface Round {
  points: number;
  steps: number;
}

export async function refineMembers(
  work: Workspace,
  members: readonly Member[],
  rounds: Round[],
  held = 1,
): Promise<void> {
  const links = (await overlappingLinks(work, members)).filter(
    ({ moving, fixed }) => Math.max(members.indexOf(moving), members.indexOf(fixed)) >= held,
  );
  for (const { points, steps } of rounds) {
    for (const link of links) link.points = Math.max(Math.ceil(points / links.length), 400);
    for (let step = 0; step < steps; step++) {
      const sums = await runLinks(work, "sumLinks", links);
      let isNarrowing = false;
      for (const [index, link] of links.entries()) {
        const tolerance = toleranceOf(link.moving.scan, link.fixed.scan);
        const wanted = Math.min(DEVIATIONS * (sums[index].residual || 0), Math.max(0.7 * link.limit, 2 * tolerance));
        const limit = Math.max(wanted, 0.5 * link.limit, tolerance / 20);
        isNarrowing ||= limit < 0.8 * link.limit;
        link.limit = limit;
      }
      if (stepAll(members, held, links, sums) < 2e-4 && !isNarrowing) break;
    }
  }
}
