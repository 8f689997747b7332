import type { Cloud } from "../../src/cloud/cloud.ts";
import type { Graph } from "./graph.ts";
import type { HeapMesh } from "./heap-mesh.ts";
import { freeTree, indexPositions, type Tree } from "./tree.ts";
import { MEDIUM, type Workspace } from "./workspace.ts";

export interface VertexMeasures {
  /** How far each vertex stands out from the nearest point, along its normal. */
  deviation: Float32Array;
  /** From 1 among the points to 0 where the surface was filled in. */
  support: Float32Array;
}

export async function paintMesh(
  work: Workspace,
  mesh: HeapMesh,
  positions: Float64Array,
  colors: Uint8Array,
): Promise<Uint8Array> {
  const tree = await indexPositions(work, mesh.frame, positions);
  const [source, painted] = [work.copyOf(colors), work.allocate(3 * mesh.vertexCount)];
  await work.each("paintVertices", mesh.vertexCount, MEDIUM, mesh.record, tree.record, source, painted);
  freeTree(work, tree);
  return work.view(Uint8Array, painted, 3 * mesh.vertexCount).slice();
}

export async function compareWithCloud(work: Workspace, mesh: HeapMesh, cloud: Cloud): Promise<VertexMeasures> {
  const tree = await indexPositions(work, mesh.frame, cloud.positions);
  const count = mesh.vertexCount;
  const [deviations, supports] = [work.allocate(4 * count), work.allocate(4 * count)];
  await work.toward(1).each("compareVertices", count, MEDIUM, mesh.record, tree.record, deviations, supports);
  return {
    deviation: work.floats(deviations, count).map((deviation) => deviation * mesh.frame.scale),
    support: work.floats(supports, count).slice(),
  };
}

/** Gives every point of a cloud, in its own order, the normal of the nearest point of the graph. */
export async function spreadNormals(work: Workspace, graph: Graph, cloud: Tree): Promise<Float32Array> {
  const address = work.allocate(4 * cloud.count);
  await work.toward(1).each("findNearest", cloud.count, MEDIUM, graph.tree.record, cloud.points, 1, address);
  const [nearest, order] = [work.integers(address, cloud.count), work.integers(cloud.order, cloud.count)];
  const source = work.floats(graph.normals, 4 * graph.tree.count);
  const normals = new Float32Array(3 * cloud.count);
  for (let point = 0; point < cloud.count; point++) {
    for (let axis = 0; axis < 3; axis++) normals[3 * order[point] + axis] = source[4 * nearest[point] + axis];
  }
  return normals;
}
