// fast-png filters no rows, which leaves smooth images much larger, so the few chunks of a PNG file are written here.

import crc32 from "crc-32";
import type { Texture } from "../../mesh/texture.ts";
import { deflateRows, LAST_BLOCK } from "./deflate-rows.ts";

/** The PNG files of a mesh's texture. */
export interface Images {
  colorMap?: Uint8Array;
  normalMap: Uint8Array;
}

const SIGNATURE = [137, 80, 78, 71, 13, 10, 26, 10];
const [BIT_DEPTH, RED_GREEN_BLUE, PAETH_FILTER] = [8, 2, 4];
const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
/** The bytes that share their codes, and those that are compared with the ones before them. */
const [PIECE, RUN] = [2 ** 18, 24];

export function imagesOf({ size, colorMap, normalMap }: Texture): Images {
  return { normalMap: asPng(normalMap, size), ...(colorMap && { colorMap: asPng(colorMap, size) }) };
}

function asPng(pixels: Uint8Array, size: number): Uint8Array {
  const side = bigEndian(size);
  const chunks: [string, Uint8Array][] = [
    ["IHDR", Uint8Array.of(...side, ...side, BIT_DEPTH, RED_GREEN_BLUE, 0, 0, 0)],
    ...zlibChunks(filtered(pixels, size)).map((data): [string, Uint8Array] => ["IDAT", data]),
    ["IEND", new Uint8Array(0)],
  ];
  const file = new Uint8Array(chunks.reduce((sum, [, data]) => sum + 12 + data.length, SIGNATURE.length));
  const view = new DataView(file.buffer);
  file.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const [type, data] of chunks) {
    const end = at + 8 + data.length;
    view.setUint32(at, data.length);
    file.set(new TextEncoder().encode(type), at + 4);
    file.set(data, at + 8);
    view.setInt32(end, crc32.buf(file.subarray(at + 4, end)));
    at = end + 4;
  }
  return file;
}

/** Filtered rows are mostly small numbers or runs of zeros, so a search for longer matches would gain little. */
function zlibChunks(bytes: Uint8Array): Uint8Array[] {
  const chunks = [ZLIB_HEADER];
  for (let first = 0; first < bytes.length; first += PIECE) {
    const text = bytes.subarray(first, first + PIECE);
    const starts = new Int32Array(Math.floor(text.length / RUN)).map((_, field) => RUN * field);
    chunks.push(deflateRows({ text, starts, width: 1 }));
  }
  return [...chunks, Uint8Array.of(...LAST_BLOCK, ...bigEndian(adler32(bytes)))];
}

function adler32(bytes: Uint8Array): number {
  let sum = 1;
  let sumOfSums = 0;
  // The sums of this many bytes fit in 31 bits.
  for (let first = 0; first < bytes.length; first += 2048) {
    for (let at = first, end = Math.min(first + 2048, bytes.length); at < end; at++) {
      sum += bytes[at];
      sumOfSums += sum;
    }
    sum %= 65521;
    sumOfSums %= 65521;
  }
  return (sumOfSums << 16) | sum;
}

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >> shift) & 255);
}

/** Each byte less the neighbour that predicts it best. */
function filtered(pixels: Uint8Array, size: number): Uint8Array {
  const rows = new Uint8Array(size * (1 + 3 * size));
  const stride = 4 * size;
  for (let row = 0, to = 0; row < size; row++) {
    rows[to++] = PAETH_FILTER;
    for (let at = row * stride, first = at; at < first + stride; at++) {
      if ((at & 3) === 3) continue;
      const left = at < first + 4 ? 0 : pixels[at - 4];
      const above = row === 0 ? 0 : pixels[at - stride];
      const between = row === 0 || at < first + 4 ? 0 : pixels[at - stride - 4];
      const fromLeft = Math.abs(above - between);
      const fromAbove = Math.abs(left - between);
      const fromBetween = Math.abs(left + above - 2 * between);
      const guess =
        fromLeft <= fromAbove && fromLeft <= fromBetween ? left : fromAbove <= fromBetween ? above : between;
      rows[to++] = pixels[at] - guess;
    }
  }
  return rows;
}
