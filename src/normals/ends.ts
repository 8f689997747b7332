import type { Graph } from "../compute/generated.ts";
import { Bytes } from "../compute/span.ts";
import { MEDIUM, type Workspace } from "../compute/workspace.ts";
import { LINKS } from "../spatial/graph.ts";
import { groupBalls } from "../spatial/groups.ts";
import { copyPoints, selectMarked, subtree } from "../spatial/tree.ts";
import type { Vector3 } from "../vector.ts";
import { meanOf, minus, unit, vectorAt } from "../vector.ts";

/** A sample at which the surface ends. */
export interface End {
  place: Vector3;
  normal: Vector3;
  /** Along the surface, the way in which it would go on. */
  onward: Vector3;
  reach: number;
}

/** Fewer ends than this surround only a chance gap between points. */
const FEWEST_ENDS = 8;
/** Among more samples than this, only some are probed, and the rims that they find are followed. */
const PROBES = 200_000;
const WIDEST_STRIDE = 8;

/** The rims of an oriented surface, the longest first. */
export function traceRims(outer: Workspace, graph: Graph): Promise<End[][]> {
  return outer.scoped(async (work) => {
    const marks = work.allocate(Bytes, graph.tree.count);
    const stride = Math.min(Math.ceil(marks.length / PROBES), WIDEST_STRIDE);
    await work.each("markEnds", marks.length, MEDIUM, graph, stride, marks);
    if (stride > 1) {
      const { list, count } = selectMarked(work, marks, 1);
      work.kernels.followEnds(graph, marks, list, count);
    }
    const marked = selectMarked(work, marks, 1);
    if (marked.count < FEWEST_ENDS) return [];
    const tree = await subtree(work, graph.tree, marked);
    const balls = copyPoints(work, tree.points);
    const [lanes, normals, reaches] = [balls.view, graph.normals.view, graph.reaches.view];
    const [points, links] = [graph.tree.points.view, graph.links?.view ?? new Int32Array()];
    const order = tree.order.view;
    for (let index = 0; index < order.length; index++) lanes[4 * index + 3] = reaches[order[index]];
    const endAt = (index: number): End => {
      const sample = order[index];
      const place = vectorAt(points, sample);
      const behind = Array.from(links.subarray(LINKS * sample, LINKS * (sample + 1)), (other) =>
        vectorAt(points, other),
      );
      const onward = unit(minus(place, meanOf(behind)));
      return { place, normal: vectorAt(normals, sample), onward, reach: reaches[sample] };
    };
    return (await groupBalls(work, tree, balls))
      .filter((group) => group.length >= FEWEST_ENDS)
      .sort((a, b) => b.length - a.length)
      .map((group) => group.map(endAt));
  });
}
