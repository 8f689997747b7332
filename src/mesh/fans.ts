import type { Fans, Kernels, Mesh as MeshRecord } from "../compute/generated.ts";
import type { AfterRange } from "../compute/pool.ts";
import { Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";

const MOST_REGIONS = 16;
const SMALLEST_REGION = 4096;

export function buildFans(work: Workspace, mesh: MeshRecord): Fans {
  const [heads, links] = [mesh.vertexCount, 3 * mesh.triangleCount].map((count) => work.allocate(Integers, count));
  const fans = work.record("Fans", { mesh, heads, links });
  work.kernels.linkFans(fans, null);
  return fans;
}

/** How many consecutive vertices make a region, in which one thread may collapse edges. */
export function regionSize({ vertexCount }: MeshRecord): number {
  return Math.max(Math.ceil(vertexCount / MOST_REGIONS), SMALLEST_REGION);
}

/** Runs a kernel that collapses edges on all regions at once, and then on the whole, for the vertices on their borders. */
export async function sweepRegions<Name extends keyof Kernels>(
  work: Workspace,
  mesh: MeshRecord,
  name: Name,
  ...rest: AfterRange<Name>
): Promise<void> {
  await work.each(name, mesh.vertexCount, regionSize(mesh), ...rest);
  if (regionSize(mesh) < mesh.vertexCount) await work.each(name, mesh.vertexCount, mesh.vertexCount, ...rest);
}
