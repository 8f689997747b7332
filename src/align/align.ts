// Scans → poses. docs/aligning.md describes the steps.

import type { Cloud } from "../cloud/cloud.ts";
import type { Placement } from "../cloud/placement.ts";
import { movedPoint } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import { lengthOf, minus } from "../vector.ts";
import { type Group, Grouping } from "./grouping.ts";
import { type Effort, finishTrials, type Match, matchPairs, type Pair, QUICK, THOROUGH, trialOf } from "./matching.ts";
import { poseDistance } from "./motion.ts";
import { framedPose, leftOut, placementsOf } from "./placements.ts";
import { type Round, refineMembers } from "./refine.ts";
import { type AlignedScan, flipScan, prepareScans } from "./scans.ts";
import { conflictOf, settleTrials } from "./trials.ts";

/** The points that are kept of all scans together, and of one at least and at most. */
const [ALL_POINTS, FEWEST_POINTS, MOST_POINTS] = [1_000_000, 20_000, 150_000];
/** Pairs are matched so many at a time, and those that have meanwhile been joined are spared. */
const PAIRS_AT_ONCE = 80;
/** A scan counts as nearly in place if refining moves it by less than this share of its radius, with next to no conflict. */
const NEARLY = 0.3;
const IN_PLACE_CONFLICT = 0.01;

export const FINAL_ROUNDS: Round[] = [
  { points: 60_000, steps: 10 },
  { points: 800_000, steps: 3 },
];

export function pointsToKeep(scans: number): number {
  return Math.min(Math.max(ALL_POINTS / scans, FEWEST_POINTS), MOST_POINTS);
}

/** A placement for each cloud, in their order. */
export async function alignClouds(work: Workspace, clouds: readonly Cloud[]): Promise<Placement[]> {
  const scans = await prepareScans(work, clouds, pointsToKeep(clouds.length));
  if (scans.length === 0)
    throw new InputError("None of the scans shows a surface: they have too few points, or too scattered.");
  const grouping = new Grouping(work, scans);
  await grouping.join(await matchInPlace(work.toward(0.35), pairsOf(scans)), true);
  await search(work, grouping, scans);

  const placements = clouds.map(() => leftOut("unmatched"));
  for (const scan of grouping.ambiguous) placements[scan.index] = leftOut("ambiguous");
  const members = leadingGroup(grouping, scans).toSorted((a, b) => a.scan.index - b.scan.index);
  settleSide(work, members);
  await refineMembers(work.toward(0.95), members, FINAL_ROUNDS);
  for (const [at, placement] of (await placementsOf(work, members)).entries()) {
    placements[members[at].scan.index] = placement;
  }
  return placements;
}

/** Files that follow each other tend to overlap, so they come first. The smaller scan of a pair is the one that moves. */
export function pairsOf(scans: readonly AlignedScan[]): Pair[] {
  const pairs: Pair[] = [];
  for (let gap = 1; gap < scans.length; gap++) {
    for (const [index, other] of scans.slice(gap).entries()) {
      pairs.push(other.cell < scans[index].cell ? [other, scans[index]] : [scans[index], other]);
    }
  }
  return pairs;
}

/** Such scans are each in their scanner's frame, and lie together only because an object was turned on the spot. */
function shareScanner([first, second]: Pair): boolean {
  if (!(first.isExact && second.isExact && first.eye && second.eye)) return false;
  return lengthOf(minus(movedPoint(framedPose(first, second), first.eye), second.eye)) < 1e-3 * first.cell;
}

/** The pairs that fit about as their files have them. */
async function matchInPlace(work: Workspace, pairs: readonly Pair[]): Promise<Match[]> {
  const trials = pairs.filter((pair) => !shareScanner(pair)).map((pair) => trialOf(pair, framedPose(...pair)));
  const touching = await settleTrials(work, trials, 200, [3]);
  const near = trials.filter((_, at) => touching[at] > 0);
  await settleTrials(work, near, 200, [3, 2.5, 2, 1.5, 1.2, 1]);
  return (await finishTrials(work, near)).filter((match) => {
    const { moving, fixed, pose } = match;
    const isNear = poseDistance(pose, framedPose(moving, fixed), moving) < NEARLY * moving.radius;
    return isNear && conflictOf(match) < IN_PLACE_CONFLICT;
  });
}

/** Matches the pairs that are still apart: quickly, then with those turned round whose side was a guess, then thoroughly. */
async function search(work: Workspace, grouping: Grouping, scans: readonly AlignedScan[]): Promise<void> {
  let matches: Match[] = [];
  const isApart = ([moving, fixed]: Pair): boolean => grouping.groupOf(moving) !== grouping.groupOf(fixed);
  const match = async (pairs: Pair[], effort: Effort, goal: number): Promise<void> => {
    for (let open = pairs.filter(isApart); open.length > 0; open = open.slice(PAIRS_AT_ONCE).filter(isApart)) {
      matches.push(...(await matchPairs(work.toward(goal), open.slice(0, PAIRS_AT_ONCE), effort)));
      await grouping.join(matches);
    }
  };
  const pairs = pairsOf(scans);
  await match(pairs, QUICK, 0.6);
  for (const effort of [QUICK, THOROUGH]) {
    if (effort === THOROUGH) await match(pairs, effort, 0.75);
    const turned = new Set(groupsToTurn(grouping.groups).flatMap((group) => group.map(({ scan }) => scan)));
    const straddles = (first: AlignedScan, second: AlignedScan): boolean => turned.has(first) !== turned.has(second);
    for (const scan of turned) flipScan(work, scan);
    matches = matches.filter(({ moving, fixed }) => !straddles(moving, fixed));
    const across = pairs.filter((pair) => straddles(...pair));
    if (effort === QUICK) await grouping.join(await matchInPlace(work, across), true);
    await match(across, effort, effort === QUICK ? 0.65 : 0.8);
    // Those that found no place this way round either are turned back.
    const isAlone = (scan: AlignedScan): boolean => grouping.groupOf(scan).every((other) => turned.has(other.scan));
    const back = new Set([...turned].filter(isAlone));
    for (const scan of back) flipScan(work, scan);
    matches = matches.filter(({ moving, fixed }) => back.has(moving) === back.has(fixed));
  }
}

/** All whose side is a guess, but for the largest if every group's is. */
function groupsToTurn(groups: readonly Group[]): Group[] {
  const guessed = groups.filter((group) => group.every(({ scan }) => !scan.isSure)).sort((a, b) => b.length - a.length);
  const largest = Math.max(...groups.map(({ length }) => length));
  const isLargestSure = groups.some((group) => group.length === largest && !guessed.includes(group));
  return isLargestSure || (guessed.length === 1 && groups.length > 1) ? guessed : guessed.slice(1);
}

/** The first scan's, unless that fits no other: then the largest. */
function leadingGroup(grouping: Grouping, [first]: readonly AlignedScan[]): Group {
  const own = grouping.groupOf(first);
  return own.length > 1
    ? own
    : grouping.groups.reduce((best, group) => (group.length > best.length ? group : best), own);
}

/** The members all face one way. If none is sure of its side, most must have guessed right. */
function settleSide(work: Workspace, members: Group): void {
  const scans = members.map(({ scan }) => scan);
  if (scans.some(({ isSure }) => isSure) || 2 * scans.filter(({ isFlipped }) => isFlipped).length <= scans.length)
    return;
  for (const scan of scans) flipScan(work, scan);
}
