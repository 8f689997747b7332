import crc32 from "crc-32";
import { Zip, type ZipInputFile } from "fflate";
import { InputError } from "../../errors.ts";
import { deflateRows, LAST_BLOCK, type Rows, unmarked } from "./deflate-rows.ts";
import type { Companion } from "./obj.ts";
import { CHUNK_BYTES } from "./text-buffer.ts";

/** Without its 64-bit extension, which fflate does not write. */
const LARGEST_ENTRY = 2 ** 32 - 1;
const DEFLATED = 8;

export interface ZipEntry {
  name: string;
  pieces: Iterable<Rows>;
}

/** The bytes of a zip archive of texts. `tooLarge` is thrown for a text that it cannot hold. */
export function* zipChunks(entries: ZipEntry[], tooLarge: Error): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  for (const { name, pieces } of entries) {
    // A fixed date gives every run the same bytes.
    const file: ZipInputFile = { filename: name, compression: DEFLATED, size: 0, crc: 0, mtime: new Date(2000, 0, 1) };
    zip.add(file);
    for (const rows of pieces) {
      file.size += rows.text.length;
      if (file.size > LARGEST_ENTRY) throw tooLarge;
      file.crc = crc32.buf(rows.text, file.crc);
      file.ondata?.(null, deflateRows(rows), false);
      yield* ready.splice(0);
    }
    file.ondata?.(null, LAST_BLOCK.slice(), true);
  }
  zip.end();
  yield* ready;
}

/** A textured mesh's file and its companions as one archive, for a front end that can save only one file. */
export function zipped(
  { chunks, companions = [], notes }: { chunks: Iterable<Uint8Array>; companions?: Companion[]; notes: string[] },
  name: string,
): { chunks: Iterable<Uint8Array>; notes: string[] } {
  const entries = [{ name, chunks }, ...companions].map((file) => ({ name: file.name, pieces: inPieces(file.chunks) }));
  return { chunks: zipChunks(entries, new InputError("The mesh is too large for a zip file.")), notes };
}

function* inPieces(chunks: Iterable<Uint8Array>): Generator<Rows> {
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += CHUNK_BYTES)
      yield unmarked(chunk.subarray(start, start + CHUNK_BYTES));
  }
}
