// A quick look at whether scans need aligning at all.

import type { Cloud } from "../cloud/cloud.ts";
import { movedPoint } from "../cloud/pose.ts";
import type { Workspace } from "../compute/workspace.ts";
import { type Vector3, vectorAt } from "../vector.ts";
import { pairsOf } from "./align.ts";
import { type Pair, trialOf } from "./matching.ts";
import { framedPose } from "./placements.ts";
import { type AlignedScan, flipScan, prepareScans } from "./scans.ts";
import { conflictOf, judgeTrials, settleTrials } from "./trials.ts";

const MOST_SCANS = 12;
const [POINTS, PROBES] = [5000, 400];
/** Scans touch if they come within this share of the larger one's radius. */
const TOUCHING = 0.15;
/** The share of the probes that must agree, or disagree, to be worth heeding. */
const NOTABLE = 0.05;

type Relation = "agree" | "clash" | "none";

/**
 * Scans in place lie on one another, as views do, or side by side, as tiles do. Unaligned ones lie through one another,
 * or apart.
 */
export async function looksUnaligned(work: Workspace, clouds: readonly Cloud[]): Promise<boolean> {
  const scans = await prepareScans(work, clouds.slice(0, MOST_SCANS), POINTS);
  if (scans.length < 2) return false;
  const pairs = pairsOf(scans).filter(touch);
  const relations = await relate(work, pairs);
  for (const scan of scans) {
    const own = relations.filter((_, at) => pairs[at].includes(scan));
    if (own.includes("agree") || !own.includes("clash")) continue;
    // Its side may have been guessed wrong.
    flipScan(work, scan);
    const turned = await relate(
      work,
      pairs.filter((pair) => pair.includes(scan)),
    );
    if (!turned.includes("agree")) return true;
    flipScan(work, scan);
  }
  const apart = scans.filter((scan) => !pairs.some((pair) => pair.includes(scan)));
  // Of many tiles, the first few need not all touch.
  return apart.length > (clouds.length > MOST_SCANS ? scans.length / 3 : 0);
}

async function relate(work: Workspace, pairs: readonly Pair[]): Promise<Relation[]> {
  const trials = pairs.map((pair) => trialOf(pair, framedPose(...pair)));
  const given = await judgeTrials(work, trials, PROBES);
  await settleTrials(work, trials, PROBES, [1, 0.6, 0.3, 0.15]);
  return (await judgeTrials(work, trials, PROBES)).map((settled, at) => {
    const wouldGain = settled.overlap > 3 * NOTABLE && given[at].matched < 0.7 * settled.matched;
    if (!wouldGain && given[at].overlap > NOTABLE && conflictOf(given[at]) < 0.1) return "agree";
    return wouldGain || given[at].opposed > NOTABLE * PROBES ? "clash" : "none";
  });
}

function touch([first, second]: Pair): boolean {
  const pose = framedPose(first, second);
  const [own, others] = [probesOf(first).map((point) => movedPoint(pose, point)), probesOf(second)];
  const limit = (TOUCHING * Math.max(first.radius, second.radius)) ** 2;
  return own.some((a) => others.some((b) => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 < limit));
}

function probesOf({ record: { surface, probes, probeCount } }: AlignedScan): Vector3[] {
  const points = surface.tree.points.view;
  return [...probes.view.subarray(0, Math.min(probeCount, PROBES))].map((point) => vectorAt(points, point));
}
