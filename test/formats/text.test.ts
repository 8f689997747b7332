import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytesSource } from "../../src/formats/common/source.ts";
import { readTable } from "../../src/formats/read-table.ts";
import { scanNumber } from "../../src/formats/text/number.ts";
import { read } from "./support/files.ts";

const clean = "1200.5 -2.25 3\n4 5.125 -0.5\n0.001 8 9.75\n";
const expected = [1200.5, -2.25, 3, 4, 5.125, -0.5, 0.001, 8, 9.75];
const delimited = (delimiter) => clean.replaceAll(" ", delimiter);
const withCommas = (delimiter) => delimited(delimiter).replaceAll(".", ",");
const eachLine = (text, change) => text.trim().split("\n").map(change).join("\n");

test.each([
  ["a byte-order mark", `\ufeff${clean}`],
  ["UTF-16", Buffer.from(`\ufeffx\ty\tz\r\n${delimited("\t").replace("-", "\u2212")}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(clean, "utf16le").swap16()],
  ["a Latin-1 title", Buffer.from(`Aufma\xdf S\xfcd, 3. M\xe4rz\n${clean}`, "latin1")],
  ["CR line ends", clean.replaceAll("\n", "\r")],
  ["blank rows", `\n,,\n${delimited(",").replaceAll("\n", "\n,,\n \n")}`],
  ["comments", `# 1 2 3\n// 4 5 6\n${clean.replace("\n", " # first\n% 7 8 9\n")}`],
  ["titles", `Scan 12 2024\nsep=;\n${delimited(";")}`],
  ["a quoted header", `"X [m]","Y [m]","Z [m]"\n${delimited(",")}`],
  ["a header in a comment", `//Z,Y,X\n${eachLine(delimited(","), (line) => line.split(",").reverse().join())}`],
  [
    "a header with units",
    `Northing (m) Easting (m) Elev (m)\n${eachLine(clean, (line) => line.replace(/(\S+) (\S+)/, "$2 $1"))}`,
  ],
  ["a repeated header", `x y z\n${clean.replace("\n", "\nx y z\n")}`],
  ["a count", `3\n${clean}`],
  ["semicolons and decimal commas", withCommas(";")],
  ["tabs and decimal commas", withCommas("\t")],
  ["spaces and decimal commas", withCommas(" ")],
  ["quoted decimal commas", eachLine(withCommas('","'), (line) => `"${line}"`)],
  ["thousands points", withCommas(";").replace("1200", "1.200")],
  ["thousands spaces", withCommas(";").replace("1200", "1\u00a0200")],
  ["thousands commas", delimited(",").replace("1200.5", '"1,200.5"')],
  ["trailing delimiters", eachLine(delimited(" , "), (line) => `${line},`)],
  ["commas and spaces", eachLine(clean, (line) => line.replace(" ", ","))],
  ["other exponents", clean.replace("1200.5", "+1.2005D+03").replace("0.001", ".1E-2")],
  ["numbered points with codes", eachLine(delimited(","), (line, row) => `${101 + row},${line},"top, of bank"`)],
  ["labels, and remarks on some rows", eachLine(clean, (line, row) => `P${row} ${line}${row ? "" : " old oak 2"}`)],
  ["a data frame's index", `,0,1,2\n${eachLine(delimited(","), (line, row) => `${row},${line}`)}`],
  ["row names that the header leaves out", `"x" "y" "z"\n${eachLine(clean, (line, row) => `"${row + 1}" ${line}`)}`],
])("reads the clean cloud from text with %s", async (_, content) => {
  const file = await read("a.txt", content);
  const { system: _system, ...cloud } = file.cloud;
  expect([cloud, file.invalid, file.warnings]).toEqual([{ positions: Float64Array.from(expected) }, 0, []]);
});

test.each([
  ["1,5,2,25,3,05\n4,5,5,75,6,5\n", "commas seem to mark decimals"],
  ["x,y,z\n1,5,2,25,3,5\n4,5,5,75,6,5\n", "commas seem to mark decimals"],
  ["1,234\t567\t2,345\n999\t1,200\t15\n", '"1,234" could stand before decimals or after thousands'],
  ["1,5;2,25;100.125\n4,5;5,75;101.250\n", '"100.125" could stand before'],
  [`x,y,z\nabout ${delimited(",")}`, 'line 2 has "about 1200.5" in column 1'],
  ["(1.5),2,3,4\n(2.5),2,3,4\n", 'has "(1.5)" in column 1'],
  [`${clean}1 2`, "line 4 has 2 values, where other rows have 3"],
  [`${clean}1 2 3 4`, "line 4 has 4 values"],
  [`${clean}1;2;3`, "line 4 is not written like the other rows"],
  ["1 2\n3 4\n", "a point needs x, y and z"],
  ["x,y,depth1,depth2\n1,2,3,4.5\n", "no z coordinate"],
])("names the cause for %j", async (content, message) => {
  await expect(read("a.csv", content)).rejects.toThrow(message);
});

test("drops and counts missing values, and warns of a total", async () => {
  const file = await read(
    "a.csv",
    "id,x,y,z\na,1,2,3\nb,nan,2,3\nc,1,,3\nd,1,2,\ne,#N/A,2,3\nf,1,-1.#IND,3\nTotal,4,8,12\n",
  );
  expect([[...file.cloud.positions], file.invalid]).toEqual([[1, 2, 3], 5]);
  expect(file.warnings).toEqual([expect.stringContaining("line 8")]);
});

describe("columns with no header", () => {
  test.each([
    ["x,y,z,nx,ny,nz", "0.6 0 0.8", "0 1 0"],
    ["x,y,z,nx,ny,nz", "-2.5 0 3", "0 -1.5 1"],
    ["x,y,z,r,g,b", "200 30 0", "12 255 90"],
    ["x,y,z,r,g,b", "0.9 0.9 0.1", "0.2 0 0.3"],
    ["x,y,z,r,g,b", "60000 300 0", "1200 65535 9000"],
    ["x,y,z,_", "17", "250"],
    ["x,y,z,_,r,g,b", "-1200 200 30 0", "14 12 255 90"],
    ["x,y,z,_,r,g,b", "120 200 30 0", "14 12 255 90"],
    ["x,y,z,r,g,b,_", "200 30 0 255", "12 255 90 255"],
    ["x,y,z,r,g,b,_", "200 30 0 0.25", "12 255 90 0.5"],
    ["x,y,z,r,g,b,nx,ny,nz", "200 30 0 0.6 0 0.8", "12 255 90 0 -1 0"],
    ["x,y,z,r,g,b,nx,ny,nz", "200 0 0 0.6 0 0.8", "90 0 0 0 0 -1"],
    ["x,y,z,_,nx,ny,nz", "0 0 1 0", "0 0 0.6 0.8"],
    ["x,y,z,nx,ny,nz,r,g,b", "0.6 0 0.8 200 30 0", "0 -1 0 12 255 90"],
    ["x,y,z,_,_,_", "140 1 2", "33 2 2"],
  ])("are taken for %s from %s and %s", async (columns, first, second) => {
    const file = await read("a.xyz", `1.5 2 3 ${first}\n4 5 6 ${second}\n`.repeat(15));
    expect([file.columns, file.notes]).toEqual([columns, [expect.stringContaining(columns)]]);
  });

  test.each([
    ["a.xyz", "1 2 3 255 0 0\n4 5 6 0 255 0\n7 8 9 0 0 255", "x,y,z,r,g,b"],
    ["a.xyz", "0 0 0.5 7\n1 0 0.25 9\n2 0 0.75 3", "x,y,z,_"],
    ["a.xyz", "7 1.5 2 3\n8 2.5 3 4\n9 3.5 4 5\n2 4.5 5 6", "_,x,y,z"],
    ["a.txt", "x y z Return Number R G B I\n1.5 2 3 1 200 30 90 0.5", "x,y,z,_,r,g,b,_"],
    ["a.xyzrgb", "1 2 3 1 0 0\n4 5 6 0 1 0", "x,y,z,r,g,b"],
    ["a.pwn", "1 2 3 20 0 10\n4 5 6 0 30 9", "x,y,z,nx,ny,nz"],
    ["a.pts", "1 2 3 -900 4 2 0\n4 5 6 0 3 1 0", "x,y,z,_,r,g,b"],
  ])("in %s, %j are %s", async (name, text, columns) => {
    expect((await read(name, text)).columns).toBe(columns);
  });

  test("are judged from all over the file", async () => {
    const file = await read("a.xyz", "1.5 2 3 0 0 0\n".repeat(5000) + "1.5 2 3 40 90 200\n".repeat(5000));
    expect([...file.cloud.colors.subarray(-3)]).toEqual([40, 90, 200]);
  });

  test("can be corrected", async () => {
    const file = await read("a.xyz", "1 2 3 7 1 0 0\n", { columns: "Y, X, z, class, r, g, b" });
    expect(file.cloud).toEqual({
      positions: Float64Array.of(2, 1, 3),
      colors: Uint8Array.of(255, 0, 0),
      classes: Uint8Array.of(7),
    });
    expect([file.columns, file.notes]).toEqual(["y,x,z,class,r,g,b", []]);
    for (const columns of ["x,y", "x,y,z,x", "x,y,z,nx", "x,y,z,what"]) {
      await expect(read("a.xyz", clean, { columns })).rejects.toMatchObject({ name: "OptionError" });
    }
    await expect(read("a.xyz", clean, { columns: "_,x,y,z" })).rejects.toThrow("3 columns, not 4");
  });
});

test("PTS is held to the counts before its scans", async () => {
  expect((await read("a.pts", `3\n${clean}3\n${clean}`)).cloud.positions).toHaveLength(18);
  expect((await read("a.pts", `2\n${clean}`)).warnings).toEqual([
    expect.stringContaining("promises 2 points, but 3 follow"),
  ]);
  await expect(read("a.PTS", `4\n${clean}`)).rejects.toThrow("cut short at line 4");
});

test("a table may have any number of columns", async () => {
  const table = (text) => readTable(bytesSource("a.csv", Buffer.from(text)));
  expect(await table("site;t;value\nA;1;2,5\nB;2;3,5\n")).toMatchObject({
    width: 2,
    names: ["t", "value"],
    values: Float64Array.of(1, 2.5, 2, 3.5),
  });
  expect(await table("1.5\n2\n")).toMatchObject({ width: 1, names: undefined, values: Float64Array.of(1.5, 2) });
  expect((await table("ca. 0.5,0.25\n1,2\n3,4\n")).warnings).toEqual([expect.stringMatching(/taken as a header/)]);
});

test("numbers are rounded exactly as Number rounds them", () => {
  const doubles = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.nat().map((seed) => Math.tan(seed) * 10 ** (seed % 9)),
  );
  const spelled = fc
    .tuple(doubles, fc.integer({ min: 0, max: 30 }))
    .chain(([value, digits]) => fc.constantFrom(String(value), value.toExponential(digits), value.toFixed(digits)));
  const ties = fc.constantFrom(
    "9007199254740993",
    "9007199254740993.0000001",
    "4503599627370496.5",
    "4503599627370497.5",
  );
  const values = new Float64Array(1);
  const property = fc.property(fc.oneof({ arbitrary: spelled, weight: 99 }, ties), (text) => {
    const end = scanNumber(Buffer.from(text), 0, text.length, 46, values, 0);
    return end === text.length && Object.is(values[0], Number(text));
  });
  fc.assert(property, { seed: 10, numRuns: 30_000 });
});
