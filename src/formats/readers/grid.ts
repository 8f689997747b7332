import { quoted } from "../../wording.ts";
import { CloudBuilder, type Reading } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { NoData } from "../common/no-data.ts";
import type { Outlet } from "../common/outlet.ts";
import type { ByteSource } from "../common/source.ts";
import { cutShort, fieldsFor } from "../text/body.ts";
import { readGridHeader } from "./grid-header.ts";

/** Reads a grid of heights in text, which shares its extensions with plain rows, as a point for each cell. */
export async function readGrid(source: ByteSource, outlet?: Outlet): Promise<Reading> {
  const cursor = new Cursor(source);
  const fields = await fieldsFor(cursor);
  const header = await readGridHeader(cursor, fields);
  const { columns, rows, west, south, width, depth, startsInSouth, noData = Number.NaN, factor = 1 } = header;
  // The header and the cells may spell one single-precision value with different numbers of digits.
  const isNoData = (value: number): boolean =>
    Math.fround(value) === Math.fround(noData) || (Math.abs(noData) >= 1e6 && Math.abs(value / noData - 1) < 1e-5);

  const builder = new CloudBuilder({ position: [0, 1, 2] });
  const unstated = new NoData(outlet?.lessons);
  builder.drainInto(outlet, () => unstated.mark(builder.finish()));
  const point = new Float64Array(3);
  let cell = 0;
  await cursor.eachLine((bytes, start, end) => {
    const count = fields.split(bytes, start, end);
    // GRASS writes a star for no data.
    const word = fields.texts.size > 0 ? [...fields.texts.values()].find((text) => text !== "*") : undefined;
    if (word !== undefined) throw cursor.lineError(`has ${quoted(word)} where a number should be`);
    if (cell + count > columns * rows) throw cursor.lineError("goes on past the cells that the header counts");
    for (let field = 0; field < count; field++, cell++) {
      const value = fields.values[field];
      if (!Number.isFinite(value) || isNoData(value)) continue;
      const row = Math.floor(cell / columns);
      point[0] = west + (cell % columns) * width;
      point[1] = south + (startsInSouth ? row : rows - 1 - row) * depth;
      point[2] = value * factor;
      builder.add(point);
    }
    return false;
  });
  if (cell < columns * rows) throw cutShort(cursor, columns * rows, cell, "cell");
  const cloud = unstated.mark(builder.finish());
  return { cloud, invalid: cell - builder.total, warnings: unstated.warnings };
}
