import crc32c from "crc-32/crc32c.js";
import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import { type ByteSource, viewOf } from "../common/source.ts";

const CHECKSUM_BYTES = 4;

/** An E57 file is a row of pages, each ending in a checksum. This is their content, checked as it is read. */
export interface PagedSource extends ByteSource {
  /** Turns a position in the file, as its pointers give them, into one in this source. */
  logical(physical: number): number;
}

export function pagedSource(file: ByteSource, pageBytes: number): PagedSource {
  const payload = pageBytes - CHECKSUM_BYTES;
  const size = Math.floor(file.size / pageBytes) * payload;
  return {
    name: file.name,
    size,
    logical: (physical) => physical - CHECKSUM_BYTES * Math.floor(physical / pageBytes),
    async read(offset, length) {
      const first = Math.floor(offset / payload);
      const wanted = Math.max(0, Math.ceil(Math.min(size, offset + length) / payload) - first);
      const bytes = await file.read(first * pageBytes, wanted * pageBytes);
      const view = viewOf(bytes);
      const content = new Uint8Array(Math.floor(bytes.length / pageBytes) * payload);
      for (let page = 0; page * payload < content.length; page++) {
        const start = page * pageBytes;
        const checked = bytes.subarray(start, start + payload);
        if (crc32c.buf(checked) !== view.getInt32(start + payload)) {
          throw new InputError(
            `it is damaged: the page at byte ${grouped((first + page) * pageBytes)} fails its checksum.`,
          );
        }
        content.set(checked, page * payload);
      }
      return content.subarray(offset - first * payload, offset - first * payload + length);
    },
  };
}
