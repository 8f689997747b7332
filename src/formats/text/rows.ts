import { counted, grouped, quoted } from "../../wording.ts";
import { afterMark, isMarked, startsLikeName } from "./marks.ts";
import { shiftFinder } from "./shifts.ts";
import { fieldsOfTable, type Table, titleOf } from "./table.ts";

const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|mean|average):?$/i;

interface RowVisitor {
  /** The columns that must hold numbers. */
  columns: number[];
  row(values: Float64Array): void;
  /** Receives a line that holds one whole number, where the format has such lines. */
  countLine?(count: number): void;
}

/** Counts lines of one kind, and keeps the first for a warning. */
class Tally {
  private count = 0;
  private first = "";

  add(line: number, text: string): void {
    if (this.count++ === 0) this.first = `${grouped(line)}: ${quoted(text.trim())}`;
  }

  warnings(what: (count: number) => string): string[] {
    return this.count > 0 ? [`${what(this.count)}, from line ${this.first}.`] : [];
  }
}

/** Visits every row, and refuses one that does not fit the table. Returns warnings. */
export async function eachRow(table: Table, visitor: RowVisitor): Promise<string[]> {
  const { cursor, width, numeric } = table;
  const fields = fieldsOfTable(table.dialect);
  const needed = Math.max(...visitor.columns) + 1;
  const numbersEnd = numeric.lastIndexOf(true) + 1;
  const delimiter = table.dialect.delimiter.endsWith(" ") ? -1 : table.dialect.delimiter.charCodeAt(0);
  const hasNames = !visitor.columns.includes(0);
  const findShift = delimiter < 0 && hasNames ? shiftFinder(table, visitor.columns) : undefined;
  const titles = new Set(table.preamble);
  const [words, struckOut, markedNames] = [new Tally(), new Tally(), new Tally()];

  /** A marked line that is whole as a row has a name such as #12, or else was struck out. */
  const isMarkedRow = (bytes: Uint8Array, start: number, end: number): boolean => {
    if (!hasNames) return false;
    const isNameLike = startsLikeName(bytes, start, end);
    if (!isNameLike && fields.split(bytes, afterMark(bytes, start, end), end) !== width) return false;
    const { count, values, texts } = fields;
    if (count < needed) return false;
    if (table.hasMarkedNames && isNameLike) return visitor.columns.some((column) => Number.isFinite(values[column]));
    if (!visitor.columns.every((column) => Number.isFinite(values[column]))) return false;
    const isName = isNameLike && !numeric[0] && count <= width && /^\W+\d+$/.test(texts.get(0) ?? "");
    (isName ? markedNames : struckOut).add(cursor.line, titleOf(bytes, start, end));
    return isName;
  };

  /** Whether a line that is not simply `width` numbers is a row all the same. */
  const isRow = (bytes: Uint8Array, start: number, end: number): boolean => {
    const { count, texts } = fields;
    if (count === 0 || (isMarked(bytes, start, end) && !isMarkedRow(bytes, start, end))) return false;
    if (visitor.countLine && count === 1 && Number.isInteger(fields.values[0])) {
      visitor.countLine(fields.values[0]);
      return false;
    }
    const isTotal = texts.has(0) && TOTAL.test(texts.get(0) ?? "");
    const shift = isTotal || !findShift ? 0 : findShift(fields);
    if (shift === undefined) {
      throw cursor.lineError("has a name with a blank in it, or a number too many, and its values do not show which");
    }
    if (shift !== 0) {
      const values = visitor.columns.map((column) => fields.values[column + shift]);
      fields.makeRoom(width);
      for (const [index, column] of visitor.columns.entries()) fields.values[column] = values[index];
      return true;
    }
    const hasNumber = visitor.columns.some((column) => column < count && Number.isFinite(fields.values[column]));
    if ((!hasNumber && texts.size > 0) || isTotal) {
      const text = titleOf(bytes, start, end).trim();
      if (/^[-+.]?\d/.test(text)) throw cursor.lineError(`is not written like the other rows: ${quoted(text)}`);
      if (!titles.has(text)) words.add(cursor.line, text);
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
    fields.makeRoom(width);
    fields.values.fill(Number.NaN, count, width);
    return true;
  };

  await cursor.eachLine((bytes, start, end) => {
    const isPlain = fields.split(bytes, start, end) === width && fields.texts.size === 0;
    if (isPlain || isRow(bytes, start, end)) visitor.row(fields.values);
    return false;
  });
  return [
    ...table.doubtful.slice(0, 3).map((text) => `Skipped ${quoted(text)} as a title above the rows.`),
    ...words.warnings((count) => `Skipped ${counted(count, "line")} of text among the rows`),
    ...struckOut.warnings((count) => `Skipped ${counted(count, "row")} that a comment's mark strikes out`),
    ...markedNames.warnings((count) => `Read ${counted(count, "row")} with a comment's mark in the name`),
  ];
}
