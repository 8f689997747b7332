import fc from "fast-check";
import { expect, test } from "vitest";
import { e57, read, seeded } from "./support/files.ts";
import { independentPositions } from "./support/web-e57.ts";

const fields = (stem, names, rows, kind = {}) =>
  names.map((name, index) => ({ name: stem + name, values: rows.map((row) => row[index]), ...kind }));
const cartesian = (rows, kind = {}) => fields("cartesian", [..."XYZ"], rows, kind);
const colors = (rows, kind) => fields("color", ["Red", "Green", "Blue"], rows, kind);
const numbers = (name, values) =>
  `<${name} type="Structure">${Object.entries(values)
    .map(([key, value]) => `<${key} type="Float">${value}</${key}>`)
    .join("")}</${name}>`;
const pose = (rotation, translation) =>
  `<pose type="Structure">${rotation ? numbers("rotation", rotation) : ""}${numbers("translation", translation)}</pose>`;
const close = (values) => values.map((value) => expect.closeTo(value, 6));
const corners = [
  [1, 0, 0],
  [0, 2, 0],
  [0, 0, 3],
];

test("agrees with an independent reader on scaled integers under a pose", async () => {
  const random = seeded(1);
  const rows = Array.from({ length: 700 }, () => [0, 1, 2].map(() => Math.floor(2e5 * random()) - 1e5));
  const xml = pose({ w: 0.5, x: -0.1, y: 0.7, z: 0.5 }, { x: 10, y: -20, z: 30 });
  const file = e57([{ fields: cartesian(rows, { range: [-1e5, 1e5], scale: 0.001 }), xml }]);
  expect([...(await read("a.e57", file)).cloud.positions]).toEqual(close(independentPositions(file)));
});

test("unpacks integers of any width across any packet boundary", async () => {
  const property = fc.asyncProperty(
    fc.integer({ min: 0, max: 52 }),
    fc.integer({ min: 1, max: 40 }),
    fc.nat(),
    async (bits, piece, seed) => {
      const random = seeded(seed);
      const least = -Math.floor(2 ** bits / 3);
      const rows = Array.from({ length: 25 }, () => [0, 1, 2].map(() => least + Math.floor(2 ** bits * random()) + 0));
      const file = e57([{ fields: cartesian(rows, { range: [least, least + 2 ** bits - 1] }) }], piece);
      expect([...(await read("a.e57", file)).cloud.positions]).toEqual(rows.flat());
    },
  );
  await fc.assert(property, { seed: 57, numRuns: 150 });
});

test("merges scans by their poses, turns their normals and records their scanners", async () => {
  const quarterTurn = { w: Math.SQRT1_2, x: 0, y: 0, z: Math.SQRT1_2 };
  const normals = fields("nor:normal", [..."XYZ"], Array(3).fill([1, 0, 0]), { single: true });
  const { cloud } = await read(
    "a.e57",
    e57([
      { fields: cartesian(corners, { single: true }) },
      { fields: cartesian([]) },
      { fields: [...cartesian(corners), ...normals], xml: pose(quarterTurn, { x: 10, y: 0, z: 0 }) },
    ]),
  );
  expect([...cloud.positions]).toEqual(close([...corners.flat(), 10, 1, 0, 8, 0, 0, 10, 0, 3]));
  expect([...cloud.normals.subarray(6, 12)]).toEqual(close([0, 0, 0, 0, 1, 0]));
  expect(cloud.scans).toEqual([{ start: 3, count: 3, position: [10, 0, 0] }]);
});

test("reads spherical coordinates and drops the points that are flagged", async () => {
  const rows = [
    [2, Math.PI / 2, 0],
    [1, 0, 0],
    [3, 0, Math.PI / 2],
  ];
  const state = { name: "sphericalInvalidState", values: [0, 1, 0], range: [0, 2] };
  const file = await read(
    "a.e57",
    e57([{ fields: [...fields("spherical", ["Range", "Azimuth", "Elevation"], rows), state] }]),
  );
  expect([...file.cloud.positions]).toEqual(close([0, 2, 0, 0, 0, 3]));
  expect(file).toMatchObject({ invalid: 1, cloud: { scans: [{ start: 0, count: 2, position: [0, 0, 0] }] } });
});

