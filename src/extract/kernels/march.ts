// Follows the surface through blocks, from the cells that were asked for, and stores each block's piece of mesh.

import { Bytes, Span, Vectors } from "../../compute/kernels/memory";
import { dot, greater, minus, scaled, spareOf, withSpare } from "../../compute/kernels/vector";
import { Field, sampleField, unfocus } from "../../implicit/kernels/field";
import {
  beginBlock,
  beginCell,
  cornerNode,
  Extracting,
  isAstray,
  seamCount,
  seams,
  vertexCount,
  vertexOn,
  vertices,
} from "./block";
import { crossedFaces, loops } from "./cube";
import { beginFrontier, crossFace, faceNode, nextCell } from "./frontier";
import { meshIrregularCell, touchesFiner } from "./irregular";
import { liftVertices } from "./lift";
import { BLOCK, levelOf, nodeAt, Octree, Piece, pieceAt } from "./octree";
import { beginTriangles, fillByEars, loop, triangleCount, triangles } from "./polygons";

/** Copies the finest balls, moved onto the offset surface and shrunk to the part that each one answers for. */
export function placeSeeds(start: i32, end: i32, field: Field, offset: f32, seeds: Vectors): void {
  unfocus(field);
  for (let index = start; index < end; index++) {
    const ball = field.levels[0].balls.points[index];
    let seed = withSpare(ball, 0);
    for (let step = 0; step < 5 && offset !== 0; step++) {
      const sample = sampleField(seed);
      seed = withSpare(minus(seed, scaled(sample, (spareOf(sample) - offset) / greater(dot(sample, sample), 0.5))), 0);
    }
    seeds[index] = withSpare(seed, 0.7 * spareOf(ball));
  }
}

/** Meshes the pieces from `first + start` up to `first + end`. If the store overflows, `storeUsed` says so. */
export function marchPieces(start: i32, end: i32, extracting: Extracting, pieces: Bytes, first: i32): void {
  for (let index = start; index < end && extracting.storeUsed <= extracting.storeSize; index++) {
    const piece = pieceAt(pieces, first + index);
    const finer = finerNeighbors(extracting.octree, piece.node);
    beginBlock(extracting, piece.node);
    beginTriangles();
    beginFrontier(extracting.octree, piece.node, piece.cells);
    for (let node = nextCell(); node >= 0; node = nextCell()) {
      if (finer !== 0 && touchesFiner(node, finer)) meshIrregularCell(node, finer);
      else meshCell(node);
    }
    if (extracting.isLifted) liftVertices();
    storePiece(extracting, piece);
  }
}

function finerNeighbors(octree: Octree, node: i32): i32 {
  const level = levelOf(octree, node);
  let finer = 0;
  for (let side = 0; side < 27 && level > 0; side++) {
    const step = i32x4((side % 3) - 1, ((side / 3) % 3) - 1, side / 9 - 1, 0);
    const other = nodeAt(octree, i32x4.add(octree.corners[node], i32x4.mul(step, i32x4.splat(BLOCK << level))), level);
    if (other >= 0 && octree.children[other] !== 0) finer |= 1 << side;
  }
  return finer;
}

function meshCell(node: i32): void {
  const inside = beginCell(node);
  if (inside === 0 || inside === 255) return;
  const size: i32 = loops[8 * inside];
  if (size === 0) {
    meshIrregularCell(node, 0);
    return;
  }
  let goesOn = false;
  for (let index = 0; index < size; index++) {
    const edge: i32 = loops[8 * inside + 1 + index];
    loop[index] = vertexOn(cornerNode(node, edge & 7), edge >> 3, 2);
    goesOn = goesOn || !isAstray(loop[index]);
  }
  fillByEars(size);
  if (!goesOn) return;
  for (let faces: i32 = crossedFaces[inside]; faces !== 0; faces &= faces - 1) {
    crossFace(node, ctz(faces), faceNode(node, ctz(faces)));
  }
}

function storePiece(extracting: Extracting, piece: Piece): void {
  const bytes: u32 = 32 * vertexCount + 16 * seamCount + ((6 * triangleCount + 15) & ~15);
  const place = atomic.add<u32>(changetype<usize>(extracting) + offsetof<Extracting>("storeUsed"), bytes);
  if (place + bytes > extracting.storeSize) return;
  piece.vertexCount = vertexCount;
  piece.seamCount = seamCount;
  piece.triangleCount = triangleCount;
  piece.vertices = changetype<Vectors>(extracting.store.address(0) + place);
  piece.seams = piece.vertices.from(2 * vertexCount);
  piece.triangles = changetype<Span<u16>>(piece.seams.from(seamCount));
  copyVectors(piece.vertices, vertices, 2 * vertexCount);
  copyVectors(piece.seams, seams, seamCount);
  copyVectors(changetype<Vectors>(piece.triangles), changetype<Vectors>(triangles), (6 * triangleCount + 15) >> 4);
}

function copyVectors(target: Vectors, source: Vectors, count: i32): void {
  for (let index = 0; index < count; index++) target[index] = source[index];
}
