import { InputError } from "../../errors.ts";
import { counted } from "../../wording.ts";
import { Cursor } from "../common/cursor.ts";
import { decodeText } from "../common/encoding.ts";
import { LIMITS } from "../common/limits.ts";
import type { ByteSource } from "../common/source.ts";
import { detectDialect } from "./dialect.ts";
import { type Dialect, Fields, skipBlanks } from "./fields.ts";
import { isMarked, startsLikeName } from "./marks.ts";

/** What a look at the start of a delimited text, and at places throughout it, has shown. */
export interface Table {
  dialect: Dialect;
  /** The number of fields in a typical row. */
  width: number;
  /** Whether each column holds numbers. */
  numeric: boolean[];
  /** Rows from all over the file, in order. */
  sample: Float64Array[];
  /** The sampled rows as they are written. */
  sampleLines: Uint8Array[];
  /** The titles, comments and headers above the first row. */
  preamble: string[];
  /** Titles that could have been meant for rows. */
  doubtful: string[];
  /** Whether every row has a name that starts as a comment does, such as #12. */
  hasMarkedNames: boolean;
  /** Stands at the first row. */
  cursor: Cursor;
}

/** A decimal number with a bracket, a sign or a unit that does not belong; but no date or time. */
const DAMAGED_NUMBER = /^(?!\d+\.\d+\.\d)[^a-z:]*\d[.,]\d[^a-z:]*[a-z]{0,3}$/i;

const HEAD_LINES = 200;
/** Bounds on what is searched for patterns, so that no file makes the survey slow. */
const SAMPLE_BYTES = 2 ** 20;
const TITLE_BYTES = 2 ** 14;
const WINDOWS = 16;
const WINDOW_LINES = 16;

export async function surveyTable(source: ByteSource): Promise<Table> {
  const table = (await survey(source, false)) ?? (await survey(source, true));
  if (table) return table;
  throw new InputError("it holds no rows of numbers, and is in no other format that can be read.");
}

async function survey(source: ByteSource, hasMarkedNames: boolean): Promise<Table | undefined> {
  const { lines, named } = await sampleLines(source, hasMarkedNames);
  const dialect = detectDialect(lines.filter((_, index) => index % Math.ceil(lines.length / 100) === 0));
  const fields = fieldsOfTable(dialect);
  const rows = lines
    .map((line) => {
      const count = fields.split(line, 0, line.length);
      return { line, values: fields.values.slice(0, count), texts: new Map(fields.texts) };
    })
    .filter(({ values, texts }) => values.length > texts.size);
  if (rows.length === 0) return undefined;
  // Rows that are mostly words are titles, unless there is nothing else.
  const plain = rows.filter(({ values, texts }) => values.length - texts.size >= 3);
  const width = commonest((plain.length > rows.length / 4 ? plain : rows).map(({ values }) => values.length));
  // A title with a number in it is no table beside many lines that may be rows.
  if (!hasMarkedNames && plain.length === 0 && named > 3 * rows.length && rows.every(({ texts }) => texts.size > 0))
    return undefined;
  const typical = rows.filter(({ values }) => values.length === width);
  // A column of damaged numbers must count as numbers: taken for labels, it would shift the columns after it.
  const numeric = Array.from({ length: width }, (_, column) => {
    const labels = typical.filter(({ texts }) => texts.has(column) && !DAMAGED_NUMBER.test(texts.get(column) ?? ""));
    const blanks = typical.filter(({ values, texts }) => Number.isNaN(values[column]) && !texts.has(column));
    return labels.length <= 0.75 * (typical.length - blanks.length);
  });
  const data = typical.filter(({ texts }) => [...texts.keys()].filter((column) => numeric[column]).length <= 1);
  return {
    dialect,
    width,
    numeric,
    sample: data.map(({ values }) => values),
    sampleLines: data.map(({ line }) => line),
    hasMarkedNames,
    ...(await skipPreamble(source, fields, numeric, hasMarkedNames)),
  };
}

/**
 * Lines with a digit in them from the head of the file, and a few from each of several places further on. `named`
 * counts the marked lines that were met and could be rows with names.
 */
