import { describe, expect, test } from "vitest";
import { bytesSource } from "../../src/formats/common/source.ts";
import { readTable } from "../../src/formats/read-table.ts";
import { read, seeded } from "./support/files.ts";

const random = seeded(3);
const points = Array.from({ length: 30 }, () =>
  [310_000, 5_620_000, 85].map((start) => Number((start + 40 * random()).toFixed(3))),
);

/** `order` has a letter for each column: x, y, z, n for the point's number, and _ for any other measure. */
function table(header, order, delimiter) {
  const cell = (letter, row) => (letter === "n" ? row + 1 : (points[row]["xyz".indexOf(letter)] ?? 9 * random()));
  return [header, ...points.map((_, row) => [...order].map((letter) => cell(letter, row)).join(delimiter))].join("\n");
}

test.each([
  ["Point,Northing_ft,Easting_ft,Elevation_ft", "nyxz"],
  ["X,Y,Depth,Elevation_ft", "xy_z"],
  ["Easting_m,Northing_m,Intensity,Elevation_m", "xy_z"],
  ["Y metres;X metres;Z metres", "yxz", ";"],
  ["Y metres X metres Z metres", "yxz", " "],
  ["Grid Northing (m),Grid Easting (m),Elevation (m)", "yxz"],
  ["Point No Grid Northing Grid Easting Elevation", "nyxz", " "],
  ["Northing (m), Easting (m), Z_error_m, Z[m]", "yx_z"],
  ["Northing StDev,Easting StDev,Northing,Easting,Ortho Height", "__yxz"],
  ["UTM_N,UTM_E,Antenna height,Height", "yx_z"],
  ["northingUSft,eastingUSft,elevUSft", "yxz"],
  ["NorthingM,EastingM,HeightM", "yxz"],
  ["NORTHINGFT,EASTINGFT,ELEVFT", "yxz"],
  ["Y/m\tX/m\tZ/m", "yxz", "\t"],
  ["Y in m;X in m;Z in m", "yxz", ";"],
  ["Northing (NAD83 UTM 15N),Easting (NAD83 UTM 15N),Elevation (NAVD88)", "yxz"],
  ["Northing NAD83 State Plane Zone 3 usft,Easting NAD83 State Plane Zone 3 usft,Elev NAVD88 usft", "yxz"],
  ["gridnorthing,grideasting,z", "yxz"],
  ["N_m,E_m,H_m", "yxz"],
  ["POINT_Y,POINT_X,POINT_Z", "yxz"],
  ["Hochwert [m];Rechtswert [m];Höhe [m]", "yxz", ";"],
  ["Lat,Lon,Northing_m,Easting_m,Elev_m", "__yxz"],
  ["Local North,Local East,Local Up", "yxz"],
  ["Northing_1,Easting_1,Elevation_1", "yxz"],
  ["Z_NAVD88,Y_UTM,X_UTM", "zyx"],
  ["Northing,Easting,Elevation\nm,m,m", "yxz"],
  ["Northing,Easting,Elevation\n(ft),(ft),(ft)", "yxz"],
  ["Northing Easting Elevation\n-------- ------- ---------", "yxz", " "],
  ["Northing,Easting,Elevation\n#REF!,12.5,3.25", "yxz"],
  ["Northing,Easting,Elevation\n#N/A,#N/A,#N/A", "yxz"],
  ["Northing,Easting,Elevation\nErr:502,12.5,3.25", "yxz"],
  ["Northing;Easting;Elevation\n#WERT!;#WERT!;#WERT!", "yxz", ";"],
  ["Northing,Easting,Elevation\n########,12.5,3.25", "yxz"],
])("the header %j is read as %s", async (header, order, delimiter = ",") => {
  expect([...(await read("a.csv", table(header, order, delimiter))).cloud.positions]).toEqual(points.flat());
});

