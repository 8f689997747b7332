import type { Tree } from "../compute/generated.ts";
import { Integers, type Vectors } from "../compute/span.ts";
import { MEDIUM, type Workspace } from "../compute/workspace.ts";

const LINKS = 8;
/** Balls are joined up to this many times the sum of their radii apart. */
const SLACK = 1.5;

/** Gathers a tree's points into chains of near neighbours. `balls` holds them again, with their radii. */
export function groupBalls(outer: Workspace, tree: Tree, balls: Vectors): Promise<number[][]> {
  return outer.scoped(async (work) => {
    const nearest = work.allocate(Integers, LINKS * tree.count);
    await work.each("findNearest", tree.count, MEDIUM, tree, tree.points, LINKS, nearest);
    const lanes = balls.view;
    const groups = Array.from({ length: tree.count }, (_, ball) => [ball]);
    const others = nearest.view;
    for (let at = 0; at < others.length; at++) {
      const other = others[at];
      const ball = Math.floor(at / LINKS);
      if (other < 0 || groups[ball] === groups[other]) continue;
      const apart = Math.hypot(
        lanes[4 * ball] - lanes[4 * other],
        lanes[4 * ball + 1] - lanes[4 * other + 1],
        lanes[4 * ball + 2] - lanes[4 * other + 2],
      );
      if (apart > SLACK * (lanes[4 * ball + 3] + lanes[4 * other + 3])) continue;
      const [larger, smaller] = [groups[ball], groups[other]].sort((a, b) => b.length - a.length);
      for (const member of smaller) {
        larger.push(member);
        groups[member] = larger;
      }
    }
    return [...new Set(groups)];
  });
}
