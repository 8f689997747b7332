import { textChunk, textRows } from "../formats/writers/text-buffer.ts";
import type { Field } from "../scattered/sites.ts";
import type { Coverage } from "./coverage.ts";

/**
 * An ESRI ASCII grid of the heights at the middles of the cells, from the north-west corner on. They are divided by
 * `heightScale`, which gives them back in the unit of the scan's coordinate system.
 */
export function* esriGrid(
  coverage: Coverage,
  field: Field,
  lift: number,
  lowest: number,
  heightScale = 1,
): Generator<Uint8Array> {
  const { cell, left, bottom, columns, depths } = coverage;
  let [west, east, south, north] = [Infinity, 0, Infinity, 0];
  for (let node = 0; node < depths.length; node++) {
    if (depths[node] <= 0) continue;
    west = Math.min(west, node % columns);
    east = Math.max(east, node % columns);
    north = Math.floor(node / columns);
    south = Math.min(south, north);
  }
  // The usual -9999, with more nines where the heights themselves come near it.
  let noData = -9999;
  while (noData > (1.1 * (lowest + lift)) / heightScale) noData = 10 * noData - 9;
  const width = east - west + 1;
  const height = north - south + 1;
  const corner = (cells: number): number => Number((cells * cell).toPrecision(15));
  yield textChunk([
    `ncols ${width}`,
    `nrows ${height}`,
    `xllcorner ${corner(left + west)}`,
    `yllcorner ${corner(bottom + south)}`,
    `cellsize ${cell}`,
    `NODATA_value ${noData}`,
  ]);

  const decimals = Math.max(3, Math.ceil(4 - Math.log10(cell)));
  const gradient = new Float64Array(3);
  yield* textRows(width * height, (out, index) => {
    const column = west + (index % width);
    const row = north - Math.floor(index / width);
    const [x, y] = [(left + column + 0.5) * cell, (bottom + row + 0.5) * cell];
    const value =
      depths[row * columns + column] > 0 ? (field.evaluate(x, y, 0, gradient) + lift) / heightScale : noData;
    out.fixed(value, decimals).text(column === east ? "\n" : " ");
  });
}
