import type { Cloud } from "../src/cloud/cloud.ts";
import type { Workspace } from "../src/compute/workspace.ts";

const sampled = new WeakMap<Cloud, Cloud>();

/** The points that a surface is fitted to, coloured from and measured against. For a mesh, they lie all over its faces. */
export async function pointsOf(work: Workspace, cloud: Cloud): Promise<Cloud> {
  if (!cloud.faces?.length) return cloud;
  const { sampleMesh } = await import("../src/normals/unite.ts");
  const points = sampled.get(cloud) ?? (await work.scoped((inner) => sampleMesh(inner, cloud)));
  sampled.set(cloud, points);
  return points;
}
