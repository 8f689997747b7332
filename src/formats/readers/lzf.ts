import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import type { Cursor } from "../common/cursor.ts";
import type { ByteSource } from "../common/source.ts";

/** A reference reaches at most this far back, and copies at most this much. */
const HISTORY = 8192;
const LONGEST_COPY = 264;
/** A run of literals, with the byte that gives its length. */
const LONGEST_TOKEN = 33;
/** What is skipped is unpacked this much at a time. */
const STRIDE = 2 ** 20;

/** Three bytes can stand for the longest copy. */
export const LZF_LARGEST_RATIO = LONGEST_COPY / 3;

/** The `size` bytes that the `packed` bytes at the cursor unpack to (Lehmann's LZF). It can only be read forward. */
export function lzfSource(cursor: Cursor, packed: number, size: number): ByteSource {
  const end = cursor.offset + packed;
  const damaged = (): InputError => new InputError(`its compressed data is damaged at byte ${grouped(cursor.offset)}.`);
  // `output` holds the unpacked bytes from `start` up to `start + filled`.
  let output = new Uint8Array(0);
  let start = 0;
  let filled = 0;

  /** Unpacks the tokens that lie whole in the cursor's window, until `goal` bytes of `output` are filled. */
  const unpack = (goal: number): void => {
    const { bytes } = cursor;
    const left = end - cursor.offset;
    const stop = cursor.at + Math.min(left, cursor.available);
    const safe = left <= cursor.available ? stop : stop - LONGEST_TOKEN + 1;
    const to = output;
    let at = cursor.at;
    let next = filled;
    while (at < safe && next < goal) {
      const control = bytes[at++];
      if (control < 32) for (let count = control + 1; count > 0; count--) to[next++] = bytes[at++];
      else {
        let count = 2 + (control >> 5 === 7 ? 7 + bytes[at++] : control >> 5);
        let from = next - 1 - (((control & 31) << 8) | bytes[at++]);
        if (from < 0) throw damaged();
        for (; count > 0; count--) to[next++] = to[from++];
      }
    }
    cursor.at = at;
    filled = next;
    if (at > stop || start + filled > size || (start + filled === size) !== (cursor.offset === end)) throw damaged();
  };

  async function read(offset: number, length: number): Promise<Uint8Array> {
    const dropped = Math.max(0, Math.min(offset - start, filled - HISTORY));
    const kept = output.subarray(dropped, filled);
    start += dropped;
    filled = kept.length;
    const goal = offset + length - start;
    output = new Uint8Array(Math.max(goal, filled) + LONGEST_COPY);
    output.set(kept);
    while (filled < goal) {
      await cursor.need(Math.min(LONGEST_TOKEN, end - cursor.offset), "its compressed data");
      unpack(goal);
    }
    return output.subarray(offset - start, goal);
  }

  return {
    name: cursor.source.name,
    size,
    async read(offset, length) {
      while (start + filled + STRIDE < offset) await read(start + filled, STRIDE);
      return read(offset, length);
    },
  };
}
