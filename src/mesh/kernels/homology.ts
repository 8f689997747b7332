// Tells the loops on a closed mesh that go round a handle from those that do not, by the tree and cotree of Eppstein
// (2003). Each edge gets a label, such that the labels along a loop cancel exactly if it cuts the surface in two.
// Corner c also names the half-edge from its vertex to that of the triangle's next corner.

import { Bytes, Integers } from "../../compute/kernels/memory";
import { rootOf, startSets } from "../../compute/kernels/sets";
import { Mesh } from "./mesh";

@unmanaged
export class Homology {
  mesh: Mesh;
  /** For each half-edge, the one that runs against it, and its label. */
  twins: Integers;
  labels: Integers;
  /** For each vertex, one of its corners. */
  corners: Integers;
}

export function nextCorner(corner: i32): i32 {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

export function previousCorner(corner: i32): i32 {
  return corner % 3 === 0 ? corner + 2 : corner - 1;
}

/** Chains each vertex's corners through `labels`, for `findTwins`. */
export function chainCorners(homology: Homology): void {
  const mesh = homology.mesh;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) homology.corners[vertex] = -1;
  for (let corner = 0; corner < 3 * mesh.triangleCount; corner++) {
    homology.labels[corner] = homology.corners[mesh.triangles[corner]];
    homology.corners[mesh.triangles[corner]] = corner;
  }
}

export function findTwins(start: i32, end: i32, homology: Homology): void {
  const triangles = homology.mesh.triangles;
  for (let corner = 3 * start; corner < 3 * end; corner++) {
    let twin = homology.corners[triangles[nextCorner(corner)]];
    while (triangles[nextCorner(twin)] !== triangles[corner]) twin = homology.labels[twin];
    homology.twins[corner] = twin;
  }
}

/** `sets` has a word a vertex and `queue` a word a triangle; `inCotree`, a byte a half-edge, must be zeroed. */
export function labelEdges(homology: Homology, sets: Integers, queue: Integers, inCotree: Bytes): void {
  const mesh = homology.mesh;
  const twins = homology.twins;
  const labels = homology.labels;
  const count = 3 * mesh.triangleCount;
  labels.clear(count);
  // The cotree joins all triangles. The queue holds the half-edge by which each was entered.
  let queued = 0;
  for (let root = 0, taken = 0; root < count; root += 3) {
    if (inCotree[root] | inCotree[root + 1] | inCotree[root + 2]) continue;
    for (let entry = root; ; entry = queue[taken++]) {
      for (let side = 0, edge = entry; side < 3; side++, edge = nextCorner(edge)) {
        const first = twins[edge] - (twins[edge] % 3);
        if (inCotree[first] | inCotree[first + 1] | inCotree[first + 2]) continue;
        inCotree[edge] = inCotree[twins[edge]] = 1;
        queue[queued++] = twins[edge];
      }
      if (taken === queued) break;
    }
  }
  // The tree joins all vertices by the other edges. Each edge that is left over stands for one loop round a handle.
  startSets(0, mesh.vertexCount, sets);
  let random: u32 = 0x9e3779b9;
  for (let edge = 0; edge < count; edge++) {
    if (inCotree[edge] || twins[edge] < edge) continue;
    const tail = rootOf(sets, mesh.triangles[edge]);
    const head = rootOf(sets, mesh.triangles[twins[edge]]);
    sets[max(tail, head)] = min(tail, head);
    if (tail !== head) continue;
    random = (random ^ (random >> 15)) * 0x2c1b3c6d + 1;
    labels[edge] = labels[twins[edge]] = random;
  }
  // Leaves first, each triangle's labels are made to cancel.
  while (queued > 0) {
    const entry = queue[--queued];
    labels[entry] = labels[twins[entry]] = labels[nextCorner(entry)] ^ labels[previousCorner(entry)];
  }
}
