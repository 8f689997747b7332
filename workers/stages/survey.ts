import type { Survey } from "../../src/normals/noise-plan.ts";
import { allocatePoints, buildTree, freeTree, type Tree } from "./tree.ts";
import type { Workspace } from "./workspace.ts";

const MOST_PROBES = 2048;

export async function surveyPoints(work: Workspace, tree: Tree): Promise<Survey> {
  const shift = Math.max(Math.ceil(Math.log2(tree.count / MOST_PROBES)), tree.count > 32768 ? 7 : 5);
  const count = Math.ceil(tree.count / 2 ** shift);
  const ladders = work.allocate(count * work.kernels.ladderBytes());
  const places = allocatePoints(work, count);
  await work.each("climbLadders", count, 32, tree.record, shift, ladders, places);
  const probes = await buildTree(work, places, count);
  const judged = work.allocate(16 * count);
  await work.each("judgeRegions", count, 64, tree.record, probes.record, ladders, judged);
  const regions = work.floats(judged, 4 * count).slice();
  freeTree(work, probes);
  work.free(ladders, judged);
  return { shift, points: tree.count, regions };
}