async function sampleLines(source: ByteSource, takesNamed: boolean): Promise<{ lines: Uint8Array[]; named: number }> {
  const lines: Uint8Array[] = [];
  let named = 0;
  let room = SAMPLE_BYTES;
  const take = async (cursor: Cursor, count: number): Promise<number> => {
    const goal = lines.length + count;
    await cursor.eachLine((bytes, start, end) => {
      const line = bytes.subarray(start, end);
      const isPlain = !isMarked(bytes, start, end);
      const isNamed = !isPlain && startsLikeName(bytes, start, end);
      if (isNamed) named++;
      if ((isPlain || (isNamed && takesNamed)) && line.some((byte) => byte >= 48 && byte <= 57)) {
        lines.push(new Uint8Array(line));
        room -= line.length;
      }
      return lines.length >= goal || room < 0 || cursor.line > LIMITS.headerLines;
    });
    return cursor.offset;
  };
  let reached = await take(new Cursor(source), HEAD_LINES);
  for (let window = 1; window < WINDOWS && reached < source.size && room > 0; window++) {
    const cursor = new Cursor(source, Math.max(reached, Math.floor((source.size * window) / WINDOWS)));
    await cursor.eachLine(() => true);
    reached = await take(cursor, WINDOW_LINES);
  }
  return { lines, named };
}

async function skipPreamble(
  source: ByteSource,
  fields: Fields,
  numeric: boolean[],
  hasMarkedNames: boolean,
): Promise<Pick<Table, "preamble" | "doubtful" | "cursor">> {
  const columns = numeric.flatMap((isNumeric, column) => (isNumeric ? [column] : []));
  const preamble: string[] = [];
  const doubtful: string[] = [];
  const cursor = new Cursor(source);
  const isPastLimit = (): boolean => cursor.line > LIMITS.headerLines || cursor.offset > LIMITS.titleBytes;
  const found = await cursor.eachLine((bytes, start, end) => {
    const count = fields.split(bytes, start, end);
    if (count === 0 && skipBlanks(bytes, start, end) === end) return false;
    const text = titleOf(bytes, start, end);
    const numbers = columns.filter((column) => column < count && !fields.texts.has(column));
    // A damaged first row must count as a row, so that it is refused and not passed over as a title.
    const fitsRows = numbers[0] === columns[0] || (count === numeric.length && /\d[.,]\d/.test(text));
    const mostlyNumbers = fitsRows && numbers.length >= Math.min(3, (columns.length + 1) / 2);
    // Data frames number their columns above an unnamed index.
    const isNumberedHeader = /^[,;\t]0[,;\t]1\b/.test(text);
    // A marked line that is whole as a named row is for `eachRow` to judge.
    const mayBeNamed =
      (hasMarkedNames || (!numeric[0] && numbers.length === columns.length)) && startsLikeName(bytes, start, end);
    const isComment = isMarked(bytes, start, end) && !mayBeNamed;
    // Where blanks part the columns, the words of a long name push its numbers along.
    const isPushed =
      fields.dialect.delimiter === " " &&
      !numeric[0] &&
      count > numeric.length &&
      endsLikeRow(fields, numeric) &&
      /\d[.,]\d/.test(text);
    if (
      (mostlyNumbers || isPushed) &&
      !isComment &&
      !isNumberedHeader &&
      (/\d/.test(text) || fields.texts.size === 0)
    ) {
      cursor.at = start;
      cursor.line--;
      return true;
    }
    if (count - fields.texts.size >= 2 && /\d[.,]\d.*\d[.,]\d/.test(text) && !isComment) doubtful.push(text);
    if (/[^\s,;|"]/.test(text)) preamble.push(text.trim());
    return isPastLimit();
  });
  if (!found || isPastLimit()) {
    throw new InputError(`it has no row of numbers in its first ${counted(cursor.line, "line")}.`);
  }
  return { preamble, doubtful, cursor };
}

function endsLikeRow({ count, texts }: Fields, numeric: boolean[]): boolean {
  return numeric.every((isNumber, column) => column === 0 || isNumber !== texts.has(count - numeric.length + column));
}

export function fieldsOfTable(dialect: Dialect): Fields {
  return new Fields(dialect, true);
}

export function titleOf(bytes: Uint8Array, start: number, end: number): string {
  return decodeText(bytes.subarray(start, Math.min(end, start + TITLE_BYTES)));
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  // The sort is stable, so a tie goes to the one that came first.
  return [...counts].sort((a, b) => b[1] - a[1])[0][0];
}
