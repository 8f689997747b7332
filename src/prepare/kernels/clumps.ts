// Floaters: small clumps of points that stand apart from the rest, and are no sheet.

import { Bytes, Integers } from "../../compute/kernels/memory";
import { join, rootOf } from "../../compute/kernels/sets";
import { spareOf } from "../../compute/kernels/vector";
import { Graph, isMutual, KEPT, LINKS, STRAY } from "../../spatial/kernels/neighborhoods";
import { fitPlane, narrowVariance, normalVariance } from "../../spatial/kernels/plane";
import { beginSearch, found, gather } from "../../spatial/kernels/search";

/** Joins points that are among each other's nearest. */
export function joinMutual(start: i32, end: i32, graph: Graph, verdicts: Bytes, sets: Integers): void {
  for (let point = start; point < end; point++) {
    if (verdicts[point] !== KEPT) continue;
    for (let link = 0; link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      if (i32(other <= point) | i32(sets[other] === sets[point])) continue;
      if (verdicts[other] === KEPT && isMutual(graph, point, other)) join(sets, point, other);
    }
  }
}

export function countSets(count: i32, sets: Integers, sizes: Integers): void {
  for (let point = 0; point < count; point++) sizes[rootOf(sets, point)] += 1;
}

/** Each point of a small set votes on whether it lies on a sheet, from close by or from further off. */
export function voteOnClumps(
  start: i32,
  end: i32,
  graph: Graph,
  sets: Integers,
  sizes: Integers,
  most: i32,
  votes: Integers,
): void {
  beginSearch(graph.tree);
  for (let point = start; point < end; point++) {
    const root = rootOf(sets, point);
    if (sizes[root] > most || sizes[root] < LINKS) continue;
    let isSheet = spareOf(graph.normals[point]) < 0.2;
    if (!isSheet) {
      const size = min(sizes[root], 40);
      fitPlane(graph.tree.points, found, gather(graph.tree.points[point], size, size + 4));
      isSheet = normalVariance < 0.15 * narrowVariance;
    }
    atomic.add<i32>(votes.address(root), isSheet ? 1 : -1);
  }
}

/** Marks the sets that were voted down, and the stragglers whose nearest neighbours are in them. */
export function markClumps(
  start: i32,
  end: i32,
  graph: Graph,
  sets: Integers,
  sizes: Integers,
  votes: Integers,
  verdicts: Bytes,
): void {
  for (let point = start; point < end; point++) {
    const root = rootOf(sets, point);
    const judged = sizes[root] < LINKS ? rootOf(sets, graph.links[point * LINKS + LINKS / 2]) : root;
    if (votes[judged] < 0) verdicts[point] = STRAY;
  }
}
