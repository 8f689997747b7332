import { InputError } from "../../errors.ts";
import { Cursor } from "../cursor.ts";
import { LIMITS } from "../limits.ts";
import type { ByteSource } from "../source.ts";
import { counted, grouped, quoted } from "../wording.ts";
import { detectDialect } from "./dialect.ts";
import { decodeText } from "./encoding.ts";
import { type Dialect, Fields, skipBlanks } from "./fields.ts";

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
  /** Stands at the first row. */
  cursor: Cursor;
}

/** A decimal number with a bracket, a sign or a unit that does not belong; but no date or time. */
const DAMAGED_NUMBER = /^(?!\d+\.\d+\.\d)[^a-z:]*\d[.,]\d[^a-z:]*[a-z]{0,3}$/i;
const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|mean|average):?$/i;

const HEAD_LINES = 200;
/** Bounds on what is searched for patterns, so that no file makes the survey slow. */
const SAMPLE_BYTES = 2 ** 20;
const TITLE_BYTES = 2 ** 14;
const WINDOWS = 16;
const WINDOW_LINES = 16;

export async function surveyTable(source: ByteSource): Promise<Table> {
  const lines = await sampleLines(source);
  const dialect = detectDialect(lines.filter((_, index) => index % Math.ceil(lines.length / 100) === 0));
  const fields = new Fields(dialect);
  const rows = lines
    .map((line) => {
      const count = fields.split(line, 0, line.length);
      return { line, values: fields.values.slice(0, count), texts: new Map(fields.texts) };
    })
    .filter(({ values, texts }) => values.length > texts.size);
  if (rows.length === 0)
    throw new InputError("it holds no rows of numbers, and is in no other format that can be read.");
  // Rows that are mostly words are titles, unless there is nothing else.
  const plain = rows.filter(({ values, texts }) => values.length - texts.size >= 3);
  const width = commonest((plain.length > rows.length / 4 ? plain : rows).map(({ values }) => values.length));
  if (width > LIMITS.fields) throw new InputError(`its rows have more than ${grouped(LIMITS.fields)} columns.`);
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
    ...(await skipPreamble(source, fields, numeric)),
  };
}

/** Lines with a digit in them from the head of the file, and a few from each of several places further on. */
async function sampleLines(source: ByteSource): Promise<Uint8Array[]> {
  const lines: Uint8Array[] = [];
  let room = SAMPLE_BYTES;
  const take = async (cursor: Cursor, count: number): Promise<number> => {
    const goal = lines.length + count;
    await cursor.eachLine((bytes, start, end) => {
      const line = bytes.subarray(start, end);
      if (!isComment(bytes, start, end) && line.some((byte) => byte >= 48 && byte <= 57)) {
        lines.push(Uint8Array.from(line));
        room -= line.length;
      }
      return lines.length >= goal || room < 0 || cursor.line > LIMITS.headerLines;
    });
    return cursor.offset;
  };
  let reached = await take(new Cursor(source), HEAD_LINES);
  for (let window = 1; window < WINDOWS && reached < source.size && room > 0; window++) {
    const cursor = new Cursor(source, Math.max(reached, Math.floor((source.size * window) / WINDOWS)));
    await cursor.nextLine();
    reached = await take(cursor, WINDOW_LINES);
  }
  return lines;
}

async function skipPreamble(
  source: ByteSource,
  fields: Fields,
  numeric: boolean[],
): Promise<Pick<Table, "preamble" | "doubtful" | "cursor">> {
  const columns = numeric.flatMap((isNumeric, column) => (isNumeric ? [column] : []));
  const preamble: string[] = [];
  const doubtful: string[] = [];
  const cursor = new Cursor(source);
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
    if (
      mostlyNumbers &&
      !isComment(bytes, start, end) &&
      !isNumberedHeader &&
      (/\d/.test(text) || fields.texts.size === 0)
    ) {
      cursor.at = start;
      cursor.line--;
      return true;
    }
    if (count - fields.texts.size >= 2 && /\d[.,]\d.*\d[.,]\d/.test(text) && !isComment(bytes, start, end))
      doubtful.push(text);
    if (/[^\s,;|"]/.test(text)) preamble.push(text.trim());
    return cursor.line > LIMITS.headerLines;
  });
  if (!found || cursor.line > LIMITS.headerLines) {
    throw new InputError(`it has no row of numbers in its first ${counted(cursor.line, "line")}.`);
  }
  return { preamble, doubtful, cursor };
}

