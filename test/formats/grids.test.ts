import { expect, test } from "vitest";
import { read } from "./support/files.ts";

const ESRI = "ncols 3|nrows 2|xllcorner 100|yllcorner 200|cellsize 2";
/** The north row and then the south one, without the middle of the north. */
const NORTH_FIRST = [101, 203, 1.5, 105, 203, 3.5, 101, 201, 4.5, 103, 201, 5.5, 105, 201, 6.5];
const grid = (header, blank) => `${header.replaceAll("|", "\n")}\n1.5 ${blank} 3.5\n4.5 5.5 6.5\n`;

test.each([
  [ESRI, "-9999"],
  [`${ESRI}|NODATA_value -3.4028234663852886e+38`, "-3.4028235e+38"],
  [`${ESRI}|NODATA_value -3.40282e+38`, "-340282346638528859811704183484516925440"],
  [`${ESRI}|NODATA_value -9999.900390625`, "-9999.9"],
  [`${ESRI}|NODATA_value -99999.8984375`, "-99999.9"],
  [`${ESRI}|NODATA_value 0`, "0.000"],
  [`${ESRI}|NODATA_value nan`, "nan"],
  [`${ESRI}|NODATA_value  -nan`, "-nan"],
  [`${ESRI}|NODATA_value -1.#INF`, "-1.#INF"],
  [`${ESRI}|NODATA_value null`, "null"],
  [`${ESRI}|NODATA_value *`, "*"],
  [`${ESRI}|NODATA_value -1.7976931348623157e+308`, "-1.79769e+308"],
  [`${ESRI}|NODATA_value -2147483648`, "-2147483647"],
  [`${ESRI}|NODATA_value -9999`, "-3.4028235e+38"],
  [`NODATA_value -1|CELLSIZE 2|YLLCENTER 201|XLLCENTER 101|NROWS 2|NCOLS 3`, "-1.0"],
  ["ncols 3.0|nrows 2.0|xllcorner 100.0|yllcorner 200.0|dx 2.0|dy 2.0", "-9999"],
  ["ncols\t3\r|nrows\t2\r|xllcorner\t100\r|yllcorner\t200\r|cellsize\t2\r|\r", "-9999"],
  ["ncols,3,|nrows,2,|xllcorner,100,|yllcorner,200,|cellsize,2,", "-9999"],
  [`# exported 2020|${ESRI}|byteorder LSBFIRST`, "-9999"],
  [`\ufeff${ESRI}`, "-9999"],
  ["north: 204|south: 200|east: 106|west: 100|rows: 2|cols: 3", "*"],
  ["rows: 2|cols: 3|west: 100|east: 106|south: 200|north: 204|null: -5|type: float", "-5"],
])("under %j, %s is no height", async (header, blank) => {
  const file = await read("a.asc", grid(header, blank));
  expect([file.format, [...file.cloud.positions], file.invalid]).toEqual(["grid", NORTH_FIRST, 1]);
});

test("a Surfer grid starts in the south, and its bounds are its outermost heights", async () => {
  const { cloud } = await read("a.grd", "DSAA\n3 2\n101 105\n201 203\n1.5 6.5\n4.5 5.5 6.5\n\n1.5 1.70141e+38 3.5\n");
  expect([...cloud.positions]).toEqual([...NORTH_FIRST.slice(6), ...NORTH_FIRST.slice(0, 6)]);
});

test.each([
  ["-3.4028235e+38", 0],
  ["1.70141e38", 0],
  ["-9999", 1],
  ["-9999.000", 1],
  ["-32768", 1],
])("in a grid that was exported as rows, %s is no height", async (blank, warnings) => {
  const file = await read("a.xyz", `0 0 1.5\n1 0 ${blank}\n0 1 2.5\n`);
  expect([[...file.cloud.positions], file.warnings.length]).toEqual([[0, 0, 1.5, 0, 1, 2.5], warnings]);
});

test("-9999 among other depths is a depth", async () => {
  expect((await read("a.xyz", "0 0 -9950\n1 0 -9999\n0 1 -10020\n")).invalid).toBe(0);
});

test.each([
  [grid(ESRI.replace("nrows 2", "nrows 3"), "2"), "promises 9 cells"],
  [grid(ESRI.replace("nrows 2", "nrows 1"), "2"), "goes on past the cells"],
  [grid(ESRI.replace("nrows 2", "nrows 2e9"), "2"), "at most 4,000,000,000"],
  [grid(ESRI.replace("|cellsize 2", ""), "2"), "no number for cellsize"],
  [grid(ESRI.replace("nrows 2|", ""), "2"), "no number for nrows"],
  [grid(ESRI.replace("ncols 3|", ""), "2"), "no number for ncols"],
])("refuses %j", async (content, message) => {
  await expect(read("a.asc", content)).rejects.toThrow(message);
});
