import type { Graph } from "../compute/generated.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { LINKS } from "../spatial/graph.ts";
import { lengthOf, minus, vectorAt } from "../vector.ts";

const PROBES = 200;
/** The eighth neighbour is twice as far as the second on a surface, and four times on a line. */
const LINES = 2.9;
/** Seeds that are spread evenly over lines stay below this. */
export const TRACES_OF_LINES = 2.35;

/** Whether the points lie along lines, such as slices, that are several times as far apart as they are. */
export function liesOnLines({ tree, links }: Graph, leastStretch = LINES): boolean {
  if (!links) return false;
  const [points, linked] = [tree.points.view, links.view];
  const stretches = Float32Array.from(spreadIndices(tree.count, PROBES), (point) => {
    const distances = Float32Array.from(linked.subarray(LINKS * point, LINKS * (point + 1)), (other) =>
      lengthOf(minus(vectorAt(points, other), vectorAt(points, point))),
    ).sort();
    return distances[7] / distances[1];
  });
  return quantile(stretches, 0.5) > leastStretch;
}
