import { InputError } from "../../errors.ts";
import { counted, grouped, quoted } from "../../wording.ts";
import type { Cursor } from "../common/cursor.ts";
import { latin1 } from "../common/encoding.ts";
import { Fields, skipBlanks } from "./fields.ts";

/**
 * The splitter for the rest of a format that parts its numbers by blanks. Some writers add commas between them, and
 * some follow their user's locale and put commas for the decimal points.
 */
export async function fieldsFor(cursor: Cursor): Promise<Fields> {
  const text = latin1(await cursor.source.read(cursor.offset, 4096)).replace(/^[ \t]*(?:#|mtllib|[og] ).*/gm, "");
  const hasDecimalCommas = /\d,\d/.test(text) && !/\d\.\d|,-?\d+,/.test(text);
  return new Fields(hasDecimalCommas ? { delimiter: " ", decimal: "," } : { delimiter: ", ", decimal: "." });
}

/** Counts the lines that are left, without blank ones and comments. */
export async function countLines(cursor: Cursor): Promise<number> {
  let lines = 0;
  await cursor.eachLine((bytes, start, end) => {
    const first = skipBlanks(bytes, start, end);
    if (first < end && bytes[first] !== 35) lines++;
    return false;
  });
  return lines;
}

/** Splits a line that may hold nothing but numbers, and returns how many it has. */
export function splitNumbers(cursor: Cursor, fields: Fields, start: number, end: number): number {
  const count = fields.split(cursor.bytes, start, end);
  const text = fields.firstText();
  if (text !== undefined) throw cursor.lineError(`has ${quoted(text)} where a number should be`);
  return count;
}

/** The numbers of the next line that has any; none at the end of the file. */
export async function nextNumbers(cursor: Cursor, fields: Fields): Promise<number[]> {
  const found = await cursor.eachLine((_, start, end) => splitNumbers(cursor, fields, start, end) > 0);
  return found ? [...fields.values.subarray(0, fields.count)] : [];
}

/** Visits the next `count` lines that hold numbers, each of which must have `width` of them. */
export async function eachNumberRow(
  cursor: Cursor,
  fields: Fields,
  { count, width }: { count: number; width: number },
  visit: (values: Float64Array) => void,
): Promise<void> {
  let rows = 0;
  if (count === 0) return;
  await cursor.eachLine((_, start, end) => {
    const found = splitNumbers(cursor, fields, start, end);
    if (found === 0) return false;
    if (found !== width) {
      const point = `point ${grouped(rows + 1)} of ${grouped(count)}`;
      throw cursor.lineError(`has ${counted(found, "value")}, where ${point} should have ${width}`);
    }
    visit(fields.values);
    return ++rows === count;
  });
  if (rows < count) throw cutShort(cursor, count, rows);
}

export function cutShort(cursor: Cursor, promised: number, found: number, noun = "point"): InputError {
  return new InputError(
    `the file is cut short: its header promises ${counted(promised, noun)}, ` +
      `but it ends at line ${grouped(cursor.line)}, after ${grouped(found)}.`,
  );
}

export function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value >= 0;
}
