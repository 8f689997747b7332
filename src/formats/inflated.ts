// Reads a deflated stream as a file, without holding it. Such a stream can be unpacked only from its start.

import { Inflate } from "fflate";
import { InputError } from "../errors.ts";
import type { ByteSource } from "./common/source.ts";

/** Small, since a piece can inflate to a thousand times its size. */
const PIECE_BYTES = 2 ** 16;
/** Readers step back a little to read again, and a few follow several places in a file at once. */
const [HISTORY, MOST_PLACES] = [2 ** 22, 12];

/** Reads forward, from `start` on. */
export class Inflater {
  start = 0;
  private end = 0;
  private taken = 0;
  /** The unpacked bytes from `start` up to `end`. */
  private readonly pieces: Uint8Array[] = [];
  private readonly inflate = new Inflate((piece) => {
    this.pieces.push(piece);
    this.end += piece.length;
  });

  constructor(private readonly packed: ByteSource) {}

  /** As a source's. */
  async read(offset: number, length: number, spare?: Uint8Array): Promise<Uint8Array> {
    const { pieces, packed } = this;
    while (this.end < offset + length && this.taken < packed.size) {
      while (pieces.length > 0 && this.start + pieces[0].length < offset - HISTORY) {
        this.start += pieces.splice(0, 1)[0].length;
      }
      const piece = await packed.read(this.taken, PIECE_BYTES);
      this.taken += PIECE_BYTES;
      try {
        this.inflate.push(piece, this.taken >= packed.size);
      } catch {
        throw new InputError("it is damaged in the archive.");
      }
    }
    const bytes = (spare ?? new Uint8Array(length)).subarray(0, Math.max(0, Math.min(length, this.end - offset)));
    let at = this.start - offset;
    for (const piece of pieces) {
      if (at < bytes.length && at + piece.length > 0) {
        bytes.set(piece.subarray(Math.max(-at, 0), bytes.length - at), Math.max(at, 0));
      }
      at += piece.length;
    }
    return bytes;
  }
}

/** The `size` bytes that `packed` unpacks to. A jump back goes to an inflater that is still behind, or starts a new one. */
export function inflatedSource(packed: ByteSource, size: number): ByteSource {
  /** The one that was used last is first. One that is at work is not in the list. */
  let idle: Inflater[] = [];
  return {
    name: packed.name,
    size,
    async read(offset, length, spare) {
      const [nearest = new Inflater(packed)] = idle
        .filter(({ start }) => start <= offset)
        .sort((a, b) => b.start - a.start);
      idle = idle.filter((other) => other !== nearest);
      const bytes = await nearest.read(offset, length, spare);
      idle = [nearest, ...idle].slice(0, MOST_PLACES);
      return bytes;
    },
  };
}
