import { decodeText, latin1 } from "../common/encoding.ts";

const ZERO = 48;
const PLUS = 43;
const MINUS = 45;
const LOWER_E = 101;
/** With the nine digits before them these make fifteen, which a double holds exactly. */
const MIDDLE_DIGITS = 6;

/** The powers of ten that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * Reads a plain decimal number at `start` into `values[slot]`, rounded exactly as `Number` would, without making a
 * string. Returns the index after it, or `start` if there is no number. `mark` is the decimal mark's byte.
 */
export function scanNumber(
  bytes: Uint8Array,
  start: number,
  end: number,
  mark: number,
  values: Float64Array,
  slot: number,
): number {
  let at = start;
  const sign = bytes[at];
  if (sign === MINUS || sign === PLUS) at++;
  const firstDigit = at;
  // Integers are quicker than doubles, so the digits gather in two of them, and only the rest in `tail`.
  let head = 0;
  let middle = 0;
  let tail = 0;
  let later = 0;
  let markAt = -1;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) {
      if (head < 1e8) head = (head * 10 + digit) | 0;
      else if (later++ < MIDDLE_DIGITS) middle = (middle * 10 + digit) | 0;
      else tail = tail * 10 + digit;
    } else if (digit === mark - ZERO && markAt < 0) markAt = at;
    else break;
  }
  if (at - firstDigit <= (markAt < 0 ? 0 : 1)) return start;
  let exponent = markAt < 0 ? 0 : markAt + 1 - at;

  if (at + 1 < end && (bytes[at] | 32) === LOWER_E) {
    const exponentSign = bytes[at + 1];
    const first = at + (exponentSign === MINUS || exponentSign === PLUS ? 2 : 1);
    let next = first;
    let written = 0;
    for (; next < end && bytes[next] >= ZERO && bytes[next] <= ZERO + 9; next++) {
      written = written * 10 + bytes[next] - ZERO;
    }
    if (next > first) {
      exponent += exponentSign === MINUS ? -written : written;
      at = next;
    }
  }

  const high = later === 0 ? head : head * POWERS_OF_TEN[Math.min(later, MIDDLE_DIGITS)] + middle;
  const tailDigits = later - MIDDLE_DIGITS;
  let value = Number.NaN;
  if (exponent <= 0 && exponent >= -22) {
    if (tailDigits <= 0) value = high / POWERS_OF_TEN[-exponent];
    else if (tailDigits <= 15) value = longQuotient(high, tail, tailDigits, POWERS_OF_TEN[-exponent]);
  } else if (exponent > 0 && exponent <= 22 && tailDigits <= 0) value = high * POWERS_OF_TEN[exponent];
  if (Number.isNaN(value)) value = Number(latin1(bytes.subarray(firstDigit, at)).replace(",", "."));
  values[slot] = sign === MINUS ? -value : value;
  return at;
}

/** (high · 10^lowDigits + low) / divisor in twice the precision of a double; NaN when it is too near a tie to round. */
function longQuotient(high: number, low: number, lowDigits: number, divisor: number): number {
  const shift = POWERS_OF_TEN[lowDigits];
  const shifted = high * shift;
  const sum = shifted + low;
  const lost = productError(high, shift) + (low - (sum - shifted));
  const quotient = sum / divisor;
  const correction = (sum - quotient * divisor - productError(quotient, divisor) + lost) / divisor;
  const doubt = quotient * 1e-28;
  const value = quotient + (correction + doubt);
  return value === quotient + (correction - doubt) ? value : Number.NaN;
}

/** What rounding takes from a · b (Dekker 1971). */
function productError(a: number, b: number): number {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - a * b + highA * lowB + lowA * highB + lowA * lowB;
}

export type DecimalMark = "." | ",";

/** How programs and spreadsheets spell a value that is absent or not finite. */
const MISSING =
  /^(?:[+-]?(?:[qs]?nan(?:\(\w*\))?|inf(?:inity)?|1[.,]#[a-z]+\d*)|n\/?a|null|none|err:\d+|#[a-z/0]+[!?]|-|)$/i;

/** A spreadsheet's error in any language, such as #N/A, #DIV/0! or #¡VALOR!, up to the end of its field. */
const ERROR = /^#(?:N\/?[ABDV]|Н\/Д|[¡¿]?\p{Lu}[\p{Lu}\d/_]+[!?])(?=[\s,;|"]|$)/u;

export function startsWithError(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < Math.min(end, start + 32) && bytes[at] > 32 && bytes[at] !== 44 && bytes[at] !== 59) at++;
  return ERROR.test(decodeText(bytes.subarray(start, at)));
}

/** Digits in groups of three, for each decimal mark. */
const GROUPED: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?[1-9]\d{0,2}([,'’ ])\d{3}(?:\1\d{3})*(?:\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([.'’ ])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};

/** The slow path, for every other spelling. NaN is a missing value, and undefined is text that is no number. */
export function parseSpelledNumber(field: string, mark: DecimalMark): number | undefined {
  let text = field.normalize("NFKC").trim().replaceAll("\u2212", "-");
  if (MISSING.test(text) || ERROR.exec(text.toUpperCase())?.[0].length === text.length) return Number.NaN;
  const separator = GROUPED[mark].exec(text)?.[1];
  if (separator) text = text.replaceAll(separator, "");
  if (text.includes(mark === "." ? "," : ".")) return undefined;
  // Fortran writes its exponents with a D.
  text = text.replace(",", ".").replace(/d/i, "e");
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
}