test("a header's units are the cloud's", async () => {
  const systemOf = async (header) => (await read("a.csv", table(header, "xyz", ","))).cloud.system;
  expect(await systemOf("X (m),Y (m),Z (US ft)")).toMatchObject({
    unit: { name: "metre" },
    heightUnit: { name: "US survey foot" },
  });
  expect(await systemOf("X,Y,Z")).toBeUndefined();
});

test.each(["m,m,mm", "[m],[m],[°C]", "#DIV/0!,1.5,2"])("%j under a header does not take its place", async (row) => {
  const { names } = await readTable(bytesSource("a.csv", Buffer.from(table(`y,x,value\n${row}`, "yxz", ","))));
  expect(names).toEqual(["y", "x", "value"]);
});

describe("named rows", () => {
  const named = (names, delimiter, header = "Name X Y Z Code\n") =>
    header.replaceAll(" ", delimiter) +
    points
      .map((point, row) => [names[row % names.length].replace("{}", row + 1), ...point, "GND"].join(delimiter))
      .join("\n");

  test.each([
    [["#{}"], ",", 0],
    [["*{}"], " ", 0],
    [["#P{}"], ";", 0],
    [["# {}"], ",", 0],
    [["P{}", "P{}", "#{}"], ",", 1],
    [["#{}", "P{}", "P{}"], "\t", 1],
    [["P{}", "*{}"], " ", 1],
    [["P{}", "P{}", "# {}"], ",", 1],
    [[...Array(9).fill("P{}"), "CP {}"], " ", 0],
    [["CP {}", ...Array(9).fill("P{}")], " ", 0],
    [[...Array(9).fill("P{}"), "old oak {}"], " ", 0],
    [[...Array(9).fill("{}"), "CP {}"], " ", 0],
    [["P{}", "CP {}"], " ", 0],
    [["CP {}"], " ", 0],
  ])("%j between %j are all read, with %i warnings", async (names, delimiter, warnings) => {
    const file = await read("a.txt", named(names, delimiter));
    expect([...file.cloud.positions]).toEqual(points.flat());
    expect(file.warnings).toHaveLength(warnings);
  });

  test.each([
    [["P{}", "P{}", "#P{}"], ","],
    [["{}", "{}", "#{}"], ","],
    [["P{}", "P{}", "// P{}"], ","],
    [["P{}", "P{}", "* P{}"], " "],
  ])("%j between %j may be struck out, and a warning says so", async (names, delimiter) => {
    const file = await read("a.txt", named(names, delimiter));
    expect([...file.cloud.positions]).toEqual(points.filter((_, row) => row % 3 < 2).flat());
    expect(file.warnings).toEqual([expect.stringMatching(/Skipped 10 rows .* from line 4/)]);
  });

  test("comments with numbers in them need no warning", async () => {
    const comments = "\n# 1 2 3\n* station 2 of 3, set up at 10.5 20.5 1.6\n// moved\n# 3 more to come\nP9 ";
    const file = await read("a.txt", named(["P{}"], " ").replace("\nP9 ", comments));
    expect([[...file.cloud.positions], file.warnings]).toEqual([points.flat(), []]);
  });
});

test("a normal with an empty cell is no normal", async () => {
  const { cloud } = await read("a.csv", "x,y,z,nx,ny,nz\n1,2,3,0,1,0\n4,5,6,0.6,,0.8\n");
  expect([...cloud.normals]).toEqual([0, 1, 0, 0, 0, 0]);
});

test("a table that has lost its line ends is refused", async () => {
  await expect(read("a.csv", "1,5;2,5;3,5;".repeat(40_000))).rejects.toThrow("more than 100,000 columns");
});

test("rows are looked for only so far down a file", async () => {
  await expect(read("a.txt", `${`# ${"-".repeat(2000)}\n`.repeat(2200)}1 2 3\n`)).rejects.toThrow(
    "no row of numbers in its first 2,0",
  );
});
