// What the columns of a table of scattered data mean.
import { InputError, OptionError } from "../errors.ts";
import { bareName, findRoles, withoutUnits } from "../formats/common/roles.ts";
import type { NumericTable } from "../formats/read-table.ts";
import { counted, quoted } from "../wording.ts";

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
  axes: Axes;
}

/** What a table of places needs to know of the data's coordinates. */
export interface Axes {
  /** The name of each one's column, if the data has a header. */
  names?: string[];
  /** The axes in the order that places without names have them. */
  order: number[];
}

/** Reads coordinates, a value and perhaps a gradient from each row. Three columns are 1D if gradients are wanted. */
export function readData(table: NumericTable, wantsGradients: boolean, columns?: string): TableData {
  const roles = columns === undefined ? guessRoles(table, wantsGradients) : parseRoles(columns, table.width);
  const place = (names: string[]): number[] => names.map((name) => roles.indexOf(name)).filter((column) => column >= 0);
  const rows = completeRows(table, place(ROLES));
  const slopes = place(SLOPES);
  const described = roles.map((role, column) => (table.names ? `${quoted(table.names[column])} as ${role}` : role));
  const isPlain = columns !== undefined || roles.every((role, column) => namesOf(table)[column] === role);
  const axes = place(AXES);
  const names = table.names && axes.map((column) => table.names?.[column] ?? "");
  const order = [...axes.keys()];
  // Axes that are called x, y and z come in that order, and any others in the order of their columns.
  const isSpelledOut = columns !== undefined || names?.every((name, axis) => plainName(name) === AXES[axis]);
  if (!isSpelledOut) order.sort((a, b) => axes[a] - axes[b]);
  return {
    axes: { names, order },
    points: pick(table, rows, axes),
    values: pick(table, rows, place(["value"])),
    gradients: slopes.length > 0 ? pick(table, rows, slopes) : undefined,
    invalid: table.values.length / table.width - rows.length,
    columns: roles.join(","),
    notes: isPlain
      ? []
      : [`The columns were read${table.names ? ":" : " as"} ${described.join(", ")}. --columns changes that.`],
  };
}

/** Reads coordinates alone. Columns are matched to the data's `axes` by name, and failing that by their order. */
export function readPlaces(
  table: NumericTable,
  dimension: number,
  axes?: Axes,
): { points: Float64Array; invalid: number; warnings: string[] } {
  const { names: given, order = [0, 1, 2].slice(0, dimension) } = axes ?? {};
  const names = table.names ?? [];
  const columns: number[] = Array(dimension).fill(-1);
  const match = (find: (axis: number) => number): void => {
    for (const axis of order) if (columns[axis] < 0 && !columns.includes(find(axis))) columns[axis] = find(axis);
  };
  match((axis) => (given?.[axis] ? namesOf(table).indexOf(plainName(given[axis])) : -1));
  match((axis) => (bareName(given?.[axis] ?? "") ? names.map(bareName).indexOf(bareName(given?.[axis] ?? "")) : -1));
  match((axis) => names.map(bareName).indexOf(AXES[axis]));
  // An easting is x only beside data whose own names say which way its axes run.
  const [theirs, ours] = [given ?? [], names].map((list) => {
    const { x, y, z } = findRoles(list);
    return [x, y, z];
  });
  match((axis) => (axes ? (ours[theirs.indexOf(axis)] ?? -1) : ours[axis]));
  const [isMatched, rest] = [!columns.includes(-1), dataColumns(table).filter((column) => !columns.includes(column))];
  const unmatched = order.filter((axis) => columns[axis] < 0);
  if (!isMatched && rest.length !== unmatched.length) {
    const wanted = `${counted(dimension, "column")}, or a header that names ${AXES.slice(0, dimension).join(", ")}`;
    throw new InputError(`expected ${wanted}, but found ${counted(dataColumns(table).length, "column")} of numbers.`);
  }
  for (const [at, axis] of unmatched.entries()) columns[axis] = rest[at];
  const isDoubtful = unmatched.length > 1 && unmatched.some((axis) => ours[axis] >= 0 && ours[axis] !== columns[axis]);
  const taken = columns.map((column, axis) => `${quoted(names[column] ?? "")} as ${AXES[axis]}`).join(", ");
  const rows = completeRows(table, columns);
  return {
    points: pick(table, rows, columns),
    invalid: table.values.length / table.width - rows.length,
    warnings: isDoubtful ? [`The data has no names like those of the places, which were read in order: ${taken}.`] : [],
  };
}

const plainName = (name: string): string => withoutUnits(name).trim().toLowerCase();
const namesOf = ({ names }: NumericTable): string[] => names?.map(plainName) ?? [];

function dataColumns(table: NumericTable): number[] {
  return [...Array(table.width).keys()].filter((column) => !ROW_NUMBERS.test(namesOf(table)[column] ?? "unnamed"));
}

/** The columns of the coordinates. A height or a depth is as likely to be the value, so only z names a third. */
function findAxes(table: NumericTable, columns: number[], dimension: number): number[] {
  const names = table.names ?? [];
  const { x, y } = findRoles(names);
  const [plainX, , z] = AXES.map((axis) => names.map(bareName).indexOf(axis));
  const found = dimension === 1 ? [plainX] : [x, y, z].slice(0, dimension);
  if (found.slice(0, 2).includes(-1)) return columns.slice(0, dimension);
  const others = columns.filter((column) => !found.includes(column) && namesOf(table)[column] !== "value");
  return found.map((column) => (column < 0 ? others[0] : column));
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
  const axes = findAxes(table, columns, dimension);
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
