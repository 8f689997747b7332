// Meshes any cell, also one with ambiguous faces or finer neighbours (after Kazhdan et al. 2007). The surface's path
// across each smallest face depends on that face alone, so both cells beside it agree and the mesh is manifold.

import { reserve } from "../../compute/kernels/memory";
import { mixed } from "../../compute/kernels/vector";
import { forgetSlope, isAstray, NODE_STEPS, pointOf, valueAt, valueAtPoint, vertexOn } from "./block";
import { faceCorner } from "./cube";
import { crossFace } from "./frontier";
import { fillByEars, fillByFan, loop } from "./polygons";

const ring = reserve<i32>(9);
const crossings = reserve<i32>(8);
const tails = reserve<i32>(64);
const heads = reserve<i32>(64);
let segmentCount = 0;

/** Bit x + 3y + 9z stands for the block that is x − 1, y − 1, z − 1 blocks away. */
function sidesOf(coordinate: i32, low: i32, middle: i32, high: i32): i32 {
  return middle | (coordinate === 0 ? low : 0) | (coordinate === 16 ? high : 0);
}

/** The blocks that touch a node. */
function blocksAt(node: i32): i32 {
  const alongX = sidesOf(node & 31, 0x1249249, 0x2492492, 0x4924924);
  const alongY = sidesOf((node >> 5) & 31, 0x1c0e07, 0xe07038, 0x70381c0);
  return alongX & alongY & sidesOf(node >> 10, 0x1ff, 0x3fe00, 0x7fc0000);
}

/** Whether any of the `finer` blocks touches a cell. */
export function touchesFiner(node: i32, finer: i32): bool {
  return (
    ((blocksAt(node) |
      blocksAt(node + 2 * 1057) |
      blocksAt(node + 2) |
      blocksAt(node + 64) |
      blocksAt(node + 2048) |
      blocksAt(node + 66) |
      blocksAt(node + 2050) |
      blocksAt(node + 2112)) &
      finer) !==
    0
  );
}

function cornerStep(corner: i32): i32 {
  return (corner & 1) | ((corner & 2) << 4) | ((corner & 4) << 8);
}

export function meshIrregularCell(node: i32, finer: i32): void {
  segmentCount = 0;
  forgetSlope();
  for (let face = 0; face < 6; face++) {
    const centre = node + cornerStep(faceCorner(face, 0)) + cornerStep(faceCorner(face, 2));
    if (blocksAt(centre) & finer) {
      for (let quarter = 0; quarter < 4; quarter++) {
        const base = node + cornerStep(faceCorner(face, quarter));
        for (let turn = 0; turn < 4; turn++) ring[turn] = base + cornerStep(faceCorner(face, turn));
        traceFace(node, face, 4, ring[0], ring[2]);
      }
    } else {
      let size = 0;
      for (let turn = 0; turn < 4; turn++) {
        const step = cornerStep(faceCorner(face, turn));
        const middle = node + step + cornerStep(faceCorner(face, turn + 1));
        ring[size++] = node + 2 * step;
        if (blocksAt(middle) & finer) ring[size++] = middle;
      }
      traceFace(node, face, size, ring[0], node + 2 * cornerStep(faceCorner(face, 2)));
    }
  }
  while (segmentCount > 0) {
    const size = takeLoop();
    // A loop of two lies along one edge; the cells on either side of it close the gap.
    if (size === 3) fillByEars(size);
    else if (size > 3) fillByFan(size, node);
  }
}

/** Adds the segments across the polygon in `ring`, whose low and high nodes are given. */
function traceFace(node: i32, face: i32, size: i32, low: i32, high: i32): void {
  ring[size] = ring[0];
  let count = 0;
  for (let index = 0; index < size; index++) {
    if (valueAt(ring[index]) < 0 === valueAt(ring[index + 1]) < 0) continue;
    const bit = ctz(ring[index + 1] - ring[index]);
    crossings[count++] = vertexOn(min(ring[index], ring[index + 1]), bit / NODE_STEPS, 1 + (bit % NODE_STEPS));
  }
  // Crossings alternate between entering and leaving the inside. The field at the centre says which ones pair up.
  const isCentreInside = count > 2 && valueAtPoint(mixed(pointOf(low), pointOf(high), 0.5)) < 0;
  let goesOn = false;
  for (let entry = i32(valueAt(ring[0]) < 0); entry < count; entry += 2) {
    const tail = crossings[entry];
    const head = crossings[(entry + (isCentreInside ? count - 1 : 1)) % count];
    tails[segmentCount] = tail;
    heads[segmentCount++] = head;
    goesOn = goesOn || !isAstray(tail) || !isAstray(head);
  }
  if (goesOn) crossFace(node, face, low);
}

function takeLoop(): i32 {
  let size = 0;
  for (let segment = 0; segment < segmentCount; ) {
    loop[size++] = tails[segment];
    const head = heads[segment];
    tails[segment] = tails[--segmentCount];
    heads[segment] = heads[segmentCount];
    for (segment = 0; segment < segmentCount && tails[segment] !== head; ) segment++;
  }
  return size;
}
