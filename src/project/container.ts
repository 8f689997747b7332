// The envelope of a project file: a JSON header and named arrays, each under its own checksum.
// docs/project-format.md gives the layout.
import CRC32 from "crc-32";
import * as v from "valibot";
import { InputError } from "../errors.ts";
import { type ByteSource, viewOf } from "../formats/common/source.ts";
import type { ArchiveArray } from "./archive.ts";

const FORMAT_VERSION = 2;

const SIGNATURE = [0x89, 0x5a, 0x53, 0x45, 0x54, 0x0d, 0x0a, 0x1a];
/** Signature, version, header length, header checksum, and the checksum of those four. */
const PREAMBLE_BYTES = 24;
const CHECKSUM_BYTES = 4;
const CHUNK_BYTES = 1 << 22;
const MAX_HEADER_BYTES = 1 << 26;

const ARRAY_TYPES = {
  uint8: Uint8Array,
  int32: Int32Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};
type TypeName = keyof typeof ARRAY_TYPES;
const TYPE_NAMES = Object.keys(ARRAY_TYPES) as TypeName[];

export interface Container {
  content: unknown;
  arrays: Map<string, ArchiveArray>;
}

const headerSchema = v.object({
  content: v.unknown(),
  arrays: v.array(
    v.object({
      name: v.string(),
      type: v.picklist(TYPE_NAMES),
      length: v.pipe(v.number(), v.safeInteger(), v.minValue(0)),
    }),
  ),
});

const checksum = (bytes: Uint8Array, previous = 0): number => CRC32.buf(bytes, previous) >>> 0;
const bytesOf = (array: ArchiveArray): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export function damaged(source: ByteSource, cause: string): InputError {
  return new InputError(`${source.name}: the project is damaged: ${cause}.`);
}

export function* encodeContainer({ content, arrays }: Container): Generator<Uint8Array> {
  const entries = [...arrays].map(([name, array]) => ({
    name,
    type: TYPE_NAMES.find((type) => array instanceof ARRAY_TYPES[type]),
    length: array.length,
  }));
  const header = new TextEncoder().encode(JSON.stringify({ content, arrays: entries }));
  const preamble = new Uint8Array(PREAMBLE_BYTES);
  preamble.set(SIGNATURE);
  viewOf(preamble).setUint32(8, FORMAT_VERSION, true);
  viewOf(preamble).setUint32(12, header.length, true);
  viewOf(preamble).setUint32(16, checksum(header), true);
  viewOf(preamble).setUint32(20, checksum(preamble.subarray(0, 20)), true);
  yield preamble;
  yield header;

  for (const array of arrays.values()) {
    const bytes = bytesOf(array);
    let sum = 0;
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      // A copy, because blobs and streams refuse views of shared memory.
      const chunk = bytes.slice(start, start + CHUNK_BYTES);
      sum = checksum(chunk, sum);
      yield chunk;
    }
    const trailer = new Uint8Array(CHECKSUM_BYTES);
    viewOf(trailer).setUint32(0, sum, true);
    yield trailer;
  }
}

export async function readContainer(source: ByteSource): Promise<Container> {
  const { header, end } = await readHeader(source);
  // Nothing is allocated until the file is known to be as long as its header says.
  const expected = header.arrays.reduce(
    (size, { type, length }) => size + length * ARRAY_TYPES[type].BYTES_PER_ELEMENT + CHECKSUM_BYTES,
    end,
  );
  if (source.size !== expected) {
    const fault = source.size < expected ? "is cut short" : "runs on past its end";
    throw damaged(source, `it ${fault}, with ${source.size} bytes where ${expected} were saved`);
  }

  const arrays = new Map<string, ArchiveArray>();
  let offset = end;
  for (const { name, type, length } of header.arrays) {
    const array = new ARRAY_TYPES[type](length);
    const bytes = bytesOf(array);
    let sum = 0;
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      const chunk = await readExactly(source, offset + start, Math.min(CHUNK_BYTES, bytes.length - start));
      sum = checksum(chunk, sum);
      bytes.set(chunk, start);
    }
    const trailer = await readExactly(source, offset + bytes.length, CHECKSUM_BYTES);
    if (viewOf(trailer).getUint32(0, true) !== sum) throw damaged(source, `${name} fails its checksum`);
    arrays.set(name, array);
    offset += bytes.length + CHECKSUM_BYTES;
  }
  return { content: header.content, arrays };
}

async function readHeader(source: ByteSource): Promise<{ header: v.InferOutput<typeof headerSchema>; end: number }> {
  if (source.size === 0) throw new InputError(`${source.name}: the file is empty.`);
  const start = await readExactly(source, 0, Math.min(source.size, SIGNATURE.length));
  if (start.some((byte, index) => byte !== SIGNATURE[index])) {
    throw new InputError(`${source.name}: this is not a Zeroset project.`);
  }
  const preamble = await readExactly(source, 0, PREAMBLE_BYTES);
  const [version, length, headerSum, ownSum] = [8, 12, 16, 20].map((at) => viewOf(preamble).getUint32(at, true));
  if (checksum(preamble.subarray(0, 20)) !== ownSum) throw damaged(source, "its first bytes fail their checksum");
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `${source.name}: a newer Zeroset saved this project, in format version ${version}; ` +
        `this one reads up to version ${FORMAT_VERSION}. Update Zeroset to open it.`,
    );
  }
  if (length > MAX_HEADER_BYTES) throw damaged(source, `its header claims ${length} bytes`);
  const bytes = await readExactly(source, PREAMBLE_BYTES, length);
  if (checksum(bytes) !== headerSum) throw damaged(source, "its header fails its checksum");
  try {
    return { header: v.parse(headerSchema, JSON.parse(new TextDecoder().decode(bytes))), end: PREAMBLE_BYTES + length };
  } catch {
    throw damaged(source, "its header does not list its arrays");
  }
}

async function readExactly(source: ByteSource, offset: number, length: number): Promise<Uint8Array> {
  const bytes = offset + length <= source.size ? await source.read(offset, length) : null;
  if (bytes?.length !== length) throw damaged(source, `it is cut short, at ${source.size} bytes`);
  return bytes;
}
