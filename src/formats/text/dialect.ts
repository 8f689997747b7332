import { InputError } from "../../errors.ts";
import { quoted } from "../../wording.ts";
import { decodeText } from "../common/encoding.ts";
import { BLANK_SEPARATED, type Dialect, Fields } from "./fields.ts";

/** In order of preference, where two read a file equally well. */
const DIALECTS: Dialect[] = [
  { delimiter: ";", decimal: "." },
  { delimiter: ";", decimal: "," },
  { delimiter: ",", decimal: "." },
  // Decimal commas between commas are in quotes.
  { delimiter: ",", decimal: "," },
  { delimiter: "\t", decimal: "." },
  { delimiter: "\t", decimal: "," },
  { delimiter: "|", decimal: "." },
  { delimiter: "|", decimal: "," },
  BLANK_SEPARATED,
  { delimiter: " ", decimal: "," },
];
const MIXED: Dialect = { delimiter: ", ", decimal: "." };

/** Finds the delimiter and the decimal mark under which the sampled lines hold the most numbers and the least text. */
export function detectDialect(lines: Uint8Array[]): Dialect {
  const text = lines.map((line) => decodeText(line.subarray(0, 1000))).join("\n");
  const hasCommas = text.includes(",");
  const candidates = DIALECTS.filter(
    ({ delimiter, decimal }) => (delimiter === " " || text.includes(delimiter)) && (decimal === "." || hasCommas),
  );
  if (candidates.length === 1) return candidates[0];
  // With tabs or semicolons, a row may leave a field empty, which blanks cannot show: so ties go to them.
  const scores = candidates.map((dialect) => score(lines, dialect));
  const best = scores.indexOf(Math.max(...scores));
  const dialect = candidates[best];
  if (!hasCommas) return dialect;
  if (/\d\.\d+ *,/.test(text) && score(lines, MIXED) > scores[best] + 1.5 * lines.length) return MIXED;
  const rows = text.split("\n").filter((row) => /^\W*\w*\W+\d/.test(row));
  const rival = candidates.findIndex((other) => other !== dialect && other.delimiter === dialect.delimiter);
  if (scores[rival] === scores[best]) return settleMark(rows, dialect);
  if (dialect.delimiter !== ",") refuseMixedMarks(rows.join("\n"), dialect.decimal === "." ? "," : ".");
  return dialect;
}

/** Counts, over the lines, the share of each that was read as numbers less the share that was not. */
function score(lines: Uint8Array[], dialect: Dialect): number {
  const fields = new Fields(dialect, true);
  let total = 0;
  for (const line of lines) {
    const count = fields.split(line, 0, line.length);
    const numbers = fields.values.subarray(0, count).filter(Number.isFinite).length;
    // Text with a number's look is the sign of a wrong split; labels and codes say nothing either way.
    const broken = [...fields.texts.values()].filter((text) => /^[-+\d.,;|\s"e]+$/i.test(text)).length;
    total += (numbers > 0 ? 1 + Math.min(numbers, 3) : 0) - 2 * Math.min(broken, 3);
  }
  return total;
}

/** Both marks read every field, so each mark stands before exactly three digits, as in 1,234. */
function settleMark(rows: string[], dialect: Dialect): Dialect {
  const commas = dialect.delimiter === "," ? /"[-+]?\d+,\d{3}"/g : /\d+,\d{3}\b/g;
  const found = rows.map((row) => row.match(commas) ?? []);
  const example = found.flat()[0];
  if (example === undefined) return dialect;
  // Thousands separators would leave the smaller coordinates without a comma.
  const hasPoints = rows.some((row) => /\d\.\d/.test(row));
  if (!hasPoints && (dialect.delimiter === ";" || found.every((row) => row.length >= 3))) {
    return { ...dialect, decimal: "," };
  }
  throw ambiguous(example.replaceAll('"', ""));
}

/** Beside 2,5 the number 1.234 is a thousand and more only if some other, such as 1.234,5, shows that digits are grouped. */
function refuseMixedMarks(text: string, separator: string): void {
  const example = new RegExp(`(?<![\\w.,])[1-9]\\d{0,2}[${separator}]\\d{3}(?![\\w.,])`).exec(text)?.[0];
  if (example && !new RegExp(`\\d[${separator}]\\d{3}[.,]\\d`).test(text)) throw ambiguous(example);
}

function ambiguous(example: string): InputError {
  return new InputError(
    `the mark in ${quoted(example)} could stand before decimals or after thousands. ` +
      "Save the file with decimal points and no thousands separators.",
  );
}
