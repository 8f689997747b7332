import { Bytes } from "../../compute/kernels/memory";
import { squaredDistance } from "../../compute/kernels/vector";
import { DUPLICATE, Graph, LINKS } from "../../spatial/kernels/neighborhoods";

/** Marks each point that has an earlier one within a twentieth of its reach. */
export function markNearDuplicates(start: i32, end: i32, graph: Graph, verdicts: Bytes): void {
  const points = graph.tree.points;
  for (let point = start; point < end; point++) {
    const limit = (graph.reaches[point] * graph.reaches[point]) / 400;
    for (let link = 0; link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      if (squaredDistance(points[point], points[other]) >= limit) break;
      if (other < point) verdicts[point] = DUPLICATE;
    }
  }
}
