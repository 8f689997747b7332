import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import type { Cursor } from "../common/cursor.ts";
import { latin1 } from "../common/encoding.ts";
import { LIMITS } from "../common/limits.ts";
import { isCount, nextNumbers } from "../text/body.ts";
import type { Fields } from "../text/fields.ts";

export interface GridHeader {
  columns: number;
  rows: number;
  /** The place of the south-west height, and the steps to the next ones. */
  west: number;
  south: number;
  width: number;
  depth: number;
  startsInSouth?: boolean;
  noData?: number;
  /** What the cells are to be multiplied by. */
  factor?: number;
}

/** Reads the header of an ESRI, GRASS or Surfer grid, and leaves the cursor at the first cell. */
export async function readGridHeader(cursor: Cursor, fields: Fields): Promise<GridHeader> {
  const keys = await readKeys(cursor, fields);
  const header = keys.has("dsaa") ? await surfer(cursor, fields) : keys.has("cols") ? grass(keys) : esri(keys);
  const { columns, rows, width, depth } = header;
  if (!isCount(columns) || !isCount(rows) || columns * rows > LIMITS.gridCells) {
    throw new InputError(`its grid must have a whole number of cells, and at most ${grouped(LIMITS.gridCells)}.`);
  }
  if (!(width > 0 && depth > 0)) throw new InputError(`its grid header makes a cell ${width} by ${depth}.`);
  return header;
}

/** The lines that start with a keyword, which may come in any order and case. */
async function readKeys(cursor: Cursor, fields: Fields): Promise<Map<string, number>> {
  const keys = new Map<string, number>();
  await cursor.eachLine((bytes, start, end) => {
    const line = latin1(bytes.subarray(start, Math.min(end, start + 200)));
    if (/^\s*(?:#|$)/.test(line)) return false;
    const [found, key] = /^\s*([a-z_]+)[\s:=,;]*/i.exec(line) ?? [];
    const isCell = !found || /^(?:nan|inf|na)$/i.test(key) || (/^null$/i.test(key) && !found.includes(":"));
    if (isCell) [cursor.at, cursor.line] = [start, cursor.line - 1];
    else
      keys.set(key.toLowerCase(), fields.split(bytes, start + found.length, end) > 0 ? fields.values[0] : Number.NaN);
    return isCell || cursor.line > LIMITS.headerLines;
  });
  return keys;
}

function numberAt(keys: Map<string, number>, ...names: string[]): number {
  const value = names.map((name) => keys.get(name)).find(Number.isFinite);
  if (value === undefined) throw new InputError(`its grid header gives no number for ${names[0]}.`);
  return value;
}

function esri(keys: Map<string, number>): GridHeader {
  const [width, depth] = ["x", "y"].map((axis) =>
    numberAt(keys, "cellsize", `d${axis}`, `${axis}dim`, `${axis}cellsize`),
  );
  const centre = (axis: string, size: number): number =>
    numberAt(keys, `${axis}llcorner`, `${axis}llcenter`, `${axis}llcentre`) +
    (keys.has(`${axis}llcorner`) ? size / 2 : 0);
  return {
    columns: numberAt(keys, "ncols"),
    rows: numberAt(keys, "nrows"),
    west: centre("x", width),
    south: centre("y", depth),
    width,
    depth,
    noData: [...keys].find(([key]) => /^no_?data|^missing/.test(key))?.[1] ?? -9999,
  };
}

/** Its bounds are the outer edges of the cells. */
function grass(keys: Map<string, number>): GridHeader {
  const [north, south, east, west, rows, columns] = "north south east west rows cols"
    .split(" ")
    .map((key) => numberAt(keys, key));
  const [width, depth] = [(east - west) / columns, (north - south) / rows];
  const cells = { noData: keys.get("null"), factor: keys.get("multiplier") };
  return { columns, rows, west: west + width / 2, south: south + depth / 2, width, depth, ...cells };
}

/** Its counts, and then the ranges of x, y and z. Its bounds are the outermost heights themselves. */
async function surfer(cursor: Cursor, fields: Fields): Promise<GridHeader> {
  const numbers: number[] = [];
  for (let line = 0; line < 8 && numbers.length < 8; line++)
    numbers.push(...(await nextNumbers(cursor, fields)).slice(0, 9));
  if (numbers.length !== 8) throw cursor.lineError("should end a header of two counts and three ranges");
  const [columns, rows, west, east, south, north] = numbers;
  const [width, depth] = [(east - west) / (columns - 1), (north - south) / (rows - 1)];
  return { columns, rows, west, south, width, depth, startsInSouth: true };
}
