import { Floats } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { MEDIUM } from "../compute/workspace.ts";
import { uploadMesh } from "../mesh/heap-mesh.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { indexPositions } from "../spatial/tree.ts";

export interface VertexMeasures {
  /** How far each vertex stands out from the nearest point, along its normal. */
  deviation: Float32Array;
  /** From 1 among the points to 0 where the surface was filled in. */
  support: Float32Array;
}

export async function compareWithCloud(work: Workspace, given: Mesh, positions: Float64Array): Promise<VertexMeasures> {
  const mesh = await uploadMesh(work, given);
  const tree = await indexPositions(work, mesh.frame, positions);
  const [deviations, supports] = [0, 1].map(() => work.allocate(Floats, mesh.vertexCount));
  await work.toward(1).each("compareVertices", mesh.vertexCount, MEDIUM, mesh, tree, deviations, supports);
  return {
    deviation: deviations.view.map((deviation) => deviation * mesh.frame.scale),
    support: supports.view.slice(),
  };
}
