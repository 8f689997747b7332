import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { counted, grouped } from "../wording.ts";

/**
 * A new mesh of at most `budget` triangles or, given a `deviation` in the cloud's units, of as few as stay that close to
 * the mesh in both directions. A budget that is too small for the topology, or for the deviation, is refused.
 */
export async function simplifyMesh(
  outer: Workspace,
  mesh: HeapMesh,
  budget: number,
  deviation?: number,
): Promise<HeapMesh> {
  const { decimate } = await import("./decimate.ts");
  const light = await outer.scoped((work) =>
    deviation === undefined ? decimate(work, mesh, budget) : decimate(work, mesh, 0, deviation / mesh.frame.scale),
  );
  if (light.triangleCount <= budget) return light;
  const aim = deviation === undefined ? "keep its parts, handles and holes" : `stay within ${deviation} of its shape`;
  throw new InputError(
    `The mesh cannot ${aim} with ${counted(budget, "triangle")}. Ask for ${grouped(light.triangleCount)} or more.`,
  );
}
