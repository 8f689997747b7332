import { InputError, OptionError } from "../../errors.ts";
import { counted, quoted } from "../../wording.ts";
import { decodeText } from "../common/encoding.ts";
import { fieldsOf, type Layout, layoutOf, type Triple, wholeTriple } from "../common/layout.ts";
import { bareName, findRoles, ROLES } from "../common/roles.ts";
import { findHeader } from "./header.ts";
import { looksLikeNumbering } from "./numbering.ts";
import type { Table } from "./table.ts";

export interface Columns {
  layout: Layout;
  /** Whether the meaning of any column was judged from its values. */
  assumed: boolean;
  /** The header, if it was understood. */
  names?: string[];
}

const SKIPPED = /^(?:_|-|skip|i|intensity|id|a|alpha)$/i;

/** Reads a list such as "x,y,z,_,r,g,b", in which _ skips a column. */
export function parseColumns(list: string): Layout {
  const names = list.trim().split(/\s*[,;]\s*|\s+/);
  const roles = findRoles(names);
  const used = new Set(Object.values(roles));
  const unknown = names.find((name, column) => !used.has(column) && !SKIPPED.test(name));
  if (unknown !== undefined) {
    throw new OptionError(
      `columns takes ${ROLES.join(", ")} once each, and _ to skip one, but not ${quoted(unknown)}.`,
    );
  }
  for (const group of [ROLES.slice(0, 3), ROLES.slice(3, 6), ROLES.slice(6, 9)]) {
    const named = group.filter((role) => roles[role] >= 0).length;
    if (named < 3 && (named > 0 || group[0] === "x"))
      throw new OptionError(`columns needs all of ${group.join(", ")}.`);
  }
  return layoutOf(names, roles);
}

/** The inverse of `parseColumns`. */
export function describeColumns(layout: Layout, width: number): string {
  const fields = fieldsOf(layout);
  return Array.from({ length: width }, (_, column) => ROLES[fields.indexOf(column)] ?? "_").join(",");
}

/** Tells what each column holds: by the header where there is one, and otherwise by the values. */
export function inferColumns(table: Table, extension: string): Columns {
  const names = findHeader(table);
  if (names?.length !== table.width) refuseSplitDecimals(table, names);
  const available = table.numeric.flatMap((isNumeric, column) => (isNumeric ? [column] : []));
  if (available.length < 3) {
    throw new InputError(`its rows hold ${counted(available.length, "number")}, and a point needs x, y and z.`);
  }
  if (!names) {
    const conventional = table.numeric.every(Boolean) ? byConvention(table, extension) : undefined;
    return conventional
      ? { layout: conventional, assumed: false }
      : { layout: judgeByValues(table, available), assumed: true };
  }

  const roles = findRoles(
    names
      .slice(0, table.width)
      .map((name, column) => (table.numeric[column] || /^[xyz]$/.test(bareName(name)) ? name : "")),
  );
  if (names.length < table.width && (roles.x !== 0 || roles.y !== 1)) {
    throw new InputError(
      `its header names ${counted(names.length, "column")}, but its rows have ${table.width}. Name them with --columns.`,
    );
  }
  const unclaimed = (): number[] => available.filter((column) => !Object.values(roles).includes(column));
  const lacksHeight = roles.z < 0 && unclaimed().length === 1;
  if (lacksHeight) roles.z = unclaimed()[0];
  const layout = layoutOf(names, roles);
  const normal = layout.normal ?? findTriple(table, unclaimed(), looksLikeNormals);
  const unnamed = unclaimed().filter((column) => column >= names.length && !normal?.includes(column));
  const color = layout.color ?? findColors(table, unnamed);
  return {
    layout: { ...layout, normal, color },
    assumed: lacksHeight || normal !== layout.normal || color !== layout.color,
    names,
  };
}

