import { Bytes, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { MEDIUM } from "../compute/workspace.ts";
import type { Oriented } from "../normals/orient.ts";
import { groupBalls } from "../spatial/groups.ts";
import { buildBallTree, pickVectors, selectMarked, subtree } from "../spatial/tree.ts";
import type { Cover, Recipe } from "./cover.ts";
import { centresOf, describeCover } from "./cover.ts";
import { encloseRims, levelBefore } from "./rims.ts";

const HOLE: Recipe = { size: 128, pairs: 60, offset: 0.03, fade: 0.05 };

/** Adds, between the levels, a ball for each hole. */
export async function withHoles(work: Workspace, covers: Cover[], { winding, outside }: Oriented): Promise<Cover[]> {
  const [finest] = covers;
  const centres = centresOf(finest);
  const marks = work.allocate(Bytes, finest.balls.count);
  await work.each("markRims", marks.length, MEDIUM, finest.fitting.patches, winding, outside, Infinity, marks);
  const marked = selectMarked(work, marks, 1);
  if (marked.count === 0 || covers.length === 1) return covers;
  const rims = await subtree(work, centres.tree, marked);
  const rimBalls = await pickVectors(work, finest.balls.points, rims.order);
  const holes = encloseRims(await groupBalls(work, rims, rimBalls), rimBalls.view);

  const levels: Cover[] = [];
  for (const [level, cover] of covers.entries()) {
    levels.push(cover);
    const here = holes.filter((hole) => Math.min(levelBefore(hole), covers.length - 2) === level);
    if (here.length === 0) continue;
    const balls = await buildBallTree(
      work,
      work.copy(
        Vectors,
        here.flatMap(({ ball }) => ball),
      ),
    );
    const spanning = describeCover(work, centres, balls, balls, HOLE);
    await work.each("chooseAroundHoles", balls.count, 1, spanning.fitting.patches, rims);
    levels.push({ ...spanning, isOwnGuide: true });
  }
  return levels;
}
