// Depth cameras round depth to a few hundred levels, which breaks every surface into flat terraces.

import { spreadIndices } from "../sampling.ts";

/** A cloud's points (four floats each), with `linkCount` neighbours and a reach for each. */
export interface Neighborhoods {
  points: Float32Array;
  links: Int32Array;
  linkCount: number;
  reaches: Float32Array;
}

export interface Terraces {
  axis: number;
  /** For each depth that occurs: the step to the nearer next one, and where it stands once the steps are closed up. */
  levels: Map<number, { step: number; closed: number }>;
  /** Whether most steps are too tall for neighbourhoods to reach across. */
  isBroken: boolean;
}

const FEWEST_LEVELS = 8;
const MOST_LEVELS = 4096;
/** In reaches: the tallest step that counts as rounding, and what a step is closed up to. */
const TALLEST_STEP = 8;
const CLOSED_STEP = 0.4;

export function findTerraces(cloud: Neighborhoods): Terraces | undefined {
  const { points, reaches } = cloud;
  const sample = spreadIndices(reaches.length, 300);
  const axis = [0, 1, 2].find(
    (axis) => sample.filter((point) => isOnTerrace(cloud, point, axis)).length > 0.4 * sample.length,
  );
  if (axis === undefined) return undefined;
  const tallies = new Map<number, { count: number; reach: number }>();
  for (let point = 0; point < reaches.length; point++) {
    const tally = tallies.get(points[4 * point + axis]) ?? { count: 0, reach: 0 };
    tally.count++;
    tally.reach += reaches[point];
    if (tallies.set(points[4 * point + axis], tally).size > MOST_LEVELS) return undefined;
  }
  // A plate or a box has flat faces too, but only two.
  const [first, second] = [...tallies.values()].map(({ count }) => count).sort((a, b) => b - a);
  if (tallies.size < FEWEST_LEVELS || first + second > 0.75 * reaches.length) return undefined;

  const sorted = [...tallies].sort(([a], [b]) => a - b);
  const levels: Terraces["levels"] = new Map();
  let [closed, broken, apart] = [0, 0, 0];
  for (const [index, [depth, { count, reach: total }]] of sorted.entries()) {
    const reach = total / count;
    const [below, above] = [-1, 1].map((side) =>
      Math.abs((sorted[index + side]?.[0] ?? Number.POSITIVE_INFINITY) - depth),
    );
    if (index > 0) closed += below > TALLEST_STEP * reach ? below : Math.min(below, CLOSED_STEP * reach);
    const step = Math.min(below, above);
    levels.set(depth, { step, closed });
    if (step > reach) broken += count;
    if (step > TALLEST_STEP * reach) apart += count;
  }
  return apart > reaches.length / 2 ? undefined : { axis, levels, isBroken: broken > 0.1 * reaches.length };
}

/** Whether a point's neighbours all have its depth, and spread over a plane rather than along a scan line. */
function isOnTerrace({ points, links, linkCount }: Neighborhoods, point: number, axis: number): boolean {
  const [across, along] = [(axis + 1) % 3, (axis + 2) % 3];
  let [uu, uv, vv] = [0, 0, 0];
  for (let link = 0; link < linkCount; link++) {
    const other = links[point * linkCount + link];
    if (points[4 * other + axis] !== points[4 * point + axis]) return false;
    const u = points[4 * other + across] - points[4 * point + across];
    const v = points[4 * other + along] - points[4 * point + along];
    uu += u * u;
    uv += u * v;
    vv += v * v;
  }
  return uu * vv - uv * uv > 0.1 * (uu + vv) ** 2;
}
