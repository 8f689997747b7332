// The geometry of a cell, and marching cubes' table worked out from it. Corner c is at (c & 1, c >> 1 & 1, c >> 2);
// edge e starts at corner e & 7 and runs along axis e >> 3; face f is at right angles to axis f >> 1, high if odd.

import { reserve } from "../../compute/kernels/memory";

/** The face's corners in turn, counter-clockwise seen from outside the cell. */
export function faceCorner(face: i32, turn: i32): i32 {
  const axis = face >> 1;
  const step = face & 1 ? turn & 3 : -turn & 3;
  const first = ((step + 1) >> 1) & 1;
  return ((face & 1) << axis) | (first << ((axis + 1) % 3)) | ((step >> 1) << ((axis + 2) % 3));
}

/**
 * For each set of inside corners, 8 bytes: the number of edges in the one loop that the surface makes, and those edges
 * counter-clockwise seen from outside the surface. The number is 0 where there are several loops or a face is ambiguous.
 */
export const loops = reserve<u8>(256 * 8);
/** For each set of inside corners, a bit for each face that the surface crosses. */
export const crossedFaces = reserve<u8>(256);

const successors = reserve<u8>(24);

function edgeBetween(first: i32, second: i32): i32 {
  return (first & second) | (ctz(first ^ second) << 3);
}

function tabulate(inside: i32): void {
  let edges = 0;
  let start = 0;
  let isAmbiguous = false;
  crossedFaces[inside] = 0;
  for (let face = 0; face < 6; face++) {
    let entry = -1;
    let exit = -1;
    for (let turn = 0; turn < 4; turn++) {
      const from = faceCorner(face, turn);
      const to = faceCorner(face, turn + 1);
      if (((inside >> from) & 1) === ((inside >> to) & 1)) continue;
      if ((inside >> from) & 1) exit = edgeBetween(from, to);
      else if (entry < 0) entry = edgeBetween(from, to);
      else isAmbiguous = true;
    }
    if (entry < 0) continue;
    successors[entry] = u8(exit);
    crossedFaces[inside] = u8(i32(crossedFaces[inside]) | (1 << face));
    start = entry;
    edges++;
  }
  let length = 0;
  for (let edge = start; !isAmbiguous && length < edges && (length === 0 || edge !== start); edge = successors[edge]) {
    loops[8 * inside + ++length] = u8(edge);
  }
  loops[8 * inside] = u8(length === edges ? length : 0);
}

for (let inside = 0; inside < 256; inside++) tabulate(inside);
