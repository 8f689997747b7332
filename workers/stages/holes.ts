import { groupRims, levelBefore } from "../../src/implicit/holes.ts";
import { type Cover, describeCover, FINE, type Recipe } from "./cover.ts";
import type { Orientation } from "./orient.ts";
import { buildBallTree, describeTree, pickVectors, selectMarked, subtree } from "./tree.ts";
import type { Winding } from "./winding.ts";
import { MEDIUM, type Workspace } from "./workspace.ts";

const HOLE: Recipe = { size: 128, pairs: 60, offset: 0.03, fade: 0.05 };
const LINKS = 8;

/** Adds, between the levels, a ball for each hole. The balls are allocated in `home`, and all else in `work`. */
export async function withHoles(
  home: Workspace,
  work: Workspace,
  covers: Cover[],
  { winding, outside }: Orientation,
): Promise<Cover[]> {
  const [finest] = covers;
  const marks = work.allocate(finest.balls.count);
  await work.each(
    "markRims",
    finest.balls.count,
    MEDIUM,
    finest.fitting,
    winding.record,
    outside,
    Number.POSITIVE_INFINITY,
    marks,
  );
  const marked = selectMarked(work, marks, finest.balls.count, 1);
  if (marked.count === 0 || covers.length === 1) return covers;
  const rims = await subtree(work, finest.centres.tree, marked);
  const nearest = work.allocate(4 * LINKS * rims.count);
  await work.each("findNearest", rims.count, MEDIUM, rims.record, rims.points, LINKS, nearest);
  const rimBalls = await pickVectors(work, finest.balls.points, rims.count, rims.order);
  const holes = groupRims(work.floats(rimBalls, 4 * rims.count), work.integers(nearest, LINKS * rims.count), LINKS);

  const levels: Cover[] = [];
  for (const [level, cover] of covers.entries()) {
    levels.push(cover);
    const here = holes.filter((hole) => Math.min(levelBefore(hole), covers.length - 2) === level);
    if (here.length === 0) continue;
    const balls = await buildBallTree(
      home,
      work.copyOf(Float32Array.from(here.flatMap(({ ball }) => ball))),
      here.length,
    );
    const spanning = describeCover(work, finest.centres, balls, balls, HOLE, true);
    await work.each("chooseAroundHoles", balls.count, 1, spanning.fitting, rims.record);
    levels.push({ ...spanning, isOwnGuide: true });
  }
  return levels;
}

/** Past a wall that ends square the winding number is 0.25 from a half, and past a lip further. */
const FLARE = 0.33;

export interface Rims {
  /** Over the square root of the surface's area. */
  length: number;
  /** The share that turns outward, away from any lid that could close it. */
  flared: number;
}

/** Measures a surface's rims from an even sample of its points. */
export async function measureRims(
  work: Workspace,
  winding: Winding,
  sample: Uint32Array,
  outside: number,
): Promise<Rims> {
  const { graph } = winding;
  const count = sample.length;
  const scratch = work.fork();
  try {
    const centres = describeTree(
      scratch,
      count,
      await pickVectors(scratch, graph.tree.points, count, scratch.copyOf(sample)),
    );
    const { fitting } = describeCover(
      scratch,
      graph,
      centres,
      describeTree(scratch, count, scratch.allocate(16 * count)),
      FINE,
      false,
    );
    const marks = scratch.allocate(count);
    await scratch.each("measureBalls", count, MEDIUM, fitting);
    await scratch.each("markRims", count, MEDIUM, fitting, winding.record, outside, FLARE, marks);
    const [plain, flared] = [1, 2].map((mark) => selectMarked(scratch, marks, count, mark).count);
    // A rim shows from about one spacing away.
    return {
      length: ((plain + flared) / count) * Math.sqrt(graph.tree.count),
      flared: flared / Math.max(plain + flared, 1),
    };
  } finally {
    scratch.release();
  }
}
