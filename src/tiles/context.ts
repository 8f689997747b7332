// What a tile takes from the sample of the whole cloud, for the things that it cannot see from where it stands.

import type { Graph, Winding } from "../compute/generated.ts";
import { Bytes, Floats, Integers } from "../compute/span.ts";
import { MEDIUM, type Workspace } from "../compute/workspace.ts";
import { type Clusters, clusterNormals } from "../normals/cluster.ts";
import { followHints } from "../normals/facing.ts";
import { allocateWinding, sumDipoles } from "../normals/winding.ts";
import { spreadIndices } from "../sampling.ts";
import { buildTree, pickVectors } from "../spatial/tree.ts";
import type { Layout } from "./layout.ts";

/** With more of its normals against the sample's than this, a tile has joined regions that do not belong together. */
const MOST_OPPOSED = 0.005;
/** A region keeps its side unless the sample speaks against it by more than this. */
const INERTIA = 0.5;
const MOST_SURROUNDING = 250_000;

/** Turns each part of a tile to face as the sample does. Returns the share of its normals that still do not. */
export function followSample(outer: Workspace, graph: Graph, parts: Clusters, sample: Graph): Promise<number> {
  return outer.scoped(async (work) => {
    const { count, points } = graph.tree;
    const nearest = work.allocate(Integers, count);
    await work.each("findNearest", count, MEDIUM, sample.tree, points, 1, nearest);
    const hints = await pickVectors(work, sample.normals, nearest);
    const probes = spreadIndices(count, 20_000);
    const shareOpposed = (): number => {
      const [own, theirs] = [graph.normals.view, sample.normals.view];
      const sources = nearest.view;
      const agreement = (point: number): number =>
        [0, 1, 2].reduce((sum, axis) => sum + own[4 * point + axis] * theirs[4 * sources[point] + axis], 0);
      return probes.filter((point) => agreement(point) < -0.5).length / probes.length;
    };
    await followHints(work, parts, hints);
    if (shareOpposed() <= MOST_OPPOSED) return 0;
    const [lanes, normals] = [hints.view, graph.normals.view];
    for (let at = 0; at < 4 * count; at++) lanes[at] += INERTIA * normals[at];
    await followHints(work, await clusterNormals(work, graph, null), hints);
    return shareOpposed();
  });
}

/** What the rest of a solid adds to a tile's winding number, going by the sample. */
export function surround(outer: Workspace, sample: Graph, layout: Layout, tile: number): Promise<Winding | null> {
  return outer.scoped(async (work) => {
    const [places, sources] = [sample.tree.points.view, sample.tree.order.view];
    const chosen = spreadIndices(sample.tree.count, MOST_SURROUNDING);
    // The samples of a cap come from no point, so no tile has them.
    const others = chosen.filter((point) => {
      const count = layout.find(places, 4 * point);
      return sources[point] < 0 || layout.found.lastIndexOf(tile, count - 1) < 0;
    });
    if (others.length === 0) return null;
    const tree = await buildTree(work, await pickVectors(work, sample.tree.points, work.copy(Integers, others)));
    const sorted = tree.order.view.subarray(0, tree.count).map((at) => others[at]);
    const [reaches, widening] = [sample.reaches.view, Math.sqrt(sample.tree.count / chosen.length)];
    const graph = work.record("Graph", {
      tree,
      normals: await pickVectors(work, sample.normals, work.copy(Integers, sorted)),
      reaches: work.copy(
        Floats,
        new Float32Array(sorted).map((point) => widening * reaches[point]),
      ),
      verdicts: work.zeroed(Bytes, tree.count),
      links: null,
    });
    const winding = allocateWinding(work, graph);
    await sumDipoles(work, winding);
    return winding;
  });
}
