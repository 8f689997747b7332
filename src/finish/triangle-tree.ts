import type { Mesh, TriangleTree } from "../compute/generated.ts";
import { Floats } from "../compute/span.ts";
import { LIGHT, MEDIUM, type Workspace } from "../compute/workspace.ts";
import { allocatePoints, buildTree, LEAF } from "../spatial/tree.ts";

/** Prepares a mesh for searches of its closest point. */
export async function indexTriangles(work: Workspace, mesh: Mesh): Promise<TriangleTree> {
  const middles = allocatePoints(work, mesh.triangleCount);
  await work.each("findTriangleMiddles", mesh.triangleCount, LIGHT, mesh, middles);
  const tree = await buildTree(work, middles);
  const leaves = Math.ceil(tree.count / LEAF);
  const index = work.record("TriangleTree", { mesh, tree, discs: work.allocate(Floats, 7 * LEAF * leaves) });
  await work.each("fitTriangleLeaves", leaves, MEDIUM, index);
  work.kernels.fitTriangleNodes(tree, 0, leaves);
  return index;
}
