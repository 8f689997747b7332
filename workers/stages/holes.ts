import { groupRims, levelBefore } from "../../src/implicit/holes.ts";
import { type Cover, describeCover } from "./cover.ts";
import type { Orientation } from "./orient.ts";
import { buildBallTree, pickVectors, selectMarked, subtree } from "./tree.ts";
import { MEDIUM, type Workspace } from "./workspace.ts";

const HOLE = () => ({ size: 128, pairs: 60, offset: 0.03, fade: 0.05 });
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
  await work.each("markRims", finest.balls.count, MEDIUM, finest.fitting, winding.record, outside, marks);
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
    const spanning = describeCover(work, finest.centres, balls, balls, HOLE(), true);
    work.view(Uint8Array, spanning.isGuarded, balls.count).fill(0);
    await work.each("chooseAroundHoles", balls.count, 1, spanning.fitting, rims.record);
    levels.push(spanning);
  }
  return levels;
}
