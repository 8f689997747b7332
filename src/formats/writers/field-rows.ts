// Rows of empty XML elements, written so that `deflateRows` knows where their attributes start.

import { type Rows, unmarked } from "./deflate-rows.ts";
import { CHUNK_BYTES, TextBuffer, textChunk } from "./text-buffer.ts";

/** What ends the last attribute and the element. */
const END = '"/>\n';
/** No label is shorter. */
const SHORTEST_FIELD = 4;

/** The text before an attribute's value, ready to be copied four bytes at a time. */
export interface Label {
  words: Int32Array;
  length: number;
}

export function labelOf(text: string): Label {
  const bytes = new TextEncoder().encode(text.padEnd(4 * Math.ceil(text.length / 4)));
  return { words: new Int32Array(bytes.buffer), length: text.length };
}

class FieldBuffer extends TextBuffer {
  readonly starts = new Int32Array(this.bytes.length / SHORTEST_FIELD);
  fields = 0;

  field({ words, length }: Label): this {
    this.starts[this.fields++] = this.length;
    for (let word = 0; word < words.length; word++) this.view.setInt32(this.length + 4 * word, words[word], true);
    this.length += length;
    return this;
  }
}

/** `count` rows of `width` fields, of which the first must start with END. A piece is good only until the next. */
export function* fieldRows(
  count: number,
  width: number,
  write: (out: FieldBuffer, row: number) => void,
): Generator<Rows> {
  const out = new FieldBuffer();
  for (let row = 0; row < count; ) {
    const isFirst = row === 0;
    out.length = out.fields = 0;
    row = fillRows(out, row, count, write);
    // No row comes before the first.
    if (isFirst) out.bytes.fill(32, 0, END.length);
    if (row === count) out.text(END);
    yield { text: out.bytes.subarray(0, out.length), starts: out.starts.subarray(0, out.fields), width };
  }
}

function fillRows(
  out: FieldBuffer,
  first: number,
  count: number,
  write: (out: FieldBuffer, row: number) => void,
): number {
  let row = first;
  while (row < count && out.length < CHUNK_BYTES) write(out, row++);
  return row;
}

export function plainRows(lines: string[]): Rows {
  return unmarked(textChunk(lines));
}
