import { Bytes } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { MEDIUM } from "../compute/workspace.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { indexPositions } from "../spatial/tree.ts";

/** A colour for each vertex, from the nearest points. */
export function paintMesh(
  outer: Workspace,
  mesh: HeapMesh,
  positions: Float64Array,
  colors: Uint8Array,
): Promise<Uint8Array> {
  return outer.scoped(async (work) => {
    const tree = await indexPositions(work, mesh.frame, positions);
    const [source, painted] = [work.copy(Bytes, colors), work.allocate(Bytes, 3 * mesh.vertexCount)];
    await work.each("paintVertices", mesh.vertexCount, MEDIUM, mesh, tree, source, painted);
    return painted.view.slice();
  });
}
