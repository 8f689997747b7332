const CHUNK_BYTES = 2 ** 20;

/** The bytes of `count` records, in chunks. `fill` writes the records from `start` up to `end` at the view's start. */
export function* binaryRows(
  count: number,
  stride: number,
  fill: (view: DataView, start: number, end: number) => void,
): Generator<Uint8Array> {
  const batch = Math.floor(CHUNK_BYTES / stride);
  for (let start = 0; start < count; start += batch) {
    const end = Math.min(count, start + batch);
    const bytes = new Uint8Array((end - start) * stride);
    fill(new DataView(bytes.buffer), start, end);
    yield bytes;
  }
}
