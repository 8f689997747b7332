import { Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { MEDIUM } from "../compute/workspace.ts";
import { indexPositions } from "../spatial/tree.ts";
import type { Oriented } from "./orient.ts";

/** Gives every point of a cloud, in its own order, the normal of the nearest sample. */
export async function spreadNormals(
  work: Workspace,
  { graph, frame }: Oriented,
  positions: Float64Array,
): Promise<Float32Array> {
  const cloud = await indexPositions(work, frame, positions);
  const { count } = cloud;
  const found = work.allocate(Integers, count);
  await work.toward(1).each("findNearest", count, MEDIUM, graph.tree, cloud.points, 1, found);
  const [nearest, order, source] = [found.view, cloud.order.view, graph.normals.view];
  const normals = new Float32Array(3 * count);
  for (let point = 0; point < count; point++) {
    for (let axis = 0; axis < 3; axis++) normals[3 * order[point] + axis] = source[4 * nearest[point] + axis];
  }
  return normals;
}
