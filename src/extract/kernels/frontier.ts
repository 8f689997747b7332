// The cells of the current block that the surface has reached, and the way on into other blocks.

import { Integers, reserve } from "../../compute/kernels/memory";
import { coordinatesOf, NODE_STEPS, placeOf } from "./block";
import { CELL_WORDS, Octree, requestCell } from "./octree";

/** Cells by the number of their low node. */
const queue = reserve<i32>(513);
let queued = 0;
let taken = 0;
let octree = changetype<Octree>(0);
let visited = changetype<Integers>(0);

export function beginFrontier(chosen: Octree, node: i32, asked: Integers): void {
  octree = chosen;
  visited = chosen.cells.from(2 * CELL_WORDS * node);
  queued = 0;
  taken = 0;
  for (let word = 0; word < CELL_WORDS; word++) {
    for (let bits = asked[word]; bits !== 0; bits &= bits - 1) {
      const cell = 32 * word + ctz(bits);
      enqueue(((cell & 7) << 1) | (((cell >> 3) & 7) << 6) | ((cell >> 6) << 11));
    }
  }
}

function enqueue(node: i32): void {
  const cell = ((node >> 1) & 7) | ((node >> 3) & 56) | ((node >> 5) & 448);
  const word = visited[cell >> 5];
  visited[cell >> 5] = word | (1 << cell);
  queue[queued] = node;
  queued += ~(word >> cell) & 1;
}

/** The low node of the next cell, or −1. */
export function nextCell(): i32 {
  return taken < queued ? queue[taken++] : -1;
}

/** Follows the surface out of a cell through a face, or the quarter of it whose low node is `patch`. */
export function crossFace(node: i32, face: i32, patch: i32): void {
  const shift = NODE_STEPS * (face >> 1);
  const step = (face & 1) * 4 - 2;
  if (u32(((node >> shift) & 31) + step) < 16) enqueue(node + (step << shift));
  else requestCell(octree, i32x4.sub(placeOf(patch), coordinatesOf((~face & 1) << shift)));
}

export function faceNode(node: i32, face: i32): i32 {
  return node + ((face & 1) << (1 + NODE_STEPS * (face >> 1)));
}
