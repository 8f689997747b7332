import type { Graph } from "../compute/generated.ts";
import { Bytes, Floats, Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT } from "../compute/workspace.ts";
import type { Field } from "../implicit/field.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { labelParts, SPARE_ROOM } from "../mesh/heap-mesh.ts";
import { smoothVertices } from "../mesh/relax.ts";

/** A handle with less girth than this, in reaches, is about one spacing wide: no points could have shown it. */
const NARROWEST_GIRTH = 2.2;
const MOST_ROUNDS = 4;
/** The search runs on one thread, so a larger mesh is left as it is. */
const MOST_TRIANGLES = 1_500_000;

/** Removes from a closed mesh the pinholes and threads that doubtful points leave in thin or crowded places, and counts them. */
export async function removeTunnels(work: Workspace, { samples }: Field, mesh: HeapMesh): Promise<number> {
  mesh.parts ??= (await labelParts(work, mesh)).parts;
  const { parts, triangleCount } = mesh;
  const hasHandles = (): boolean => mesh.vertexCount - mesh.triangleCount / 2 < 2 * parts;
  let tunnels = 0;
  for (let round = 0; round < MOST_ROUNDS && mesh.triangleCount <= MOST_TRIANGLES && hasHandles(); round++) {
    const room = SPARE_ROOM - (mesh.triangleCount - triangleCount);
    const cuts = await work.scoped((inner) => cutTunnels(inner, samples, mesh, room));
    if (cuts === 0) break;
    tunnels += cuts;
  }
  return tunnels;
}

async function cutTunnels(work: Workspace, samples: Graph, mesh: HeapMesh, room: number): Promise<number> {
  const { vertexCount, triangleCount } = mesh;
  const [twins, labels] = [0, 1].map(() => work.allocate(Integers, 3 * triangleCount));
  const [corners, sets] = [0, 1].map(() => work.allocate(Integers, vertexCount, SPARE_ROOM));
  const homology = work.record("Homology", { mesh, twins, labels, corners });
  work.kernels.chainCorners(homology);
  await work.each("findTwins", triangleCount, LIGHT, homology);
  work.kernels.labelEdges(
    homology,
    sets,
    work.allocate(Integers, triangleCount),
    work.zeroed(Bytes, 3 * triangleCount),
  );
  const keys = work.allocate(Floats, vertexCount, SPARE_ROOM);
  keys.view.fill(1);
  const cuts = work.kernels.cutTunnels(homology, samples.tree, samples.reaches, NARROWEST_GIRTH, room, keys);
  if (cuts > 0) smoothVertices(work, mesh, keys, 1);
  return cuts;
}
