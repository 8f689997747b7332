/** A ball round one hole: x, y, z and radius, and the radius of the finest balls on its rim. */
export interface Hole {
  ball: number[];
  fineRadius: number;
}

/** Fewer balls than this surround only a chance gap between points, which the next level fills well enough. */
const FEWEST_RIM_BALLS = 7;

/** A hole's ball reaches this many times as far as its rim, so that it weighs enough all over the hole. */
const BALL_PER_RIM = 1.8;

/** Gathers the balls on rims (x, y, z, radius each) into holes, given each one's `links` nearest others. */
export function groupRims(rims: Float32Array, nearest: Int32Array, links: number): Hole[] {
  const count = rims.length / 4;
  const distance = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
    Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  const balls = Array.from({ length: count }, (_, rim) => rims.subarray(4 * rim, 4 * rim + 4));
  const groups = balls.map((_, rim) => [rim]);
  for (const [at, other] of nearest.entries()) {
    const rim = Math.floor(at / links);
    if (other < 0 || groups[rim] === groups[other]) continue;
    if (distance(balls[rim], balls[other]) > 1.5 * (balls[rim][3] + balls[other][3])) continue;
    const [larger, smaller] = [groups[rim], groups[other]].sort((a, b) => b.length - a.length);
    for (const member of smaller) {
      larger.push(member);
      groups[member] = larger;
    }
  }
  return [...new Set(groups)]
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
