// Finds where the cuts of neighbouring tiles face each other. Two vertices are stitched if each is the other's nearest
// across the gap, and in a plane no two such stitches can cross.

import { boundsOf } from "../cloud/bounds.ts";
import { SiteIndex } from "../scattered/site-index.ts";
import { gatherPoints, pointAt } from "../scattered/sites.ts";
import { cross, dot, lengthOf, minus, unit, type Vector3 } from "../vector.ts";

/** The vertices on all tiles' cuts. Walking from each to its `nexts` keeps the gap on the left, seen from outside. */
export interface Cuts {
  positions: Float64Array;
  normals: Float64Array;
  widths: number[];
  /** -1 where a cut ends at a rim. */
  nexts: number[];
  /** Where each tile's vertices start, and last their count. */
  starts: number[];
}

const CANDIDATES = 6;

/** For each vertex, the one that it is stitched to, or -1. A stitch is at most `reach` times as long as the edges there. */
export function findStitches(cuts: Cuts, reach: number): Int32Array {
  const { positions, normals, widths, starts } = cuts;
  const aways = findAways(cuts);
  function mayStitch(from: number, to: number): boolean {
    const step = minus(pointAt(positions, to), pointAt(positions, from));
    const slack = 0.05 * lengthOf(step);
    return (
      lengthOf(step) < reach * Math.max(widths[from], widths[to]) &&
      dot(pointAt(normals, from), pointAt(normals, to)) > -0.3 &&
      dot(aways[from], aways[to]) < 0.3 &&
      dot(step, aways[from]) > -slack &&
      dot(step, aways[to]) < slack
    );
  }
  const nearest = new Int32Array(widths.length).fill(-1);
  const all = Uint32Array.from(widths.keys());
  for (let tile = 0; tile + 1 < starts.length; tile++) {
    const [start, end] = starts.slice(tile, tile + 2);
    const { min, max } = boundsOf(positions.subarray(3 * start, 3 * end));
    const isNear = (vertex: number, axis: number): boolean =>
      Math.max(min[axis] - positions[3 * vertex + axis], positions[3 * vertex + axis] - max[axis]) <
      reach * widths[vertex];
    const others = all.filter(
      (vertex) => (vertex < start || vertex >= end) && isNear(vertex, 0) && isNear(vertex, 1) && isNear(vertex, 2),
    );
    if (others.length === 0) continue;
    const index = new SiteIndex(gatherPoints(positions, others), 3);
    for (let vertex = start; vertex < end; vertex++) {
      const found = index.nearest(...pointAt(positions, vertex), CANDIDATES).map(({ site }) => others[site]);
      nearest[vertex] = found.find((other) => mayStitch(vertex, other)) ?? -1;
    }
  }
  const mutual = nearest.map((other, vertex) => (nearest[other] === vertex ? other : -1));
  return withoutLoners(cuts.nexts, mutual);
}

/**
 * Off the plane two stitches can cross, and would give the mesh a handle. A sound one lies beside another between the
 * same two cuts, so that a walk along one cut, over the next stitch and along the other cut comes back to it.
 */
function withoutLoners(nexts: number[], stitches: Int32Array): Int32Array {
  function across(start: number): number {
    let vertex = nexts[start];
    while (vertex >= 0 && stitches[vertex] < 0) vertex = nexts[vertex];
    return vertex < 0 ? -1 : stitches[vertex];
  }
  const isPaired = (vertex: number): boolean => across(vertex) >= 0 && across(across(vertex)) === vertex;
  return stitches.map((other, vertex) => (other >= 0 && (isPaired(vertex) || isPaired(other)) ? other : -1));
}

/** For each vertex, the direction along the surface in which the gap lies. */
function findAways({ positions, normals, nexts }: Cuts): Vector3[] {
  const befores = [...nexts.keys()];
  for (const [vertex, next] of nexts.entries()) if (next >= 0) befores[next] = vertex;
  return nexts.map((next, vertex) => {
    const along = minus(pointAt(positions, next < 0 ? vertex : next), pointAt(positions, befores[vertex]));
    return unit(cross(pointAt(normals, vertex), along));
  });
}
