import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import { decodeText } from "../common/encoding.ts";
import { LIMITS } from "../common/limits.ts";
import { type DecimalMark, parseSpelledNumber, scanNumber, startsWithError } from "./number.ts";

const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const COMMA = 44;
/** Only the start of a longer field is looked at, and it is never a number. */
const LONGEST_TEXT = 200;

export interface Dialect {
  /** A space stands for any run of blanks, and ", " for any run of blanks and commas. */
  delimiter: " " | ", " | "," | ";" | "\t" | "|";
  decimal: DecimalMark;
}

export const BLANK_SEPARATED: Dialect = { delimiter: " ", decimal: "." };

/** Splits lines into numbers. It is refilled for each line, so that reading allocates nothing. */
export class Fields {
  /** NaN for a field that is empty, spells a missing value, or is text. */
  values = new Float64Array(16);
  /** Without empty fields at the end of the line, or a comment that starts with #. */
  count = 0;
  /** The fields that are text, by index. */
  readonly texts = new Map<number, string>();
  private readonly mark: number;
  /** The byte that ends a field, or -1 where blanks do. */
  private readonly delimiter: number;
  /** A byte that counts as a blank, or -1. */
  private readonly extraBlank: number;

  /** The row of a table has a limited width, and may start with a name such as #12. */
  constructor(
    readonly dialect: Dialect = BLANK_SEPARATED,
    private readonly isTable = false,
  ) {
    this.mark = dialect.decimal.charCodeAt(0);
    this.delimiter = dialect.delimiter.endsWith(" ") ? -1 : dialect.delimiter.charCodeAt(0);
    this.extraBlank = dialect.delimiter === ", " ? COMMA : -1;
  }

  /** Returns the count. */
  split(bytes: Uint8Array, start: number, end: number): number {
    const { delimiter, extraBlank, mark } = this;
    if (this.texts.size > 0) this.texts.clear();
    this.count = 0;
    let at = start;
    for (let slot = 0; ; slot++) {
      while (at < end && (bytes[at] <= SPACE || bytes[at] === extraBlank) && bytes[at] !== delimiter) at++;
      if (at >= end) break;
      if (slot === this.values.length) this.grow();
      let next = scanNumber(bytes, at, end, mark, this.values, slot);
      if (delimiter >= 0 && next > at) while (next < end && bytes[next] <= SPACE && bytes[next] !== delimiter) next++;
      if (next > at && (next === end || this.endsField(bytes[next]))) this.count = slot + 1;
      else if (bytes[at] === HASH && delimiter < 0 && !this.isHashedValue(bytes, at, end, slot)) break;
      else next = this.readOther(bytes, at, end, slot);
      at = next + 1;
    }
    if (this.isTable && this.count > LIMITS.fields) throw tooWide();
    return this.count;
  }

  /** Makes `values` at least this long. */
  makeRoom(length: number): void {
    while (this.values.length < length) this.grow();
  }

  /** The first field below `limit` that is text, if any. */
  firstText(limit = this.count): string | undefined {
    if (this.texts.size > 0) for (const [slot, text] of this.texts) if (slot < limit) return text;
    return undefined;
  }

  private isHashedValue(bytes: Uint8Array, at: number, end: number, slot: number): boolean {
    return this.isTable && ((slot === 0 && at + 1 < end && bytes[at + 1] > SPACE) || startsWithError(bytes, at, end));
  }

  private endsField(byte: number): boolean {
    return this.delimiter >= 0 ? byte === this.delimiter : byte <= SPACE || byte === this.extraBlank;
  }

  /** Reads a field that is no plain number, and returns the index of its end. */
  private readOther(bytes: Uint8Array, start: number, end: number, slot: number): number {
    if (this.texts.size > LIMITS.fields) throw tooWide();
    let at = start;
    const isQuoted = bytes[start] === QUOTE;
    for (let inQuotes = false; at < end && (inQuotes || !this.endsField(bytes[at])); at++) {
      if (isQuoted && bytes[at] === QUOTE) inQuotes = !inQuotes;
    }
    this.values[slot] = Number.NaN;
    if (at === start) return at;
    const raw = decodeText(bytes.subarray(start, Math.min(at, start + LONGEST_TEXT))).trim();
    const text = raw.replace(/^=?(["'])(.*)\1$/, "$2");
    if (text === "") return at;
    const { decimal } = this.dialect;
    const comment = text.search(/[\s\d](?:#(?![a-z])|\/\/)|\s#/i);
    const commented = comment < 0 ? undefined : parseSpelledNumber(text.slice(0, comment + 1), decimal);
    const value = commented ?? parseSpelledNumber(text, decimal);
    if (value === undefined || (commented === undefined && raw.length === LONGEST_TEXT)) this.texts.set(slot, text);
    else this.values[slot] = value;
    this.count = slot + 1;
    return commented === undefined ? at : end;
  }

  private grow(): void {
    if (this.isTable && this.values.length > LIMITS.fields) throw tooWide();
    const values = new Float64Array(2 * this.values.length);
    values.set(this.values);
    this.values = values;
  }
}

function tooWide(): InputError {
  return new InputError(
    `it has a row of more than ${grouped(LIMITS.fields)} columns, as if it had lost its line ends.`,
  );
}

export function skipBlanks(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] <= SPACE) at++;
  return at;
}