/** In 1,5,2,25,3,05 the commas both part the values and mark their decimals. */
function refuseSplitDecimals(table: Table, names: string[] | undefined): void {
  if (table.dialect.delimiter !== "," || table.width < 4) return;
  const lines = table.sampleLines.map(decodeText);
  if (lines.some((line) => /[."]/.test(line))) return;
  const telling = lines.find((line) => /,0\d|(?:^|,)-0,/.test(line) || (names && names.length < table.width));
  if (telling === undefined) return;
  throw new InputError(
    `its commas seem to mark decimals as well as to part the columns, as in ${quoted(telling)}. ` +
      "Save it with semicolons or with decimal points.",
  );
}

/** Some extensions name their columns, which settles what the values cannot: 1 0 0 is a normal, and also red. */
function byConvention(table: Table, extension: string): Layout | undefined {
  const position: Triple = [0, 1, 2];
  const all = (first: number, test: (value: number) => boolean): boolean =>
    table.sample.every((row) => row.subarray(first).every(test));
  if (table.width === 6 && (extension === "xyzn" || extension === "pwn")) return { position, normal: [3, 4, 5] };
  if (table.width === 6 && extension === "xyzrgb" && all(3, (value) => value >= 0))
    return { position, color: [3, 4, 5] };
  const isBytes =
    extension === "pts" && all(4, (value) => value === (value & 255)) && !all(6, (value) => value === 255);
  return table.width === 7 && isBytes && !all(4, (value) => value <= 1) ? { position, color: [4, 5, 6] } : undefined;
}

function judgeByValues(table: Table, available: number[]): Layout {
  const plain = judgeAfterPosition(table, available);
  // Survey software numbers its points in the first column, which a blank may part from a prefix.
  if (available.length === 3 || !looksLikeNumbering(table, available[0])) return plain;
  const numbered = judgeAfterPosition(table, available.slice(1));
  return (plain.normal && !numbered.normal) || (plain.color && !numbered.color) ? plain : numbered;
}

function judgeAfterPosition(table: Table, [x, y, z, ...others]: number[]): Layout {
  const normal = findTriple(table, others, looksLikeNormals);
  const left = others.filter((column) => !normal?.includes(column));
  const color = findColors(table, left);
  // Signed fractions straight after the position are normals of any length.
  const loose = normal ?? (left.length === 3 ? findTriple(table, left, looksLikeLooseNormals) : undefined);
  return { position: [x, y, z], normal: loose, color };
}

type Test = (rows: number[][]) => boolean;

/** The first run of three neighbouring columns whose values pass a test. */
function findTriple(table: Table, columns: number[], test: Test): Triple | undefined {
  for (const first of columns.slice(0, 64)) {
    const triple = wholeTriple(
      first,
      columns.includes(first + 1) ? first + 1 : -1,
      columns.includes(first + 2) ? first + 2 : -1,
    );
    if (!triple) continue;
    const rows = table.sample.map((row) => triple.map((column) => row[column]));
    const known = rows.filter((row) => row.every(Number.isFinite));
    if (known.length > 0 && test(known)) return triple;
  }
  return undefined;
}

function findColors(table: Table, columns: number[]): Triple | undefined {
  const isConstant = (column: number): boolean => table.sample.every((row) => row[column] === table.sample[0][column]);
  // Of four columns that could all be colours, a constant last one is opacity; otherwise the first is intensity.
  const endsInOpacity = isConstant(columns[3]) && [1, 255].includes(table.sample[0]?.[columns[3]]);
  const preferred = columns.length === 4 && !endsInOpacity ? columns.slice(1) : columns;
  for (const test of [looksLikeBytes, looksLikeFractions, looksLikeWords, looksLikeFewBytes]) {
    const found = findTriple(table, preferred, test) ?? findTriple(table, columns, test);
    if (found) return found;
  }
  return undefined;
}

const looksLikeNormals: Test = (rows) => {
  const lengths = rows.map((row) => Math.hypot(...row)).filter((length) => length > 0);
  return lengths.length > 0 && lengths.filter((length) => Math.abs(length - 1) < 0.02).length >= 0.95 * lengths.length;
};

const looksLikeLooseNormals: Test = (rows) =>
  [0, 1, 2].filter((axis) => rows.some((row) => row[axis] < 0)).length >= 2 && !rows.flat().every(Number.isInteger);

/** The largest value of each channel, if all are whole numbers from 0 to `top`; otherwise none. */
function wholePeaks(rows: number[][], top: number): number[] {
  const isWhole = rows.flat().every((value) => Number.isInteger(value) && value >= 0 && value <= top);
  return isWhole ? [0, 1, 2].map((channel) => Math.max(...rows.map((row) => row[channel]))) : [];
}

/** Each channel that is used at all passes `floor`, which return numbers and flags do not. */
function isLively(peaks: number[], floor: number): boolean {
  return peaks.some((peak) => peak > floor) && peaks.every((peak) => peak > floor || peak === 0);
}

const looksLikeBytes: Test = (rows) => isLively(wholePeaks(rows, 255), 7);
const looksLikeWords: Test = (rows) => isLively(wholePeaks(rows, 65535), 255);
/** A few points, or one colour throughout, cannot show a channel's range. */
const looksLikeFewBytes: Test = (rows) =>
  (rows.length < 20 || rows.every((row) => `${row}` === `${rows[0]}`)) &&
  wholePeaks(rows, 255).some((peak) => peak > 1);
const looksLikeFractions: Test = (rows) =>
  rows.flat().every((value) => value >= 0 && value <= 1) && rows.flat().some((value) => value > 0);
