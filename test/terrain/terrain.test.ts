import { afterAll, describe, expect, test } from "vitest";
import { InputError, OptionError } from "../../src/errors.ts";
import { bytesSource } from "../../src/formats/common/source.ts";
import { resolveOptions } from "../../src/options.ts";
import { encodeProject, noEdits, readProject } from "../../src/project/project.ts";
import { nodePlatform } from "../../workers/node.ts";
import { fitSurface, meshSurface, previewSurface, restoreSurface } from "../../workers/pipeline.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { gaussianNoise, halton } from "../scattered/test-functions.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const pool = new ThreadPool(nodePlatform, 2);
afterAll(() => pool.dispose());

const hills = (x, y) => 200 + 5 * Math.sin(x / 15) * Math.cos(y / 20);
const [EAST, NORTH] = [512_000, 4_100_000];

/** A survey of a square of side 100, in map coordinates. */
function survey({ count = 3000, noise = 0, keep = () => true } = {}) {
  const draw = gaussianNoise(7);
  const places = Array.from({ length: count }, (_, n) => [100 * halton(n + 1, 2), 100 * halton(n + 1, 3)]);
  const rows = places
    .filter((place) => keep(...place))
    .map(([x, y]) => [EAST + x, NORTH + y, hills(x, y) + noise * draw()]);
  return { positions: Float64Array.from(rows.flat()) };
}

async function terrain(cloud, given = {}, on = pool) {
  const options = resolveOptions({ surface: "terrain", cell: 1.5, ...given });
  const surface = await fitSurface(on, cloud, options, {});
  return { surface, options, ...(await meshSurface(on, surface, cloud, options, {})) };
}

function heightError({ origin, positions }, lift = 0) {
  let squares = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const [x, y, z] = origin.map((start, axis) => start + positions[at + axis]);
    squares += (z - lift - hills(x - EAST, y - NORTH)) ** 2;
  }
  return Math.sqrt(squares / (positions.length / 3));
}

const bytesOf = ({ positions, normals, triangles }) =>
  Buffer.concat([positions, normals, triangles].map((array) => Buffer.from(array.buffer))).toString("base64");

test("clean heights are interpolated, and meshed to their outline facing up", async () => {
  const { mesh, report, surface } = await terrain(survey(), { cell: "auto" });
  checkMesh(mesh, { closed: false, parts: 1, euler: 1 });
  expect(heightError(mesh)).toBeLessThan(0.002);
  expect(report).toMatchObject({ surface: "terrain", smoothing: 0, warnings: [] });
  expect(report.spacing).toBeCloseTo(100 / Math.sqrt(3000), 0);
  expect(report.area / 10_240).toBeCloseTo(1, 1);
  const [a, b, c] = [0, 1, 2].map((corner) => mesh.positions.subarray(3 * mesh.triangles[corner]));
  expect((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])).toBeGreaterThan(0);
  const { values } = surface.evaluate(Float64Array.of(EAST + 40, NORTH + 50, hills(40, 50) + 1));
  expect(values[0]).toBeCloseTo(0.97, 1);
});

test("noise is measured and smoothed away, unless the smoothing is 0", async () => {
  const cloud = survey({ noise: 0.2, count: 8000 });
  const { mesh, report } = await terrain(cloud);
  expect(report.noise / 0.2).toBeCloseTo(1, 1);
  expect(heightError(mesh)).toBeLessThan(0.06);
  const exact = await terrain(cloud, { smoothing: 0 });
  expect(Math.max(...exact.surface.evaluate(cloud.positions).values.map(Math.abs))).toBeLessThan(1e-6);
});

test.each([
  [{ kernel: "gaussian" }, 0.001],
  [{ kernel: "wendland-c2", shape: 0.2 }, 0.003],
  [{ kernel: "thin-plate" }, 0.01],
  [{ method: "mls" }, 0.02],
  [{ tolerance: 0.05 }, 0.03],
  [{ method: "global" }, 0.001],
  [{ method: "global", kernel: "multiquadric", tolerance: 0.01 }, 0.005],
])("%o fits within %s", async (options, bound) => {
  const { mesh, report } = await terrain(survey(), options);
  expect(heightError(mesh)).toBeLessThan(bound);
  if (options.tolerance) expect(report.centres).toBeLessThan(report.points.used);
});

test("hermite takes its slopes from the normals", async () => {
  const cloud = survey({ count: 300 });
  const normals = Float32Array.from(cloud.positions, (_, at) => {
    const [x, y] = [cloud.positions[at - (at % 3)] - EAST, cloud.positions[at - (at % 3) + 1] - NORTH];
    return [hills(x - 1e-3, y) - hills(x + 1e-3, y), hills(x, y - 1e-3) - hills(x, y + 1e-3), 2e-3][at % 3];
  });
  const plain = heightError((await terrain(cloud)).mesh);
  expect(heightError((await terrain({ ...cloud, normals }, { method: "hermite" })).mesh)).toBeLessThan(0.7 * plain);
  await expect(terrain(cloud, { method: "hermite" })).rejects.toThrow("needs a normal at every point");
});

