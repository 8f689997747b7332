/** A ball round one hole: x, y, z and radius, and the radius of the finest balls on its rim. */
export interface Hole {
  ball: number[];
  fineRadius: number;
}

/** Fewer balls than this surround only a chance gap between points, which the next level fills well enough. */
const FEWEST_RIM_BALLS = 7;

/** A hole's ball reaches this many times as far as its rim, so that it weighs enough all over the hole. */
const BALL_PER_RIM = 1.8;

/** A hole for each group of the balls on rims (x, y, z, radius each). */
export function encloseRims(groups: number[][], rims: Float32Array): Hole[] {
  const distance = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
    Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  const balls = Array.from({ length: rims.length / 4 }, (_, rim) => rims.subarray(4 * rim, 4 * rim + 4));
  return groups
    .filter((group) => group.length >= FEWEST_RIM_BALLS)
    .map((group) => {
      const mean = [0, 1, 2, 3].map((lane) => group.reduce((sum, rim) => sum + balls[rim][lane], 0) / group.length);
      const extent = group.reduce((most, rim) => Math.max(most, distance(balls[rim], mean)), 0);
      return { ball: [...mean.slice(0, 3), BALL_PER_RIM * extent + mean[3]], fineRadius: mean[3] };
    });
}

/** Each level's balls are about this many times as wide as the last one's. */
const GROWTH = 2.4;

/** A level's balls count as small beside a hole's ball that is this many times as wide. */
const BALLS_ACROSS = 10;

/** The coarsest level whose balls are still small beside the hole. Those up to it, at least two, ease the rim into the hole's own fit. */
export function levelBefore({ ball, fineRadius }: Hole): number {
  return Math.max(Math.floor(Math.log(ball[3] / (BALLS_ACROSS * fineRadius)) / Math.log(GROWTH)), 1);
}
