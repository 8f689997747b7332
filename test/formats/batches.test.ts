import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { readCloudFiles } from "../../host/files/read.ts";
import { sampleCloudFiles } from "../../host/files/sample.ts";
import { mergeClouds } from "../../src/cloud/merge.ts";
import { EvenSample } from "../../src/cloud/sample.ts";
import { Lessons } from "../../src/formats/common/outlet.ts";
import { bytesSource } from "../../src/formats/common/source.ts";
import { inflatedSource } from "../../src/formats/inflated.ts";
import { readCloud } from "../../src/formats/read.ts";
import { columnsOf, e57, las, pcd, ply, seeded, withHeightsIn, withSystem } from "./support/files.ts";
import { laz } from "./support/laz.ts";

const folder = mkdtempSync(join(tmpdir(), "zeroset-batches-"));
afterAll(() => rmSync(folder, { recursive: true }));

const COUNT = 3000;
const random = seeded(5);
const rows = Array.from({ length: COUNT }, () => [0, 1, 2].map(() => Math.round(1000 * random()) + 1));
// Dark at first, so that the first batches misjudge the scale.
const colors = rows.map((row, at) => row.map((value) => (at < 2000 ? value % 200 : 60 * value)));
const xyz = columnsOf("x y z", "Float32", rows);
const lasPoints = rows.map((steps, at) => ({
  steps,
  color: colors[at],
  class: at < 2500 ? 0 : 2,
  withheld: at % 700 === 3,
}));
const lines = (table) => table.map((row) => row.join(" ")).join("\n");
const ptxScan = (part, east) =>
  `${part.length}\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n0 1 0 0\n-1 0 0 0\n0 0 1 0\n${east} 0 0 1\n${lines(part.map((row) => [...row, 0.5]))}\n`;
const e57Scan = (start, end) => ({
  fields: [
    ...[..."XYZ"].map((axis, at) => ({
      name: `cartesian${axis}`,
      values: rows.slice(start, end).map((row) => row[at]),
      range: [0, 2000],
    })),
    ...["Red", "Green", "Blue"].map((name, at) => ({
      name: `color${name}`,
      values: colors.slice(start, end).map((row) => row[at]),
    })),
    {
      name: "cartesianInvalidState",
      values: rows.slice(start, end).map((_, at) => Number(at % 97 === 0)),
      range: [0, 2],
    },
    { name: "rowIndex", values: rows.slice(start, end).map(() => 4), range: [4, 4] },
  ],
  xml: `<pose type="Structure"><translation type="Structure"><x type="Float">${start}</x></translation></pose>`,
});

const FILES = {
  "binary.ply": ply(
    [...xyz, ...columnsOf("red green blue", "Uint16", colors), ...columnsOf("nx ny nz", "Float32", rows)],
    "binary_little_endian",
  ),
  "ascii.ply": ply(
    [
      ...xyz,
      ...columnsOf(
        "red green blue",
        "Uint8",
        colors.map((row) => row.map((value) => value % 256)),
      ),
    ],
    "ascii",
  ),
  "binary.pcd": pcd(xyz, "binary", { viewpoint: "5 5 2000 1 0 0 0" }),
  "ascii.pcd": pcd(xyz, "ascii"),
  "packed.pcd": pcd(
    [...columnsOf("a b c", "Uint16", colors), ...xyz, ...columnsOf("d e f", "Float32", rows)],
    "binary_compressed",
  ),
  "a.las": withSystem(las(lasPoints, 3), withHeightsIn('"foot",0.3048')),
  "a.laz": laz([lasPoints.slice(0, 1700), lasPoints.slice(1700)], 7),
  "a.e57": e57([e57Scan(0, 200), e57Scan(200, COUNT)]),
  "a.ptx": ptxScan(rows.slice(0, 100), 0) + ptxScan(rows.slice(100), 50),
  "a.csv": `x y z red green blue\n${lines(rows.map((row, at) => [...row, ...colors[at]]))}`,
  "holes.xyz": lines(rows.map(([x, y, z], at) => [x, y, at < 900 ? -9999 : z])),
  "a.asc": `ncols 3\nnrows ${COUNT}\nxllcorner 0\nyllcorner 0\ncellsize 1\n${lines(rows)}`,
  "a.obj": lines(rows.map((row) => ["v", ...row])),
  "paired.obj": lines(
    rows.flatMap((row, at) => [
      ["vn", ...rows.at(-at)],
      ["v", ...row, ...colors[at]],
      ["p", at + 1],
    ]),
  ),
  "apart.obj": lines([...rows.map((row) => ["v", ...row]), ...rows.toReversed().map((row) => ["vn", ...row])]),
  "a.off": `COFF\n${COUNT} 0 0\n${lines(rows.map((row, at) => [...row, ...colors[at]]))}`,
  "binary.off": Buffer.concat(
    ["OFF BINARY\n", Uint32Array.of(COUNT, 0, 0).buffer, Float32Array.from(rows.flat()).buffer].map((part) =>
      Buffer.from(part),
    ),
  ),
};
for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);

