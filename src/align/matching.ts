// Finds the poses in which two scans might fit, with no first guess.

import { IDENTITY, type Pose } from "../cloud/pose.ts";
import { Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { poseDistance, readColumns } from "./motion.ts";
import type { AlignedScan } from "./scans.ts";
import { judgeTrials, scoreOf, settleTrials, type Trial, type Verdict } from "./trials.ts";

export type Pair = [moving: AlignedScan, fixed: AlignedScan];

/** A pose that takes the moving scan onto the fixed one. */
export interface Match extends Verdict {
  moving: AlignedScan;
  fixed: AlignedScan;
  pose: Pose;
}

/** How hard to look. */
export interface Effort {
  /** The probes that are paired, and the share of them that each name a pose. */
  probes: number;
  voters: number;
  /** How many of those poses are settled roughly, and how many of these closely. */
  rough: number;
  close: number;
}

export const QUICK: Effort = { probes: 500, voters: 0.25, rough: 12, close: 4 };
export const THOROUGH: Effort = { probes: 800, voters: 0.25, rough: 30, close: 6 };

/** The number of features, as in the kernels. */
const KEYS = 24 * 15 ** 3;
/** Tables are made for this many scans at a time. */
const BATCH = 8;
export const JUDGED = 1200;

/** The moving scan's pairs are tabulated, so it should be the smaller of the two. */
function proposePoses(outer: Workspace, pairs: readonly Pair[], effort: Effort): Promise<Pose[][]> {
  return outer.scoped(async (work) => {
    const scans = [...new Set(pairs.map(([moving]) => moving))];
    const tables = scans.map(({ record: scan }) => {
      const probeCount = Math.min(effort.probes, scan.probeCount);
      const [starts, entries] = [KEYS + 2, probeCount ** 2].map((length) => work.allocate(Integers, length));
      return work.record("PairTable", { scan, probeCount, starts, entries });
    });
    await work.each("tabulatePairs", tables.length, 1, work.list(tables));
    const ballots = pairs.map(([moving, fixed]) => {
      const table = tables[scans.indexOf(moving)];
      const asDense = Math.round(table.probeCount * Math.max(fixed.cell / moving.cell, 1) ** 2);
      const probeCount = Math.min(asDense, fixed.record.probeCount);
      const poseCount = Math.ceil(effort.voters * probeCount);
      const poses = work.allocate(Vectors, 4 * poseCount);
      return work.record("Ballot", { table, voter: fixed.record, probeCount, poseCount, poses });
    });
    await work.each("votePoses", ballots.length, 1, work.list(ballots));
    return ballots.map(({ poses }, pair) => mostVoted(poses.view, pairs[pair][0]).slice(0, effort.rough));
  });
}

/** Pools the votes of poses that are nearly the same. */
function mostVoted(lanes: Float32Array, scan: AlignedScan): Pose[] {
  const named = Array.from({ length: lanes.length / 16 }, (_, at) => ({
    pose: readColumns(lanes, 16 * at),
    votes: lanes[16 * at + 15],
  }));
  const pooled: typeof named = [];
  for (const one of named.sort((a, b) => b.votes - a.votes)) {
    const same = pooled.find(({ pose }) => poseDistance(pose, one.pose, scan) < 0.25 * scan.radius);
    if (same) same.votes += one.votes;
    else if (one.votes > 0) pooled.push(one);
  }
  return pooled.sort((a, b) => b.votes - a.votes).map(({ pose }) => pose);
}

/** Drops each item whose pose is within a cell of an earlier one's. */
export function distinct<Item extends { pose: Pose }>(items: readonly Item[], scan: AlignedScan): Item[] {
  const kept: Item[] = [];
  for (const item of items) {
    if (kept.every(({ pose }) => poseDistance(pose, item.pose, scan) > scan.cell)) kept.push(item);
  }
  return kept;
}

export function trialOf([moving, fixed]: Pair, pose: Pose): Trial {
  return { moving: [{ scan: moving, pose: IDENTITY }], fixed: [{ scan: fixed, pose: IDENTITY }], pose };
}

/** Settles and judges trials of one scan on one other, which are within a cell of their place. */
export async function finishTrials(work: Workspace, trials: readonly Trial[]): Promise<Match[]> {
  await settleTrials(work, trials, 400, [0.8, 0.6, 0.45, 0.3, 0.2, 0.15]);
  const verdicts = await judgeTrials(work, trials, JUDGED);
  return trials.map(({ moving, fixed, pose }, at) => ({
    ...verdicts[at],
    moving: moving[0].scan,
    fixed: fixed[0].scan,
    pose,
  }));
}

export async function matchPairs(work: Workspace, pairs: readonly Pair[], effort: Effort): Promise<Match[]> {
  const scans = [...new Set(pairs.map(([moving]) => moving))];
  const matches: Match[] = [];
  for (let start = 0; start < scans.length; start += BATCH) {
    const batch = pairs.filter(([moving]) => scans.slice(start, start + BATCH).includes(moving));
    const proposals = await proposePoses(work, batch, effort);
    const trials = batch.map((pair, index) => proposals[index].map((pose) => trialOf(pair, pose)));
    const all = trials.flat();
    await settleTrials(work, all, 150, [2.5, 1.8, 1.2, 0.8, 0.5]);
    const scores = new Map(
      (await judgeTrials(work, all, 100)).map((verdict, at) => [
        all[at],
        scoreOf({ ...verdict, opposed: verdict.opposed / 12 }),
      ]),
    );
    const best = trials.flatMap((list, index) => {
      const ranked = list.toSorted((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
      return distinct(ranked, batch[index][0]).slice(0, effort.close);
    });
    matches.push(...(await finishTrials(work, best)));
  }
  return matches;
}
