// What the columns of a table of scattered data mean.
import { InputError, OptionError } from "../errors.ts";
import type { NumericTable } from "../formats/read-table.ts";
import { counted, quoted } from "../formats/wording.ts";

export const AXES = ["x", "y", "z"];
const SLOPES = ["dx", "dy", "dz"];
const ROLES = [...AXES, "value", ...SLOPES];
const ROW_NUMBERS = /^(id|fid|index|row|no\.?|#|)$/;

export interface TableData {
  points: Float64Array;
  values: Float64Array;
  gradients?: Float64Array;
  /** Rows that were dropped for a missing number. */
  invalid: number;
  /** What each column was taken for, in the form that `columns` takes. */
  columns: string;
  notes: string[];
}

/** Reads coordinates, a value and perhaps a gradient from each row. Three columns are 1D if gradients are wanted. */
export function readData(table: NumericTable, wantsGradients: boolean, columns?: string): TableData {
  const roles = columns === undefined ? guessRoles(table, wantsGradients) : parseRoles(columns, table.width);
  const place = (names: string[]): number[] => names.map((name) => roles.indexOf(name)).filter((column) => column >= 0);
  const rows = completeRows(table, place(ROLES));
  const slopes = place(SLOPES);
  const described = roles.map((role, column) => (table.names ? `${quoted(table.names[column])} as ${role}` : role));
  const isPlain = columns !== undefined || roles.every((role, column) => table.names?.[column].toLowerCase() === role);
  return {
    points: pick(table, rows, place(AXES)),
    values: pick(table, rows, place(["value"])),
    gradients: slopes.length > 0 ? pick(table, rows, slopes) : undefined,
    invalid: table.values.length / table.width - rows.length,
    columns: roles.join(","),
    notes: isPlain
      ? []
      : [`The columns were read${table.names ? ":" : " as"} ${described.join(", ")}. --columns changes that.`],
  };
}

/** Reads coordinates alone: from the columns named x, y and z, or else from the only ones there are. */
export function readPlaces(table: NumericTable, dimension: number): { points: Float64Array; invalid: number } {
  const columns = namedAxes(table, dimension) ?? dataColumns(table);
  if (columns.length !== dimension) {
    const wanted = `${counted(dimension, "column")}, or a header that names ${AXES.slice(0, dimension).join(", ")}`;
    throw new InputError(`expected ${wanted}, but found ${counted(columns.length, "column")} of numbers.`);
  }
  const rows = completeRows(table, columns);
  return { points: pick(table, rows, columns), invalid: table.values.length / table.width - rows.length };
}

const namesOf = ({ names }: NumericTable): string[] => names?.map((name) => name.trim().toLowerCase()) ?? [];

function dataColumns(table: NumericTable): number[] {
  return [...Array(table.width).keys()].filter((column) => !ROW_NUMBERS.test(namesOf(table)[column] ?? "unnamed"));
}

function namedAxes(table: NumericTable, dimension: number): number[] | undefined {
  const columns = AXES.slice(0, dimension).map((axis) => namesOf(table).indexOf(axis));
  return columns.includes(-1) ? undefined : columns;
}

function guessRoles(table: NumericTable, wantsGradients: boolean): string[] {
  const columns = dataColumns(table);
  const hasGradients = wantsGradients || columns.length > 4 || namesOf(table).includes("dx");
  const dimension = (columns.length - 1) / (hasGradients ? 2 : 1);
  if (![1, 2, 3].includes(dimension)) {
    throw new InputError(
      `it has ${counted(columns.length, "column")} of numbers. Expected 1 to 3 coordinates and a value` +
        `${wantsGradients ? " and" : ", and perhaps"} a gradient; --columns says which is which.`,
    );
  }
  const axes = namedAxes(table, dimension) ?? columns.slice(0, dimension);
  const named = ["value", ...SLOPES].map((name) => namesOf(table).indexOf(name)).filter((column) => column >= 0);
  const rest = named.length === columns.length - dimension ? named : columns.filter((column) => !axes.includes(column));
  const roles: string[] = Array(table.width).fill("_");
  for (const [axis, column] of axes.entries()) roles[column] = AXES[axis];
  for (const [at, column] of rest.entries()) roles[column] = ROLES[3 + at];
  return roles;
}

function parseRoles(columns: string, width: number): string[] {
  const roles = columns.split(",").map((role) => role.trim().toLowerCase());
  const used = roles.filter((role) => role !== "_").sort();
  const dimension = Math.max(AXES.filter((axis) => used.includes(axis)).length, 1);
  const expected = [...AXES.slice(0, dimension), "value", ...SLOPES.slice(0, used.includes("dx") ? dimension : 0)];
  if (used.join() !== expected.sort().join()) {
    throw new OptionError(
      `columns must name x, perhaps y and z, and value, once each, and for gradients dx, dy, dz; not ${quoted(columns)}.`,
    );
  }
  if (roles.length > width) throw new InputError(`it has ${counted(width, "column")} of numbers, not ${roles.length}.`);
  return [...roles, ...Array(width - roles.length).fill("_")];
}

function completeRows({ values, width }: NumericTable, columns: number[]): Uint32Array {
  const rows = new Uint32Array(values.length / width).map((_, row) => row);
  return rows.filter((row) => columns.every((column) => Number.isFinite(values[row * width + column])));
}

function pick({ values, width }: NumericTable, rows: Uint32Array, columns: number[]): Float64Array {
  const picked = new Float64Array(rows.length * columns.length);
  return picked.map((_, at) => values[rows[Math.floor(at / columns.length)] * width + columns[at % columns.length]]);
}
