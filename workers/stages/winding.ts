import type { Address } from "../../src/simd/heap.ts";
import { type Graph, SPACING_PER_REACH } from "./graph.ts";
import { HEAVY, type Workspace } from "./workspace.ts";

export const DIPOLE_BYTES = 28;
const DEEPEST = 11;

/** The cloud's normals, summed into few enough dipoles that the winding number can take them all. */
export interface Dipoles {
  address: Address;
  count: number;
}

export async function sumDipoles(work: Workspace, graph: Graph): Promise<Dipoles> {
  const depth = Math.min(Math.max(Math.floor(Math.log2(graph.tree.count / 2)), 2), DEEPEST);
  const count = 2 ** depth;
  const address = work.allocate(DIPOLE_BYTES * count);
  await work.each("sumDipoles", count, HEAVY, graph.record, graph.normals, depth, address);
  return { address, count };
}

/** The winding number at some of the graph's points, each moved along its normal by `lift` dipole spacings. */
export async function windingAt(
  work: Workspace,
  graph: Graph,
  dipoles: Dipoles,
  sample: ArrayLike<number>,
  lift: number,
): Promise<Float32Array> {
  const { count } = graph.tree;
  const address = work.allocate(16 * sample.length);
  const places = work.floats(address, 4 * sample.length);
  const [points, normals] = [graph.tree.points, graph.normals].map((vectors) => work.floats(vectors, 4 * count));
  const reaches = work.floats(graph.reaches, count);
  const heightPerReach = lift * SPACING_PER_REACH * Math.sqrt(count / dipoles.count);
  for (let index = 0; index < sample.length; index++) {
    const point = sample[index];
    for (let axis = 0; axis < 3; axis++) {
      places[4 * index + axis] = points[4 * point + axis] + heightPerReach * reaches[point] * normals[4 * point + axis];
    }
  }
  await work.each("sampleWinding", sample.length, HEAVY, dipoles.address, dipoles.count, address);
  const windings = Float32Array.from(sample, (_, index) => places[4 * index + 3]);
  work.free(address);
  return windings;
}
