// Deflate (RFC 1951) for rows of text that all have the same fields. A field is compared with the one in the row above
// and with nothing else, which is ten times as fast as a search, and about as small.

import { huffmanCodes, huffmanLengths } from "./huffman.ts";

export interface Rows {
  text: Uint8Array;
  /** Where each field starts. */
  starts: Int32Array;
  /** How many fields a row has. */
  width: number;
}

/** Bytes with no fields, which are only given shorter codes. */
export function unmarked(text: Uint8Array): Rows {
  return { text, starts: new Int32Array(0), width: 1 };
}

/** A token is a byte, or one of these plus a match's length or its distance. */
const [LENGTH, DISTANCE, TOKENS] = [256, 512, 769];
const [SHORTEST, LONGEST, FARTHEST] = [3, 66, 256];
const LONGEST_CODE = 15;
/** The codes are made for this many fields, and the rest are taken to be alike. */
const SAMPLED_FIELDS = 3000;
/** Text is compared four bytes at a time, so the last fields, which may have fewer after them, are not. */
const SPARED_FIELDS = 3;
/** Symbols of the bytes and lengths come first, and then those of the distances. */
const [END_OF_BLOCK, FIRST_DISTANCE, SYMBOLS] = [256, 286, 316];

/** An empty block that ends the stream. */
export const LAST_BLOCK = Uint8Array.of(1, 0, 0, 255, 255);

/** A token's symbol, and the extra bits that follow it. */
function symbolOf(token: number): { symbol: number; extra: number; extraBits: number } {
  if (token <= LENGTH) return { symbol: token, extra: 0, extraBits: 0 };
  const [value, first, leading] =
    token > DISTANCE ? [token - DISTANCE - 1, FIRST_DISTANCE, 1] : [Math.max(token - LENGTH - SHORTEST, 0), 257, 2];
  const extraBits = Math.max(31 - Math.clz32(value) - leading, 0);
  return { symbol: first + (extraBits << leading) + (value >> extraBits), extra: value % 2 ** extraBits, extraBits };
}

const MEANINGS = Array.from({ length: TOKENS }, (_, token) => symbolOf(token));

/** Blocks that end on a whole byte, so that those of other rows can follow. */
export function deflateRows(rows: Rows): Uint8Array<ArrayBuffer> {
  const counts = sampleSymbols(rows);
  const alphabets = [counts.subarray(0, FIRST_DISTANCE), counts.subarray(FIRST_DISTANCE)];
  const parts = alphabets.map((alphabet) => huffmanLengths(alphabet, LONGEST_CODE));
  const [lengths, codes] = [parts.flat(), parts.flatMap(huffmanCodes)];
  const table = Int32Array.from(MEANINGS, ({ symbol, extra, extraBits }) =>
    packed(codes[symbol] | (extra << lengths[symbol]), lengths[symbol] + extraBits),
  );
  const header = headerOf(lengths);
  const bytes = new Uint8Array(2 * (header.length + rows.text.length) + 16);
  const out = new DataView(bytes.buffer);
  const afterRows = putRows(
    out,
    header.reduce((position, entry) => put(out, position, entry), 0),
    rows,
    table,
  );
  // An empty stored block follows: three bits, padding, and a length of 0 with its complement.
  const length = (put(out, afterRows, table[END_OF_BLOCK]) + 3 + 7) >> 3;
  bytes.set([0, 0, 255, 255], length);
  return bytes.slice(0, length + 4);
}

function packed(bits: number, count: number): number {
  return (bits << 5) | count;
}

/** Writes packed bits at a position that is counted in bits, and returns the next. */
function put(out: DataView, position: number, entry: number): number {
  out.setInt32(position >> 3, out.getUint8(position >> 3) | ((entry >> 5) << (position & 7)), true);
  return position + (entry & 31);
}

/** How many bytes from `start` up to `end` are the same as those a distance before, or 0 if that is no match. */
function matchLength(text: DataView, start: number, end: number, distance: number): number {
  if (distance > FARTHEST) return 0;
  const limit = Math.min(end, start + LONGEST);
  let at = start;
  for (let difference = 0; difference === 0 && at < limit; at += Math.clz32(difference) >> 3) {
    difference = text.getInt32(at) ^ text.getInt32(at - distance);
  }
  const length = Math.min(at, limit) - start;
  return length < SHORTEST ? 0 : length;
}

/** How often each symbol occurs in the middle of the text. None has 0, since any may occur elsewhere. */
function sampleSymbols({ text, starts, width }: Rows): Uint32Array {
  const view = new DataView(text.buffer, text.byteOffset, text.length);
  const counts = new Uint32Array(SYMBOLS).fill(1);
  const first = Math.max(width, (starts.length - SAMPLED_FIELDS) >> 1);
  const last = Math.min(first + SAMPLED_FIELDS, starts.length - 1 - SPARED_FIELDS);
  if (last <= first) for (const byte of text) counts[byte] += 4;
  for (let field = first; field < last; field++) {
    const distance = starts[field] - starts[field - width];
    const length = matchLength(view, starts[field], starts[field + 1], distance);
    for (let at = starts[field] + length; at < starts[field + 1]; at++) counts[text[at]] += 4;
    if (length === 0) continue;
    counts[MEANINGS[LENGTH + length].symbol] += 4;
    counts[MEANINGS[DISTANCE + distance].symbol] += 4;
  }
  return counts;
}

/** As `put` does, with the last bits held in a register. */
function putRows(out: DataView, position: number, { text, starts, width }: Rows, table: Int32Array): number {
  const view = new DataView(text.buffer, text.byteOffset, text.length);
  let length = position >> 3;
  let count = position & 7;
  let pending = out.getUint8(length);
  let at = 0;
  for (let field = width, last = starts.length - 1 - SPARED_FIELDS; field < last; field++) {
    const start = starts[field];
    for (; at < start; at++) {
      const entry = table[text[at]];
      pending |= (entry >> 5) << count;
      count += entry & 31;
      if (count < 16) continue;
      out.setUint16(length, pending, true);
      length += 2;
      pending >>>= 16;
      count -= 16;
    }
    const distance = start - starts[field - width];
    const matched = matchLength(view, start, starts[field + 1], distance);
    if (matched === 0) continue;
    at += matched;
    for (let part = 0, entry = table[LENGTH + matched]; part < 2; part++, entry = table[DISTANCE + distance]) {
      out.setUint16(length, pending, true);
      length += count >> 3;
      pending = (pending >>> (count & 24)) | ((entry >> 5) << (count & 7));
      count = (count & 7) + (entry & 31);
      if (count < 16) continue;
      out.setUint16(length, pending, true);
      length += 2;
      pending >>>= 16;
      count -= 16;
    }
  }
  out.setInt32(length, pending, true);
  let next = 8 * length + count;
  for (; at < text.length; at++) next = put(out, next, table[text[at]]);
  return next;
}

/** A block with its own codes, whose lengths are each written in four bits. */
function headerOf(lengths: number[]): number[] {
  const nibbles = huffmanCodes(Array(16).fill(4));
  return [
    ...[packed(4, 3), packed(FIRST_DISTANCE - 257, 5), packed(SYMBOLS - FIRST_DISTANCE - 1, 5), packed(15, 4)],
    ...Array.from({ length: 19 }, (_, index) => packed(index < 3 ? 0 : 4, 3)),
    ...lengths.map((length) => packed(nibbles[length], 4)),
  ];
}
