// Joins scans into rigid groups, by the surest match first. A join is judged on all the scans of both groups.

import { composePoses, IDENTITY, invertPose, type Pose } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { Member } from "./links.ts";
import { distinct, JUDGED, type Match } from "./matching.ts";
import { poseDistance } from "./motion.ts";
import { refineMembers } from "./refine.ts";
import type { AlignedScan } from "./scans.ts";
import { conflictOf, judgeTrials, scoreOf, settleTrials, type Trial, type Verdict } from "./trials.ts";

export type Group = Member[];

const LEAST_OVERLAP = 0.1;
/** Probes that are contradicted, for each that matches. Things move between scans, so there are always some. */
const MOST_CONFLICT = 0.04;
const USUAL_CONFLICT = 0.005;
/** A second pose is a rival if it scores this share of the best one. */
const RIVAL = 0.75;
const MOST_TRIALS = 8;

export function isCredible(verdict: Verdict): boolean {
  return verdict.overlap >= LEAST_OVERLAP && conflictOf(verdict) <= MOST_CONFLICT;
}

/** A part that is nearly symmetric fits well the wrong way round, so a clean match goes before a wide one. */
function surenessOf(verdict: Verdict): number {
  return (verdict.matched * (verdict.isHeld ? 1 : 0.1)) / (1 + conflictOf(verdict) / USUAL_CONFLICT);
}

/** In a room that is alike from both ends, a wrong pose matches nearly as much. It is the few contradictions that tell. */
function isRival(verdict: Verdict, best: Verdict): boolean {
  const expected = conflictOf(best) * verdict.matched;
  return scoreOf(verdict) > RIVAL * scoreOf(best) && verdict.opposed < 2 * expected + 0.003 * verdict.matched + 3;
}

export class Grouping {
  readonly groups: Group[];
  /** The scans for which a join was refused because there was more than one way to make it. */
  readonly ambiguous = new Set<AlignedScan>();
  private readonly places = new Map<AlignedScan, { group: Group; member: Member }>();

  constructor(
    private readonly work: Workspace,
    scans: readonly AlignedScan[],
  ) {
    this.groups = scans.map((scan) => [{ scan, pose: IDENTITY }]);
    for (const group of this.groups) this.places.set(group[0].scan, { group, member: group[0] });
  }

  groupOf(scan: AlignedScan): Group {
    return this.placeOf(scan).group;
  }

  /** Makes every join that the matches support. Unless they `areGiven` by the files, they must be the only way. */
  async join(matches: readonly Match[], areGiven = false): Promise<void> {
    const ranked = matches.filter(isCredible).sort((a, b) => surenessOf(b) - surenessOf(a));
    // A join that was refused is tried again once either group has grown.
    const refused = new Set<string>();
    const nameOf = ({ moving, fixed }: Match): string =>
      [moving, fixed]
        .map((scan) => `${this.groupOf(scan)[0].scan.index}+${this.groupOf(scan).length}`)
        .sort()
        .join();
    for (;;) {
      const open = ranked.filter(({ moving, fixed }) => this.groupOf(moving) !== this.groupOf(fixed));
      const next = open.find((match) => !refused.has(nameOf(match)));
      if (!next) return;
      const name = nameOf(next);
      const [moving, fixed] = [next.moving, next.fixed]
        .map((scan) => this.groupOf(scan))
        .sort((a, b) => a.length - b.length);
      const pose = await this.choose(
        moving,
        fixed,
        open.filter((match) => nameOf(match) === name),
        areGiven,
      );
      if (pose) await this.merge(moving, fixed, pose);
      else refused.add(name);
    }
  }

  private async choose(moving: Group, fixed: Group, matches: Match[], areGiven: boolean): Promise<Pose | undefined> {
    const [{ scan, pose: own }] = moving;
    // Poses are compared by where they put the group's first scan.
    const apart = <Item extends { trial: Trial }>(items: Item[]): Item[] =>
      distinct(
        items.map((item) => ({ item, pose: composePoses(item.trial.pose, own) })),
        scan,
      ).map(({ item }) => item);
    const proposed = matches.map((match) => ({ trial: { moving, fixed, pose: this.poseBetween(match, moving) } }));
    const trials = apart(proposed)
      .slice(0, MOST_TRIALS)
      .map(({ trial }) => trial);
    const links = moving.length * fixed.length;
    await settleTrials(this.work, trials, Math.max(Math.ceil(1000 / links), 200), [0.6, 0.4, 0.25, 0.15]);
    const verdicts = await judgeTrials(this.work, trials, Math.max(Math.ceil((4 * JUDGED) / links), 400));
    const judged = trials.map((trial, at) => ({ trial, ...verdicts[at] })).filter(isCredible);
    const [best, ...others] = apart(judged.sort((a, b) => scoreOf(b) - scoreOf(a)));
    if (!best || areGiven) return best?.trial.pose;
    const isElsewhere = ({ pose }: Trial): boolean =>
      poseDistance(composePoses(pose, own), composePoses(best.trial.pose, own), scan) > 2 * scan.cell;
    if (best.isHeld && !others.some((other) => isRival(other, best) && isElsewhere(other.trial)))
      return best.trial.pose;
    for (const member of [...moving, ...fixed]) this.ambiguous.add(member.scan);
    return undefined;
  }

  /** The pose from a group's frame to the other's that a match between them implies. */
  private poseBetween({ moving, fixed, pose }: Match, from: Group): Pose {
    const [start, end] = [moving, fixed].map((scan) => this.placeOf(scan).member.pose);
    const forward = composePoses(end, composePoses(pose, invertPose(start)));
    return this.groupOf(moving) === from ? forward : invertPose(forward);
  }

  private async merge(moving: Group, fixed: Group, pose: Pose): Promise<void> {
    const before = fixed.length;
    for (const member of moving) {
      member.pose = composePoses(pose, member.pose);
      fixed.push(member);
      this.places.set(member.scan, { group: fixed, member });
    }
    for (const { scan } of fixed) this.ambiguous.delete(scan);
    this.groups.splice(this.groups.indexOf(moving), 1);
    // Errors add up along a chain, so a group is refined each time that it has doubled.
    const hasDoubled = Math.floor(Math.log2(fixed.length)) > Math.floor(Math.log2(before));
    if (hasDoubled && fixed.length > 2 && this.groups.length > 1) {
      await refineMembers(this.work, fixed, [{ points: 0, steps: 3 }]);
    }
  }

  private placeOf(scan: AlignedScan): { group: Group; member: Member } {
    return this.places.get(scan) as { group: Group; member: Member };
  }
}
