import type { Wall } from "../../compute/generated.ts";
import { Integers, Vectors } from "../../compute/span.ts";
import type { Workspace } from "../../compute/workspace.ts";
import type { HeapMesh } from "../../mesh/heap-mesh.ts";
import { angleWeightedNormals } from "../../mesh/vertex-normals.ts";
import { allocatePoints, buildTree, pickVectors } from "../../spatial/tree.ts";
import { indexTriangles } from "../triangle-tree.ts";
import { viewOf } from "../views.ts";
import { type RimSample, rimLoops, sampleRims } from "./rims.ts";

/** Lengths are in the frame's units. */
export interface WallPlan {
  thickness: number;
  cell: number;
  opposites: Int32Array;
  isOpen: boolean;
  /** About how much surface one side of the wall has. */
  area: number;
}

/** What the kernels need to tell the wall behind a mesh from the air. */
export async function describeWall(work: Workspace, mesh: HeapMesh, plan: WallPlan): Promise<Wall> {
  const { opposites, thickness, cell } = plan;
  const view = viewOf(mesh);
  const normals = angleWeightedNormals(view.positions, view.triangles);
  const loops = rimLoops(view.triangles, opposites);
  const facings = work.zeroed(Vectors, mesh.vertexCount);
  const lanes = facings.view;
  for (let at = 0; at < normals.length; at++) lanes[at + Math.floor(at / 3)] = normals[at];
  for (const vertex of loops.flat()) lanes[4 * vertex + 3] = 1;
  const index = await indexTriangles(work, mesh);
  const common = { index, thickness, opposites: work.copy(Integers, opposites), facings, ripple: 2 * cell };
  if (!plan.isOpen) return work.record("Wall", { ...common, rim: null, rimNormals: null, rimOutwards: null });

  const samples = sampleRims({ ...view, normals }, loops, cell, thickness);
  const vectorsOf = (name: keyof RimSample): Vectors => {
    const vectors = allocatePoints(work, samples.length);
    vectors.view.set(samples.flatMap((sample) => [...sample[name], 0]));
    return vectors;
  };
  const rim = await buildTree(work, vectorsOf("place"));
  const rimNormals = await pickVectors(work, vectorsOf("normal"), rim.order);
  return work.record("Wall", {
    ...common,
    rim,
    rimNormals,
    rimOutwards: await pickVectors(work, vectorsOf("outward"), rim.order),
  });
}