function titleOf(bytes: Uint8Array, start: number, end: number): string {
  return decodeText(bytes.subarray(start, Math.min(end, start + TITLE_BYTES)));
}

/** Lines that start with #, %, !, * or //. A spreadsheet's #N/A is a value. */
function isComment(bytes: Uint8Array, start: number, end: number): boolean {
  const at = skipBlanks(bytes, start, end);
  const first = at < end ? bytes[at] : 0;
  if (first === 35) return !(bytes[at + 1] === 78 && bytes[at + 2] === 47);
  return first === 37 || first === 33 || first === 42 || (first === 47 && bytes[at + 1] === 47);
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  // The sort is stable, so a tie goes to the one that came first.
  return [...counts].sort((a, b) => b[1] - a[1])[0][0];
}

interface RowVisitor {
  /** The columns that must hold numbers. */
  columns: number[];
  row(values: Float64Array): void;
  /** Receives a line that holds one whole number, where the format has such lines. */
  countLine?(count: number): void;
}

/** Visits every row, and refuses one that does not fit the table. Returns warnings. */
export async function eachRow(table: Table, visitor: RowVisitor): Promise<string[]> {
  const { cursor, width, numeric } = table;
  const fields = new Fields(table.dialect);
  const needed = Math.max(...visitor.columns) + 1;
  const numbersEnd = numeric.lastIndexOf(true) + 1;
  const delimiter = table.dialect.delimiter.endsWith(" ") ? -1 : table.dialect.delimiter.charCodeAt(0);
  let wordLines = 0;
  let firstWordLine = "";

  /** Whether a line that is not simply `width` numbers is a row all the same. */
  const isRow = (bytes: Uint8Array, start: number, end: number): boolean => {
    const { count, texts } = fields;
    if (count === 0 || isComment(bytes, start, end)) return false;
    if (visitor.countLine && count === 1 && Number.isInteger(fields.values[0])) {
      visitor.countLine(fields.values[0]);
      return false;
    }
    const hasNumber = visitor.columns.some((column) => column < count && Number.isFinite(fields.values[column]));
    if ((!hasNumber && texts.size > 0) || (texts.has(0) && TOTAL.test(texts.get(0) ?? ""))) {
      const text = titleOf(bytes, start, end).trim();
      if (/^[-+.]?\d/.test(text)) throw cursor.lineError(`is not written like the other rows: ${quoted(text)}`);
      if (!table.preamble.includes(text) && wordLines++ === 0)
        firstWordLine = `${grouped(cursor.line)}: ${quoted(text)}`;
      return false;
    }
    const wrong = visitor.columns.find((column) => texts.has(column));
    if (wrong !== undefined) {
      throw cursor.lineError(`has ${quoted(texts.get(wrong) ?? "")} in column ${wrong + 1}, where a number should be`);
    }
    // Empty fields at the end of a row are not counted, but their delimiters show that the row is whole.
    const delimiters = count < numbersEnd ? bytes.subarray(start, end).filter((byte) => byte === delimiter).length : 0;
    const isShort = Math.max(count, delimiters + 1) < (delimiter < 0 ? numbersEnd : needed);
    const isLong = count > width && numbersEnd === width && !texts.has(width);
    if (isShort || isLong) throw cursor.lineError(`has ${counted(count, "value")}, where other rows have ${width}`);
    fields.values.fill(Number.NaN, count, width);
    return true;
  };

  await cursor.eachLine((bytes, start, end) => {
    const isPlain = fields.split(bytes, start, end) === width && fields.texts.size === 0;
    if (isPlain || isRow(bytes, start, end)) visitor.row(fields.values);
    return false;
  });
  const warnings = table.doubtful.slice(0, 3).map((text) => `Skipped ${quoted(text)} as a title above the rows.`);
  if (wordLines > 0)
    warnings.push(`Skipped ${counted(wordLines, "line")} of text among the rows, from line ${firstWordLine}.`);
  return warnings;
}
