// The edges that cross creases, in a hash table by their ends.

import { Integers, Vectors } from "../../compute/kernels/memory";
import { spareOf } from "../../compute/kernels/vector";

@unmanaged
export class Cuts {
  count: i32;
  /** The table, of `1 << bits` edges or −1. */
  slots: Integers;
  bits: i32;
  /** For each edge: its lesser and greater end; where it is cut; and the vertex that this becomes. */
  ends: Integers;
  points: Vectors;
  vertices: Integers;
}

export const NO_POINT = f32x4(0, 0, 0, -2);

export function isPoint(point: v128): bool {
  return spareOf(point) > -2;
}

/** The slot that holds an edge, or the empty one where it belongs. */
export function slotOfEdge(cuts: Cuts, a: i32, b: i32): i32 {
  const low = min(a, b);
  const high = max(a, b);
  let slot = i32((u32(low) * 2654435761 + u32(high) * 2246822519) >> (32 - cuts.bits));
  for (let edge = cuts.slots[slot]; edge >= 0; edge = cuts.slots[slot]) {
    if (cuts.ends[2 * edge] === low && cuts.ends[2 * edge + 1] === high) break;
    slot = (slot + 1) & ((1 << cuts.bits) - 1);
  }
  return slot;
}
