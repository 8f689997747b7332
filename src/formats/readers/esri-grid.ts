import { InputError } from "../../errors.ts";
import { CloudBuilder, type Reading } from "../builder.ts";
import { Cursor } from "../cursor.ts";
import { LIMITS } from "../limits.ts";
import type { ByteSource } from "../source.ts";
import { cutShort, fieldsFor, isCount, splitNumbers } from "../text/body.ts";
import { grouped } from "../wording.ts";

/** Reads an ESRI ASCII grid, which shares the extension .asc with plain rows, as a point at the centre of each cell. */
export async function readEsriGrid(source: ByteSource): Promise<Reading> {
  const cursor = new Cursor(source);
  const fields = await fieldsFor(cursor);
  const header = new Map<string, number>();
  await cursor.eachLine((bytes, start, end) => {
    if (fields.split(bytes, start, end) === 0) return false;
    const key = fields.texts.get(0);
    if (key !== undefined) header.set(key.toLowerCase(), fields.count > 1 ? fields.values[1] : Number.NaN);
    else [cursor.at, cursor.line] = [start, cursor.line - 1];
    return key === undefined || header.size > LIMITS.headerLines;
  });
  const number = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find(Number.isFinite);
    if (value === undefined) throw new InputError(`its grid header gives no ${keys[0]}.`);
    return value;
  };
  const [columns, rows] = [number("ncols"), number("nrows")];
  const [width, height] = [number("cellsize", "dx"), number("cellsize", "dy")];
  if (!isCount(columns) || !isCount(rows) || columns * rows > LIMITS.gridCells) {
    throw new InputError(`its grid must have a whole number of cells, and at most ${grouped(LIMITS.gridCells)}.`);
  }
  const west = number("xllcorner", "xllcenter") + (header.has("xllcorner") ? width / 2 : 0);
  const south = number("yllcorner", "yllcenter") + (header.has("yllcorner") ? height / 2 : 0);
  const noData = header.get("nodata_value") ?? -9999;

  const builder = new CloudBuilder({ position: [0, 1, 2] });
  const point = new Float64Array(3);
  let cell = 0;
  await cursor.eachLine((_, start, end) => {
    const count = splitNumbers(cursor, fields, start, end);
    if (cell + count > columns * rows) throw cursor.lineError("goes on past the cells that the header counts");
    for (let field = 0; field < count; field++, cell++) {
      point[0] = west + (cell % columns) * width;
      point[1] = south + (rows - 1 - Math.floor(cell / columns)) * height;
      point[2] = fields.values[field];
      if (point[2] !== noData && Number.isFinite(point[2])) builder.add(point);
    }
    return false;
  });
  if (cell < columns * rows) throw cutShort(cursor, columns * rows, cell, "cell");
  return { cloud: builder.finish(), invalid: cell - builder.count };
}
