import type { Graph, Patches, Tree, Winding } from "../compute/generated.ts";
import type { Scope } from "../compute/scope.ts";
import { Bytes, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, MEDIUM } from "../compute/workspace.ts";
import { describeTree, pickVectors, selectMarked } from "../spatial/tree.ts";

/** Room for a patch of `size` samples round each centre. `measurePatches` fills it. */
export function allocatePatches(
  scope: Scope,
  { tree: samples, normals }: Pick<Graph, "tree" | "normals">,
  centres: Tree,
  balls: Vectors,
  most: number,
): Patches {
  const size = Math.min(most, samples.count);
  const members = scope.allocate(Integers, size * centres.count);
  const [ballNormals, leanings] = [0, 1].map(() => scope.allocate(Vectors, centres.count));
  return scope.record("Patches", {
    samples,
    normals,
    centres,
    size,
    members,
    balls,
    ballNormals,
    leanings,
    isUneven: null,
  });
}

/** The patches round some of a graph's points. */
export async function measurePatches(
  work: Workspace,
  graph: Graph,
  chosen: Uint32Array,
  size: number,
): Promise<Patches> {
  const centres = describeTree(work, await pickVectors(work, graph.tree.points, work.copy(Integers, chosen)));
  const patches = allocatePatches(work, graph, centres, work.allocate(Vectors, chosen.length), size);
  await work.each("measurePatches", chosen.length, 4 * HEAVY, patches);
  return patches;
}

/** Past a wall that ends square the winding number is 0.25 from a half, and past a lip further. */
const FLARE = 0.33;
const RIM_PATCH = 24;

export interface Rims {
  /** Over the square root of the surface's area. */
  length: number;
  /** The share that turns outward, away from any lid that could close it. */
  flared: number;
}

/** Measures a surface's rims from an even sample of its points. */
export function measureRims(outer: Workspace, winding: Winding, sample: Uint32Array, outside: number): Promise<Rims> {
  return outer.scoped(async (work) => {
    const { graph } = winding;
    const count = sample.length;
    const patches = await measurePatches(work, graph, sample, RIM_PATCH);
    const marks = work.allocate(Bytes, count);
    await work.each("markRims", count, MEDIUM, patches, winding, outside, FLARE, marks);
    const [plain, flared] = [1, 2].map((mark) => selectMarked(work, marks, mark).count);
    // A rim shows from about one spacing away.
    return {
      length: ((plain + flared) / count) * Math.sqrt(graph.tree.count),
      flared: flared / Math.max(plain + flared, 1),
    };
  });
}
