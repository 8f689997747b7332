import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import type { Reading } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { isWholeBinaryStl } from "../common/detect.ts";
import { latin1 } from "../common/encoding.ts";
import { FaceBuilder } from "../common/faces.ts";
import { PositionSet } from "../common/position-set.ts";
import { checkRoom, checkSurplus, eachBatch } from "../common/records.ts";
import type { ByteSource } from "../common/source.ts";
import { fieldsFor } from "../text/body.ts";
import { skipBlanks } from "../text/fields.ts";

const FACET_BYTES = 50;

/** Reads the triangles. Their distinct corners are the points, in the order in which they first appear. */
export async function readStl(source: ByteSource): Promise<Reading> {
  const head = await source.read(0, 512);
  const isText = !isWholeBinaryStl(head, source.size) && !head.subarray(80).includes(0);
  const corners = new PositionSet();
  const faces = new FaceBuilder();
  const warnings = await (isText ? readFacetText : readFacetRecords)(new Cursor(source), corners, faces);
  return faces.attachTo({ cloud: { positions: corners.positions.slice(0, 3 * corners.count) }, warnings });
}

async function readFacetRecords(cursor: Cursor, corners: PositionSet, faces: FaceBuilder): Promise<string[]> {
  await cursor.need(84, "its STL header");
  const count = cursor.view.getUint32(80, true);
  cursor.at += 84;
  checkRoom(cursor, count, FACET_BYTES, "triangle");
  await eachBatch(cursor, count, FACET_BYTES, (view) => {
    for (let facet = 0; facet < view.byteLength; facet += FACET_BYTES) {
      for (let at = facet + 12; at < facet + 48; at += 12) {
        faces.addCorner(
          corners.place(view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true)),
        );
      }
      faces.endFace();
    }
  });
  return checkSurplus(cursor, FACET_BYTES);
}

/** Goes word by word, since the format allows any number of facets on a line. */
async function readFacetText(cursor: Cursor, corners: PositionSet, faces: FaceBuilder): Promise<string[]> {
  const fields = await fieldsFor(cursor);
  let inFacet = false;
  let isEnded = false;
  await cursor.eachLine((bytes, start, end) => {
    for (let at = skipBlanks(bytes, start, end); at < end; at = skipBlanks(bytes, at, end)) {
      const word = at;
      at = skipWord(bytes, at, end);
      if (inFacet && isKeyword(bytes, word, at, "vertex")) {
        const numbers = at;
        for (let axis = 0; axis < 3; axis++) at = skipWord(bytes, skipBlanks(bytes, at, end), end);
        if (fields.split(bytes, numbers, at) !== 3 || fields.texts.size > 0) {
          throw cursor.lineError("should give a vertex three numbers");
        }
        faces.addCorner(corners.place(fields.values[0], fields.values[1], fields.values[2]));
      } else if (isKeyword(bytes, word, at, "loop")) {
        if (inFacet) faces.endFace();
        [inFacet, isEnded] = [true, false];
      } else if (isKeyword(bytes, word, at, "endfacet") || isKeyword(bytes, word, at, "endloop")) {
        if (inFacet) faces.endFace();
        inFacet = false;
      } else if (isKeyword(bytes, word, Math.min(at, word + 8), "endsolid") || isKeyword(bytes, word, at, "end"))
        [inFacet, isEnded] = [false, true];
    }
    return false;
  });
  if (isEnded) return [];
  const tail = latin1(await cursor.source.read(Math.max(0, cursor.source.size - 64), 64));
  if (/endfacet\s*$/i.test(tail)) return ["The file has no endsolid line, so it may have been cut short."];
  throw new InputError(`it is no STL file, or is cut short: it ends at line ${grouped(cursor.line)} with no endsolid.`);
}

function skipWord(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] > 32) at++;
  return at;
}

/** In any case. */
function isKeyword(bytes: Uint8Array, start: number, end: number, keyword: string): boolean {
  if (end - start !== keyword.length) return false;
  for (let index = 0; index < keyword.length; index++) {
    if ((bytes[start + index] | 32) !== keyword.charCodeAt(index)) return false;
  }
  return true;
}