const keysOf = ({ positions, colors }) =>
  Array.from(
    { length: positions.length / 3 },
    (_, at) => `${positions.slice(3 * at, 3 * at + 3)} ${colors?.slice(3 * at, 3 * at + 3)}`,
  );

test.each([...Object.keys(FILES), "a.las a.ptx a.csv"])(
  "%s gives the same points in batches as whole",
  async (names) => {
    const paths = names.split(" ").map((name) => join(folder, name));
    const whole = await readCloudFiles(paths);
    const { streamed, cloud: sample, ...file } = await sampleCloudFiles(paths, { whole: 500, size: 400 });
    expect(file).toMatchObject({ notes: whole.notes, warnings: whole.warnings, invalid: whole.invalid });
    const batches = [];
    await streamed.each((batch) => batches.push(structuredClone(batch)));
    const all = mergeClouds(batches);
    expect(streamed.count).toBe(whole.cloud.positions.length / 3);
    for (const name of ["positions", "colors", "normals", "classes"]) expect(all[name]).toEqual(whole.cloud[name]);

    const known = new Set(keysOf(whole.cloud));
    expect(keysOf(sample).filter((key) => !known.has(key))).toEqual([]);
    expect(sample.positions.length / 3).toBeGreaterThan(190);
    expect(sample.positions.length / 3).toBeLessThanOrEqual(400);
    expect(sample.scans?.map(({ position }) => position)).toEqual(whole.cloud.scans?.map(({ position }) => position));
    expect(sample.system).toEqual(whole.cloud.system);
  },
);

test.each(Object.keys(FILES))("%s is read as it is when it is within the limit", async (name) => {
  const paths = [join(folder, name)];
  expect(await sampleCloudFiles(paths, { whole: 3 * COUNT, size: 400 })).toEqual(await readCloudFiles(paths));
});

test.each(Object.keys(FILES))("%s is never held whole", async (name) => {
  const sizes = [];
  const outlet = { batch: 500, take: (batch) => sizes.push(batch.positions.length / 3), lessons: new Lessons() };
  const { cloud } = await readCloud(bytesSource(name, Buffer.from(FILES[name])), {}, outlet);
  expect(Math.max(...sizes, cloud.positions.length / 3)).toBeLessThan(COUNT);
});

test("an OBJ whose faces come after many batches' worth of vertices is still a mesh", async () => {
  const path = join(folder, "mesh.obj");
  writeFileSync(path, `${FILES["a.obj"]}\nf 1 2 ${COUNT}`);
  expect(await sampleCloudFiles([path], { whole: 500, size: 400 })).toEqual(await readCloudFiles([path]));
});

test("a deflated stream can be read at any place, in any order", async () => {
  const bytes = Uint8Array.from({ length: 12e6 }, (_, at) => (at % 251) ^ (at >> 11));
  const source = inflatedSource(bytesSource("packed", deflateRawSync(bytes)), bytes.length);
  for (const offset of [0, 11_999_000, 70_000, 69_000, 6e6, 100, 6_200_000, 12e6]) {
    expect(Buffer.compare(await source.read(offset, 150_000), bytes.subarray(offset, offset + 150_000))).toBe(0);
  }
});

test("a file that changes between its readings is refused", async () => {
  const path = join(folder, "changing.xyz");
  writeFileSync(path, lines(rows));
  const { streamed } = await sampleCloudFiles([path], { whole: 500, size: 400 });
  writeFileSync(path, lines(rows.slice(1)));
  await expect(streamed.each(() => {})).rejects.toThrow("changing.xyz: it has changed since it was opened.");
});

test("a sample has one point from each stretch, whatever the batches", () => {
  const sampled = (batch) => {
    const sample = new EvenSample({ whole: 300, size: 200 });
    for (let start = 0; start < 6400; start += batch) {
      const positions = Float64Array.from(
        { length: 3 * Math.min(batch, 6400 - start) },
        (_, at) => start + Math.floor(at / 3),
      );
      sample.add("file", { positions }, true);
    }
    return [...sample.cloudOf("file").positions.filter((_, at) => at % 3 === 0)];
  };
  const chosen = sampled(6400);
  expect(chosen.map((point) => Math.floor(point / 32))).toEqual([...Array(200).keys()]);
  expect(new Set(chosen.map((point) => point % 32)).size).toBeGreaterThan(25);
  for (const batch of [7, 250, 1001]) expect(sampled(batch)).toEqual(chosen);
});
