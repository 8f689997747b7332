import { expect, test } from "vitest";
import { readyToMesh } from "../../src/cloud/ready.ts";
import { systemName, unitName } from "../../src/cloud/system.ts";
import { mergeFiles } from "../../src/formats/merge-files.ts";
import { encodeProjection } from "../../src/formats/systems/projection.ts";
import { las, lasPositions, projected, read, withHeightsIn, withSystem } from "./support/files.ts";

const points = [{ steps: [0, 0, 0] }, { steps: [1000, 0, 5000] }];
const SURVEY_FOOT = '"US survey foot",0.304800609601219';
const open = (system, name = "a.las", isExtended = false) => read(name, withSystem(las(points, 6), system, isExtended));

const SECOND_EDITION =
  'PROJCRS["Site",BASEGEOGCRS["Earth",DATUM["D",ELLIPSOID["S",6378137,298.257,LENGTHUNIT["metre",1]]]],' +
  'CONVERSION["C",METHOD["M"],PARAMETER["False easting",300000,LENGTHUNIT["metre",1]]],CS[Cartesian,2],' +
  `AXIS["easting (X)",east,LENGTHUNIT[${SURVEY_FOOT}]],AXIS["northing (Y)",north,LENGTHUNIT[${SURVEY_FOOT}]],ID["EPSG",2263]]`;

test.each([
  [{ 1024: 1, 3072: 2263, 3076: 9003 }, "EPSG:2263", "US survey foot"],
  [{ 3072: 26915 }, "NAD83 / UTM zone 15N (EPSG:26915)", "metre"],
  [{ 3072: 26915, 3076: 9001, 4099: 9002 }, "NAD83 / UTM zone 15N (EPSG:26915)", "metre", "foot"],
  [{ 3072: 32767, 3076: 9002 }, undefined, "foot"],
  [{ 3072: 2263 }, "EPSG:2263"],
  [{ 1024: 2, 2048: 4326 }, "EPSG:4326", "degree"],
  [projected('"foot",0.3048'), "Site", "foot"],
  [projected('"Foot_US",0.3048006096012192'), "Site", "US survey foot"],
  [projected('"Meter",1.0').replaceAll("[", "(").replaceAll("]", ")"), "Site", "metre"],
  [projected().replaceAll(",", ",\n    "), "Site", "metre"],
  [withHeightsIn(SURVEY_FOOT), "Site and heights", "metre", "US survey foot"],
  [`${projected()},VERTCS["Heights",VDATUM["V"],UNIT["Foot",0.3048]]`, "Site", "metre", "foot"],
  [SECOND_EDITION, "Site (EPSG:2263)", "US survey foot"],
])("LAS with %j is in %s, by the %s", async (stated, name, unit = undefined, heights = undefined) => {
  const { system, positions } = (await open(stated)).cloud;
  expect([systemName(system), unitName(system), system.heightUnit?.name]).toEqual([name, unit, heights]);
  expect(positions).toEqual(lasPositions(points));
});

test("the text may follow the points, and is what a .prj holds", async () => {
  const { chunks } = encodeProjection((await open(projected(), "a.las", true)).cloud.system);
  expect(Buffer.concat(chunks).toString()).toBe(`${projected()}\n`);
});

test("a UTM zone is defined from its code, and any other code gets a note", async () => {
  const { wkt } = (await open({ 3072: 32733 })).cloud.system;
  expect(wkt).toMatch(/"central_meridian",15\].*"false_northing",10000000\]/);
  expect(encodeProjection({ epsg: 2263 })).toEqual({ notes: [expect.stringMatching(/EPSG:2263 .* no \.prj/)] });
});

test("a definition that cannot be read costs the file nothing else", async () => {
  const { cloud, warnings } = await open('PROJCS["Site",GEOGCS[');
  expect([cloud, warnings]).toEqual([{ positions: lasPositions(points) }, [expect.stringContaining("left out")]]);
});

test("heights are brought into the unit of x and y for a mesh, once", async () => {
  const stored = (await open(withHeightsIn('"foot",0.3048'))).cloud;
  const { cloud, notes } = readyToMesh(stored);
  expect([stored.positions[5], cloud.positions[5], cloud.positions[3]]).toEqual([105, 105 * 0.3048, 500_001]);
  expect(notes).toHaveLength(1);
  expect(readyToMesh(cloud)).toEqual({ cloud, notes: [] });
});

test("files merge into one unit of height, and are warned of if their systems differ", async () => {
  const [metres, feet] = [await open(withHeightsIn('"metre",1')), await open(withHeightsIn('"foot",0.3048'), "b.las")];
  const { cloud } = readyToMesh(mergeFiles([metres, feet]).cloud);
  expect([cloud.positions[5], cloud.positions[11]]).toEqual([105, 105 * 0.3048]);
  const mixed = mergeFiles([metres, await open(projected(undefined, -87), "b.las")]);
  expect([mixed.cloud.system, mixed.warnings]).toEqual([undefined, [expect.stringMatching(/differ.*a\.las.*b\.las/)]]);
});

test("a tile that does not state its unit of height is scaled like the tiles that do", async () => {
  const [stated, silent] = [await open(withHeightsIn('"foot",0.3048')), await open(projected(), "b.las")];
  const { cloud } = readyToMesh(mergeFiles([silent, stated]).cloud);
  expect(cloud.positions[5]).toBe(cloud.positions[11]);
});
