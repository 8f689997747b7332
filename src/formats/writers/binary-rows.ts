import { type Allocate, freshBuffer } from "../../buffers.ts";

const CHUNK_BYTES = 2 ** 20;

/** Writes the records from `start` up to `end` at the view's start. */
export type Fill = (view: DataView, start: number, end: number) => void;

/** The bytes of `count` records, in chunks. */
export function* binaryRows(
  count: number,
  stride: number,
  fill: Fill,
  allocate: Allocate = freshBuffer,
): Generator<Uint8Array> {
  const batch = Math.floor(CHUNK_BYTES / stride);
  for (let start = 0; start < count; start += batch) {
    const end = Math.min(count, start + batch);
    const bytes = new Uint8Array(allocate((end - start) * stride), 0, (end - start) * stride);
    fill(new DataView(bytes.buffer), start, end);
    yield bytes;
  }
}