describe("the outline", () => {
  const cloud = survey({ keep: (x, y) => (x < 60 || y < 60) && Math.hypot(x - 30, y - 30) > 15 });

  test("leaves a bay open and fills an enclosed hole", async () => {
    const { mesh, report } = await terrain(cloud);
    checkMesh(mesh, { closed: false, parts: 1, euler: 1 });
    expect(Math.abs(report.area / 8600 - 1)).toBeLessThan(0.03);
    expect(heightError(mesh)).toBeLessThan(0.1);
  });

  test("follows the gap that is given", async () => {
    checkMesh((await terrain(cloud, { gap: 10 })).mesh, { closed: false, parts: 1, euler: 0 });
    expect((await terrain(cloud, { gap: 70 })).report.area).toBeGreaterThan(9200);
  });

  test("keeps a part that is sampled fifty times more thinly", async () => {
    const halves = [survey({ count: 15_000, keep: (x) => x < 50 }), survey({ count: 300, keep: (x) => x >= 50 })];
    const { mesh, report } = await terrain({
      positions: Float64Array.from(halves.flatMap((half) => [...half.positions])),
    });
    checkMesh(mesh, { closed: false, parts: 1, euler: 1 });
    expect(report.area).toBeGreaterThan(9600);
  });
});

test("only the ground is used, without duplicates and spikes", async () => {
  const ground = [...survey().positions];
  const trees = ground.slice(0, 900).map((value, at) => value + [0.3, 0.3, 12][at % 3]);
  const extras = [...ground.slice(0, 6), EAST + 50, NORTH + 50, 120];
  const positions = Float64Array.from([...ground, ...extras, ...trees]);
  const { mesh, report, surface } = await terrain({ positions, classes: new Uint8Array(3303).fill(2).fill(5, 3003) });
  expect(report.points).toEqual({ given: 3303, used: 3000, duplicates: 2, strays: 1, unused: 300 });
  expect([...surface.layers(10).strays]).toEqual([3002]);
  expect(heightError(mesh)).toBeLessThan(0.002);
});

test("an offset lifts the terrain", async () => {
  expect(heightError((await terrain(survey(), { offset: 2 })).mesh, 2)).toBeLessThan(0.002);
});

test.each([1e-9, 1e9])("nothing depends on the units: %s", async (scale) => {
  const positions = survey({ count: 500 }).positions.map((value, at) => scale * (value - [EAST, NORTH, 0][at % 3]));
  const { mesh, report } = await terrain({ positions }, { cell: 2 * scale });
  checkMesh(mesh, { closed: false, parts: 1, euler: 1 });
  expect(report.area / scale ** 2 / 10_000).toBeCloseTo(1, 1);
});

test.each(["rbf", "mls", "global"])(
  "%s gives the same bytes on any number of threads, and from a project",
  async (method) => {
    const cloud = survey({ noise: 0.02, count: 6000, keep: (x, y) => Math.hypot(x - 30, y - 30) > 12 });
    const { mesh, surface, options } = await terrain(cloud, { method, cell: 0.7 });
    expect(bytesOf((await terrain(cloud, options, new ThreadPool(nodePlatform, 1))).mesh)).toBe(bytesOf(mesh));
    const file = encodeProject({ name: "survey", cloud, edits: noEdits(cloud), options, surface: surface.archive() });
    const project = await readProject(bytesSource("survey.zeroset", Buffer.concat([...file])));
    expect(bytesOf(await previewSurface(pool, await restoreSurface(pool, project.surface), options, {}, 1))).toBe(
      bytesOf(mesh),
    );
  },
);

test("the ESRI grid has the heights at its cells' middles, north first", async () => {
  const { surface, options } = await terrain(survey({ keep: (x, y) => x < 60 || y < 60 }), { cell: 5 });
  const lines = Buffer.concat([...surface.heightGrid(options)])
    .toString()
    .trimEnd()
    .split("\n");
  const header = [
    "ncols 20",
    "nrows 20",
    `xllcorner ${EAST}`,
    `yllcorner ${NORTH}`,
    "cellsize 5",
    "NODATA_value -9999",
  ];
  expect(lines.slice(0, 6)).toEqual(header);
  const rows = lines.slice(6).map((line) => line.split(" ").map(Number));
  expect(rows.map((row) => row.length)).toEqual(Array(20).fill(20));
  expect(rows[1][18]).toBe(-9999);
  expect(rows[1][3]).toBeCloseTo(hills(17.5, 92.5), 2);
  expect(rows[17][18]).toBeCloseTo(hills(92.5, 12.5), 2);
});

test("what makes no terrain is refused with the cause", async () => {
  const wall = { positions: Float64Array.from({ length: 300 }, (_, at) => [at, 2 * at - 2, at % 7][at % 3]) };
  await expect(terrain(wall)).rejects.toThrow(/on a line/);
  await expect(terrain({ positions: new Float64Array(30) })).rejects.toThrow(InputError);
  await expect(terrain({ positions: new Float64Array(6) })).rejects.toThrow("at least 3 points");
  await expect(terrain(survey(), { cell: 1e-4 })).rejects.toThrow(/would not fit in memory.*0\.019 or more/);
  await expect(terrain(survey(), { cell: 1e4 })).rejects.toThrow("too large");
  await expect(terrain(survey(), { method: "hermite", kernel: "linear" })).rejects.toThrow(OptionError);
});

test("a fit can be cancelled", async () => {
  const controller = new AbortController();
  const control = { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
  await expect(fitSurface(pool, survey(), resolveOptions({ surface: "terrain" }), control)).rejects.toThrow("enough");
});
