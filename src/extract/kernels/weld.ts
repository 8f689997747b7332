// Joins pieces into one mesh. A vertex on a seam belongs to the first piece that has it, whichever thread made it.

import { Bytes, Floats, Optional, reserve, Vectors } from "../../compute/kernels/memory";
import { spareOf } from "../../compute/kernels/vector";
import { Mesh, storeTriple } from "../../mesh/kernels/mesh";
import { pieceAt } from "./octree";

@unmanaged
export class Welding {
  pieces: Bytes;
  /** An open hash table of `1 << bits` slots, zeroed. */
  slots: Vectors;
  bits: i32;
  vertexCount: i32;
  triangleCount: i32;
}

@unmanaged
class Slot {
  edge: u64;
  /** The complement of the first piece's number, so that it beats the 0 of a fresh slot. */
  owner: u32;
  vertex: i32;
}

export function countSeams(pieces: Bytes, count: i32): i32 {
  let seams = 0;
  for (let index = 0; index < count; index++) seams += pieceAt(pieces, index).seamCount;
  return seams;
}

function slotOf(seam: v128): Slot {
  return changetype<Slot>(i32x4.extract_lane(seam, 0) as usize);
}

/** Finds each seam's slot, and leaves its address in place of the seam's x. */
export function claimSeams(start: i32, end: i32, welding: Welding): void {
  const mask = (1 << welding.bits) - 1;
  for (let index = start; index < end; index++) {
    const piece = pieceAt(welding.pieces, index);
    for (let number = 0; number < piece.seamCount; number++) {
      const seam = piece.seams[number];
      const edge =
        u64(i32x4.extract_lane(seam, 0)) |
        (u64(i32x4.extract_lane(seam, 1)) << 21) |
        (u64(i32x4.extract_lane(seam, 2)) << 42);
      let place = i32((edge * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15)) >> u64(64 - welding.bits));
      for (; ; place = (place + 1) & mask) {
        const holder = atomic.cmpxchg<u64>(welding.slots.address(place), 0, edge);
        if (holder === 0 || holder === edge) break;
      }
      const slot = welding.slots.address(place);
      for (let owner = changetype<Slot>(slot).owner; owner < u32(~index); ) {
        owner = atomic.cmpxchg<u32>(slot + offsetof<Slot>("owner"), owner, ~index);
      }
      piece.seams[number] = i32x4.replace_lane(seam, 0, slot as i32);
    }
  }
}

/** Leaves in `firstVertex` how many vertices each piece owns. */
export function countOwned(start: i32, end: i32, welding: Welding): void {
  for (let index = start; index < end; index++) {
    const piece = pieceAt(welding.pieces, index);
    let lent = 0;
    for (let number = 0; number < piece.seamCount; number++) {
      const slot = slotOf(piece.seams[number]);
      if (slot.owner === u32(~index)) slot.vertex = i32x4.extract_lane(piece.seams[number], 3) - lent;
      else lent++;
    }
    piece.firstVertex = piece.vertexCount - lent;
  }
}

export function numberPieces(welding: Welding, count: i32): void {
  for (let index = 0; index < count; index++) {
    const piece = pieceAt(welding.pieces, index);
    const owned = piece.firstVertex;
    piece.firstVertex = welding.vertexCount;
    piece.firstTriangle = welding.triangleCount;
    welding.vertexCount += owned;
    welding.triangleCount += piece.triangleCount;
  }
}

const numbers = reserve<i32>(8192);

/** Writes the mesh, and with `distances` each vertex's distance from the points. */
export function writePieces(start: i32, end: i32, welding: Welding, mesh: Mesh, distances: Optional<Floats>): void {
  for (let index = start; index < end; index++) {
    const piece = pieceAt(welding.pieces, index);
    for (let vertex = 0; vertex < piece.vertexCount; vertex++) numbers[vertex] = -1;
    for (let number = 0; number < piece.seamCount; number++) {
      const slot = slotOf(piece.seams[number]);
      const vertex = pieceAt(welding.pieces, ~slot.owner).firstVertex + slot.vertex;
      numbers[i32x4.extract_lane(piece.seams[number], 3)] = slot.owner === u32(~index) ? -1 : vertex;
    }
    for (let vertex = 0, next = piece.firstVertex; vertex < piece.vertexCount; vertex++) {
      if (numbers[vertex] >= 0) continue;
      storeTriple(mesh.positions, next, piece.vertices[2 * vertex]);
      storeTriple(mesh.normals, next, piece.vertices[2 * vertex + 1]);
      if (distances.exists) distances[next] = spareOf(piece.vertices[2 * vertex]);
      numbers[vertex] = next++;
    }
    const corners = mesh.triangles.from(3 * piece.firstTriangle);
    for (let corner = 0; corner < 3 * piece.triangleCount; corner++) corners[corner] = numbers[piece.triangles[corner]];
  }
}
