// Lines that start with #, %, !, * or //: mostly comments, but also spreadsheets' errors and the names of points.
import { decodeText } from "../common/encoding.ts";
import { skipBlanks } from "./fields.ts";
import { startsWithError } from "./number.ts";

const [EXCLAMATION, HASH, PERCENT, STAR, SLASH] = [..."!#%*/"].map((mark) => mark.charCodeAt(0));

export function isMarked(bytes: Uint8Array, start: number, end: number): boolean {
  const at = skipBlanks(bytes, start, end);
  const first = at < end ? bytes[at] : 0;
  if (first === HASH) return !startsWithError(bytes, at, end);
  return first === PERCENT || first === EXCLAMATION || first === STAR || (first === SLASH && bytes[at + 1] === SLASH);
}

/** Whether a marked line starts as a name can: "#12", "*P4" and "# 12,", but not "# 12 points". */
export function startsLikeName(bytes: Uint8Array, start: number, end: number): boolean {
  const at = skipBlanks(bytes, start, end);
  return /^[#%!*]+(?:[\p{L}\d_]| \d+[,;\t|])/u.test(decodeText(bytes.subarray(at, Math.min(end, at + 16))));
}

/** Where the text of a marked line starts. */
export function afterMark(bytes: Uint8Array, start: number, end: number): number {
  let at = skipBlanks(bytes, start, end);
  while (at < end && [EXCLAMATION, HASH, PERCENT, STAR, SLASH].includes(bytes[at])) at++;
  return at;
}
