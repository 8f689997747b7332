import type { Field } from "./field.ts";
import { type HeapMesh, SPARE_ROOM } from "./heap-mesh.ts";
import { labelParts } from "./measure.ts";
import { smoothVertices } from "./relax.ts";
import { LIGHT, type Workspace } from "./workspace.ts";

/** A handle with less girth than this, in reaches, is about one spacing wide: no points could have shown it. */
const NARROWEST_GIRTH = 2.2;
const MOST_ROUNDS = 4;
/** The search runs on one thread, so a larger mesh is left as it is. */
const MOST_TRIANGLES = 1_500_000;

/** Removes from a closed mesh the pinholes and threads that doubtful points leave in thin or crowded places. */
export async function removeTunnels(
  work: Workspace,
  field: Field,
  given: HeapMesh,
): Promise<{ mesh: HeapMesh; tunnels: number }> {
  const parts = given.parts ?? (await labelParts(work, given)).parts;
  let [mesh, tunnels] = [{ ...given, parts }, 0];
  const hasHandles = (): boolean => mesh.vertexCount - mesh.triangleCount / 2 < 2 * parts;
  for (let round = 0; round < MOST_ROUNDS && mesh.triangleCount <= MOST_TRIANGLES && hasHandles(); round++) {
    const { vertexCount, triangleCount } = mesh;
    const [twins, labels, queue] = [12, 12, 4].map((bytes) => work.allocate(bytes * triangleCount));
    const [corners, keys] = [0, 1].map(() => work.allocate(4 * (vertexCount + SPARE_ROOM)));
    const inCotree = work.zeroed(3 * triangleCount);
    const homology = work.record(mesh.record, twins, labels, corners);
    work.kernels.chainCorners(homology);
    await work.each("findTwins", triangleCount, LIGHT, homology);
    work.kernels.labelEdges(homology, keys, queue, inCotree);
    work.floats(keys, vertexCount).fill(1);
    const room = SPARE_ROOM - (triangleCount - given.triangleCount);
    const cuts = work.kernels.cutTunnels(homology, field.points.record, field.reaches, NARROWEST_GIRTH, room, keys);
    const counts = work.integers(mesh.record, 2);
    mesh = { ...mesh, vertexCount: counts[0], triangleCount: counts[1] };
    if (cuts > 0) smoothVertices(work, mesh, keys, 1);
    work.free(twins, labels, queue, corners, keys, inCotree, homology);
    if (cuts === 0) break;
    tunnels += cuts;
  }
  return { mesh, tunnels };
}