test("does not take the origin for the scanner of a gridded scan in map coordinates", async () => {
  const grid = { name: "rowIndex", values: [0, 1, 2], range: [0, 2] };
  const scansOf = async (shift) =>
    (
      await read(
        "a.e57",
        e57([{ fields: [...cartesian(corners.map((row) => row.map((value) => value + shift))), grid] }]),
      )
    ).cloud.scans;
  expect(await scansOf(5)).toHaveLength(1);
  expect(await scansOf(5e5)).toBeUndefined();
});

test("a pose that only shifts is a scanner's place only if the points were swept from there", async () => {
  const shift = { x: 300_000, y: 5_000_000, z: 90 };
  const scansOf = async (rows) =>
    (await read("a.e57", e57([{ fields: cartesian(rows), xml: pose({ w: 1 }, shift) }]))).cloud.scans;
  const raster = Array.from({ length: 900 }, (_, at) => [at % 30, Math.floor(at / 30)]);
  expect(await scansOf(raster.map(([x, y]) => [x, y, 6 + Math.sin(x / 5)]))).toBeUndefined();
  const floor = raster.map(([step, line]) => {
    const reach = 1.6 * Math.tan(0.5 + 0.03 * step);
    return [reach * Math.cos(0.2 * line), reach * Math.sin(0.2 * line), -1.6];
  });
  expect(await scansOf(floor)).toEqual([{ start: 0, count: 900, position: Object.values(shift) }]);
});

test("refuses XML of over a million parts", async () => {
  const xml = '<v a="" b="" c="" d=""/>'.repeat(200_001);
  await expect(read("a.e57", e57([{ fields: cartesian(corners), xml }]))).rejects.toThrow(
    "more than 1,000,000 elements",
  );
});

const limits = (top) =>
  numbers(
    "colorLimits",
    Object.fromEntries(
      ["Red", "Green", "Blue"].flatMap((name) => [
        [`color${name}Minimum`, 0],
        [`color${name}Maximum`, top],
      ]),
    ),
  );

test.each([
  ["the scan's limits", [1023, 0, 341], { range: [0, 65535] }, limits(1023)],
  ["the fields' ranges", [4095, 0, 1365], { range: [0, 4095] }, ""],
  ["the fields' ranges, when the limits are too low", [65535, 0, 21845], { range: [0, 65535] }, limits(255)],
  ["the values", [1, 0, 1 / 3], { single: true }, ""],
])("scales colours by %s", async (_, color, kind, xml) => {
  const file = e57([{ fields: [...cartesian([[1, 2, 3]]), ...colors([color], kind)], xml }]);
  expect((await read("a.e57", file)).cloud.colors).toEqual(Uint8Array.of(255, 0, 85));
});

test("refuses a flipped bit, a missing end, a lying count and deep XML", async () => {
  const scan = { fields: cartesian(Array(100).fill([1, 2, 3])) };
  const flipped = e57([scan]);
  flipped[1500] ^= 1;
  await expect(read("a.e57", flipped)).rejects.toThrow("the page at byte 1,024 fails its checksum");
  await expect(read("a.e57", e57([scan]).subarray(0, 2000))).rejects.toThrow("cut short");
  await expect(read("a.e57", e57([{ ...scan, count: 101 }]))).rejects.toThrow("promises 101 points, but holds 100");
  await expect(read("a.e57", e57([{ ...scan, count: 1e12 }]))).rejects.toThrow("no room for them");
  await expect(read("a.e57", e57([{ ...scan, xml: "<a>".repeat(99) + "</a>".repeat(99) }]))).rejects.toThrow("64 deep");
});
