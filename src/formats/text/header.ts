// Finds the line that names the columns, among whatever stands above the rows.
import { InputError } from "../../errors.ts";
import { counted, quoted } from "../../wording.ts";
import { findRoles, isUnit, withoutUnits } from "../common/roles.ts";
import { countsRows } from "./numbering.ts";
import type { Table } from "./table.ts";

const SEARCHED_LINES = 50;

/** Words that cannot be a whole name where blanks part the columns: they go with the next word, or the one before. */
const LEADING =
  /^(?:grid|local|map|utm|ground|surface|ortho(?:metric)?|ellipsoid(?:al)?|reduced|coord(?:inate)?|pos)$/i;
const TRAILING = /^(?:id|no\.?|nr\.?|num(?:ber)?|name|#|code|coord(?:inate)?|error)$/i;

/** The names in a line above the rows, which may be a comment or have a different delimiter. They keep their units. */
function splitNames(line: string, table: Table): string[] {
  const bare = line.replace(/^(?:[#%!*]+(?![,;\t|])|\/\/) *(?:(?:columns?|fields?|format) *[:=]? +)?/i, "");
  // Whatever is in brackets stays with the name before it.
  const units: string[] = [];
  const text = bare.replace(/ ?(?:\([^()]*\)|\[[^[\]]*\])/g, (unit) => `\0${units.push(unit) - 1}\0`);
  const splits = [table.dialect.delimiter, ",", ";", "\t", " "].map((delimiter) => {
    const names = delimiter.endsWith(" ")
      ? regrouped(text, table.width)
      : (`${text}${delimiter}`.match(new RegExp(`(?: *"[^"]*")?[^${delimiter}]*[${delimiter}]`, "g")) ?? []).map(
          (name) => name.slice(0, -1),
        );
    const whole = names.map((name) =>
      name
        .replace(/\0(\d+)\0/g, (_, index) => units[index] ?? "")
        .trim()
        .replace(/^(["'])(.*)\1$/, "$2"),
    );
    return whole.slice(0, whole.findLastIndex((name) => withoutUnits(name) !== "") + 1);
  });
  return splits.find((names) => names.length === table.width) ?? splits.reduce((a, b) => (b.length > a.length ? b : a));
}

/** The words of a line. Where they outnumber the columns, those that belong to one name are put together again. */
function regrouped(text: string, width: number): string[] {
  let names: string[] = text.match(/"[^"]*"|[^\s,]+/g) ?? [];
  const spaced = text.trim().split(/\s{2,}|\t/);
  if (names.length > width && spaced.length === width) return spaced;
  const bonds: ((before: string, word: string) => boolean)[] = [
    (_, word) => isUnit(word),
    (before, word) => LEADING.test(before) && !TRAILING.test(word),
    (before, word) => TRAILING.test(word) && (!/^[xyz]$/i.test(before) || /^coord/i.test(word)),
  ];
  for (const belong of bonds) {
    let surplus = names.length - width;
    const joined: string[] = [];
    for (const word of names) {
      const last = joined.length - 1;
      if (surplus > 0 && last >= 0 && belong(joined[last], word)) {
        joined[last] += ` ${word}`;
        surplus--;
      } else joined.push(word);
    }
    names = joined;
  }
  return names;
}

/** The names of a header that has an x and a y. There may be more or fewer of them than columns. */
export function findHeader(table: Table): string[] | undefined {
  const { width } = table;
  for (const line of table.preamble.slice(-SEARCHED_LINES).reverse()) {
    const names = splitNames(line, table);
    const roles = findRoles(names);
    if (roles.x < 0 || roles.y < 0) continue;
    if (names.length === width) return names;
    // R leaves its column of row names out of the header.
    if (names.length === width - 1 && (!table.numeric[0] || countsRows(table, 0))) return ["", ...names];
    // A sentence that merely mentions x and y is no header.
    const first = Math.min(roles.x, roles.y);
    const isList = first === 0 || line.includes(table.dialect.delimiter.trim() || "\t");
    const last = Math.max(roles.x, roles.y, roles.z);
    if (names.length < width || table.dialect.delimiter !== " ") {
      if (isList && last < width) return names;
      continue;
    }
    // Names with blanks in them throw out the count, so only coordinates that come before any such can be placed.
    const isRun = roles.z >= 0 && last - Math.min(first, roles.z) === 2;
    if (last < width && (isRun ? last <= 3 : isList && last <= 2)) return names.slice(0, last + 1);
    const isComment = /^\W/.test(line);
    if (isRun && width === 3) return names.slice(last - 2, last + 1);
    if (isRun && last === names.length - 1) return names.slice(-width);
    if (isList || (isRun && !isComment)) {
      throw new InputError(
        `its header, ${quoted(line)}, has ${counted(names.length, "word")} for ${counted(width, "column")}. ` +
          "Name them with --columns.",
      );
    }
  }
  return undefined;
}

/** A name for each column of a table of anything, if some line has one. A row of units under it is not that line. */
export function findNames(table: Table): string[] | undefined {
  const lines = table.preamble.slice(-SEARCHED_LINES).reverse();
  const fitting = lines.flatMap((line) => {
    const names = splitNames(line, table);
    return names.length === table.width ? [names] : [];
  });
  const isUnits = (names: string[]): boolean =>
    2 * names.filter((name) => isUnit(name) || name === "-").length >= names.length;
  return fitting.find((names) => findRoles(names).x >= 0) ?? fitting.find((names) => !isUnits(names)) ?? fitting[0];
}
