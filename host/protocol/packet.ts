// A packet carries one value with typed arrays in it: the length of a JSON header (4 bytes, little-endian), the
// header, and then the arrays' bytes in the header's order. Neither end ever holds a second copy of an array.
import { sharedArray } from "../../src/shared-array.ts";

const TYPES = { Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array };
type TypedArray = InstanceType<(typeof TYPES)[keyof typeof TYPES]>;

const SLICE_BYTES = 4 << 20;

function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

export function* encodePacket(value: unknown): Generator<Uint8Array> {
  const arrays: Uint8Array[] = [];
  const text = JSON.stringify(value, (_key, item) => {
    // JSON has no spelling for these, and a restored surface must get its numbers back exactly.
    if (typeof item === "number" && (!Number.isFinite(item) || Object.is(item, -0))) {
      return { $number: Object.is(item, -0) ? "-0" : String(item) };
    }
    if (!ArrayBuffer.isView(item)) return item;
    arrays.push(bytesOf(item));
    return { $array: (item as TypedArray)[Symbol.toStringTag], length: (item as TypedArray).length };
  });
  const header = new TextEncoder().encode(text);
  yield bytesOf(Uint32Array.of(header.length));
  yield header;
  for (const bytes of arrays) {
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) yield bytes.subarray(start, start + SLICE_BYTES);
  }
}

/** Reads packets until the stream ends. Their arrays are filled in place, in shared memory where there is any. */
export async function* decodePackets<Value>(stream: ReadableStream<Uint8Array>): AsyncGenerator<Value> {
  const reader = stream.getReader();
  let pending: Uint8Array = new Uint8Array(0);

  async function hasMore(): Promise<boolean> {
    while (pending.length === 0) {
      const { done, value } = await reader.read();
      if (done) return false;
      pending = value;
    }
    return true;
  }

  async function fill<View extends ArrayBufferView>(view: View): Promise<View> {
    const target = bytesOf(view);
    for (let filled = 0; filled < target.length; ) {
      if (!(await hasMore())) throw new Error("The connection closed before all the data had arrived.");
      const part = pending.subarray(0, target.length - filled);
      target.set(part, filled);
      filled += part.length;
      pending = pending.subarray(part.length);
    }
    return view;
  }

  while (await hasMore()) {
    const [length] = await fill(new Uint32Array(1));
    const arrays: ArrayBufferView[] = [];
    const value = JSON.parse(new TextDecoder().decode(await fill(new Uint8Array(length))), (_key, item) => {
      if (item?.$number !== undefined) return Number(item.$number);
      if (item?.$array === undefined) return item;
      arrays.push(sharedArray(TYPES[item.$array as "Uint8Array"], item.length));
      return arrays.at(-1);
    });
    for (const array of arrays) await fill(array);
    yield value;
  }
}
