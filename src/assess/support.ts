import { Floats, Vectors } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import type { Place } from "../places.ts";
import { buildGraph, LINKS } from "../spatial/graph.ts";
import { indexPositions } from "../spatial/tree.ts";

/** The points are thinned to about this many, and the mesh is probed at this many places. */
export const SUPPORT_POINTS = 30_000;
const PROBES = 6000;
/** Among random points, one place in twenty thousand is further than a reach from them all. */
const FILLED_REACHES = 1;
/** Points on scan lines have a short reach, and stand behind the surface as far as the next line. */
const FILLED_SPACINGS = 1.3;

export interface Support {
  /** The share of the mesh's area that no point stands behind. */
  filled: number;
  /** An even sample of those places, each with its distance from the points as its radius. */
  gaps: Place[];
  /** The share of the area that each of them stands for. */
  share: number;
}

/** Holds a mesh of a known area against a sample of the points. `offset` is how far it is meant to be from them. */
export function measureSupport(
  outer: Workspace,
  mesh: HeapMesh,
  area: number,
  positions: Float64Array,
  { offset, spacing }: { offset: number; spacing: number },
): Promise<Support> {
  return outer.scoped(async (work) => {
    const { origin, scale } = mesh.frame;
    const [places, reached] = [work.allocate(Vectors, PROBES), work.allocate(Floats, PROBES)];
    const count = work.kernels.scatterOverMesh(mesh, area / scale ** 2, PROBES, places);
    if (count === 0 || positions.length <= 3 * (LINKS + 1)) return { filled: 0, gaps: [], share: 0 };
    const graph = await buildGraph(work, await indexPositions(work, mesh.frame, positions));
    await work.each("measureGaps", count, 4 * HEAVY, graph, places, reached);
    const [found, reaches] = [places.view, reached.view];
    const gaps: Place[] = [];
    for (let probe = 0; probe < count; probe++) {
      const gap = found[4 * probe + 3] - Math.abs(offset) / scale;
      if (gap <= Math.max(FILLED_REACHES * reaches[probe], (FILLED_SPACINGS * spacing) / scale)) continue;
      const [x, y, z] = origin.map((value, axis) => value + scale * found[4 * probe + axis]);
      gaps.push([x, y, z, scale * gap]);
    }
    return { filled: gaps.length / count, gaps, share: 1 / count };
  });
}
