// Picks an evenly spread subset of a tree's points: walk them in order, and choose each that no earlier choice covers.

import { Bytes, Integers, Optional } from "../../compute/kernels/memory";
import { squaredDistance } from "../../compute/kernels/vector";
import { LINKS } from "./neighborhoods";
import { beginSearch, nearest, neighborDistances, neighbors } from "./search";
import { Tree } from "./tree";

const UNSEEN: u8 = 0;
const CHOSEN: u8 = 1;
const COVERED: u8 = 2;

/** As `nearest`, from the links of a graph over the tree. */
function recall(tree: Tree, links: Integers, point: i32, size: i32): i32 {
  for (let rank = 0; rank < size; rank++) {
    const other = rank === 0 ? point : links[LINKS * point + rank - 1];
    neighbors[rank] = other;
    neighborDistances[rank] = squaredDistance(tree.points[other], tree.points[point]);
  }
  return size;
}

/**
 * A choice covers its `sizes[point >> sizeShift]` nearest points, itself included, less any that lie much further
 * off than the rest. A point that would cover one outside the range is left for a last pass over all points.
 */
export function coverPoints(
  start: i32,
  end: i32,
  tree: Tree,
  sizes: Bytes,
  sizeShift: i32,
  links: Optional<Integers>,
  marks: Bytes,
): void {
  beginSearch(tree);
  for (let point = start; point < end; point++) {
    if (marks[point] !== UNSEEN) continue;
    const size: i32 = sizes[point >> sizeShift];
    let count =
      size <= 1
        ? 0
        : links.exists && size <= LINKS + 1
          ? recall(tree, links, point, size)
          : nearest(tree.points[point], size);
    while (count > 2 && neighborDistances[count - 1] > 6 * neighborDistances[count >> 1]) count--;
    let isInside = true;
    for (let rank = 0; rank < count; rank++) isInside = isInside && u32(neighbors[rank] - start) < u32(end - start);
    if (!isInside) continue;
    for (let rank = 0; rank < count; rank++) {
      const neighbor = neighbors[rank];
      marks[neighbor] = select<u8>(CHOSEN, COVERED, marks[neighbor] === CHOSEN);
    }
    marks[point] = CHOSEN;
  }
}
