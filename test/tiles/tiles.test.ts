import { expect, test } from "vitest";
import { boundsOfField } from "../../src/extract/march.ts";
import { encodeMesh, encodePieces } from "../../src/formats/write.ts";
import { ball, bare, box, draw, ring, ringDistance, sheet, withNormals } from "../support/clouds.ts";
import { errorOf, fromUnitSphere, reconstruct, verticesOf } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";
import { tiled } from "./support.ts";

const hills = (x, y) => 0.15 * Math.sin(4 * x) * Math.cos(3 * y);
const fromHills = ([x, y, z]) => z - hills(x, y);
const fromBox = (point) => Math.max(...point.map((value, axis) => Math.abs(value) - [1, 0.2, 0.7][axis]));
const hasLake = ([x, y]) => Math.hypot(x - 0.1, y) > 0.35;
const inward = (samples) => samples.map(({ point, normal }) => ({ point, normal: normal.map((value) => -value) }));

test.each([
  ["a ring", bare(draw(ring(), 30_000)), {}, ringDistance, 0],
  ["a noisy ball", bare(draw(ball(), 40_000, { noise: 0.004 })), {}, fromUnitSphere, 2],
  ["a box whose normals face inward", withNormals(inward(draw(box([1, 0.2, 0.7]), 30_000))), {}, fromBox, 2],
  ["a ball with a hole", bare(draw(ball(), 30_000, { keep: ([, , z]) => z > -0.85 })), {}, undefined, 2],
  ["a ball, offset", bare(draw(ball(), 40_000)), { offset: 0.05, cell: 0.03 }, (at) => fromUnitSphere(at) - 0.05, 2],
  ["an open sheet", bare(draw(sheet(hills), 30_000)), {}, fromHills, 1],
  ["a terrain with a lake", bare(draw(sheet(hills), 16_000, { keep: hasLake })), { surface: "terrain" }, undefined, 1],
  ["a noisy terrain", bare(draw(sheet(hills), 16_000, { noise: 0.002 })), { surface: "terrain" }, fromHills, 1],
])("%s comes out in tiles as it does whole", async (_name, cloud, options, distance, euler) => {
  const whole = await reconstruct(cloud, options);
  const { mesh, report } = await tiled(cloud, options);
  const { surface, normals, watertight } = whole.report;
  expect(report.tiles).toBeGreaterThan(2);
  const found = checkMesh(mesh, { closed: watertight, parts: 1, euler });
  expect(report).toMatchObject({ surface, normals, watertight, parts: 1, triangles: mesh.triangles.length / 3 });
  expect(report.warnings.length).toBe(whole.report.warnings.length);
  expect(report.points.used / whole.report.points.used).toBeCloseTo(1, 2);
  expect(report.area / found.area).toBeCloseTo(1, 5);
  expect(Math.abs(report.area / whole.report.area - 1)).toBeLessThan(0.01);
  expect(Math.abs(report.filled - whole.report.filled)).toBeLessThan(0.015);
  expect(report.distance.mean).toBeLessThan(1.3 * whole.report.distance.mean + 1e-5);
  if (watertight) expect(Math.abs(report.volume / whole.report.volume - 1)).toBeLessThan(0.005);
  if (distance) expect(errorOf(mesh, distance).mean).toBeLessThan(1.3 * errorOf(whole.mesh, distance).mean + 1e-5);
});

test("tiles that would be nearly all overlap are refused", async () => {
  await expect(tiled(bare(draw(sheet(hills), 9000)), { gap: 2 })).rejects.toThrow("overlap too far");
});

test("parts, colours, repeats and map coordinates survive tiling", async () => {
  const centre = [500_000, 4_000_000, 50];
  const samples = [...draw(ball(1, centre), 20_000), ...draw(ball(0.5, centre.with(0, 500_002)), 5000)];
  const cloud = bare([...samples, ...Array(1000).fill(samples[0])]);
  const colorAt = (value, axis) => 128 + 100 * Math.sin(3 * (value - centre[axis]));
  cloud.colors = Uint8Array.from(cloud.positions, (value, at) => colorAt(value, at % 3));
  for (const options of [{}, { triangles: 5000 }]) {
    const { mesh, report } = await tiled(cloud, options, { simplified: 20_000, fraction: 0.55 });
    checkMesh(mesh, { closed: true, parts: 2, euler: 4 });
    expect(report).toMatchObject({ parts: 2, points: { given: 26_000, duplicates: 1000 } });
    const misses = verticesOf(mesh).flatMap((point, vertex) =>
      point.map((value, axis) => Math.abs(mesh.colors[3 * vertex + axis] - colorAt(value, axis))),
    );
    expect(misses.reduce((most, miss) => Math.max(most, miss))).toBeLessThan(15);
  }
});

test("a room scanned from one place faces its scanner in every tile", async () => {
  // Rays in all directions, so that the walls are far denser in their middles than in their corners.
  const points = draw(ball(), 40_000, { keep: ([, , z]) => z < 0.5 }).map(({ point }) => {
    const range = Math.min(...point.map((value, axis) => [2, 1.2, 0.6][axis] / Math.abs(value)));
    return { point: point.map((value) => range * value) };
  });
  const cloud = { ...bare(points), scans: [{ start: 0, count: points.length, position: [0, 0, 0] }] };
  const { mesh, report } = await tiled(cloud, { surface: "open" });
  checkMesh(mesh, { closed: false, parts: 1 });
  expect(report).toMatchObject({ normals: "scanner", warnings: [] });
  const facingAway = (made) =>
    verticesOf(made).filter(
      (point, at) => point.reduce((sum, value, axis) => sum + value * made.normals[3 * at + axis], 0) > 0,
    ).length;
  const whole = await reconstruct(cloud, { surface: "open" });
  expect(facingAway(mesh)).toBeLessThan(facingAway(whole.mesh) + 0.001 * report.vertices);
});

test("a terrain takes only the ground, also in tiles that have none", async () => {
  const cloud = bare(draw(sheet(hills), 25_000));
  cloud.classes = Uint8Array.from({ length: 25_000 }, (_, at) =>
    cloud.positions[3 * at] > 0.3 || at % 5 === 0 ? 6 : 2,
  );
  for (const [at, kind] of cloud.classes.entries()) cloud.positions[3 * at + 2] += kind === 6 ? 0.5 : 0;
  const { mesh, report } = await tiled(cloud, { surface: "terrain" }, { fraction: 0.25 });
  checkMesh(mesh, { closed: false, parts: 1, euler: 1 });
  expect(report.points.unused).toBe(cloud.classes.filter((kind) => kind === 6).length);
  expect(errorOf(mesh, fromHills).mean).toBeLessThan(1e-4);
});

test.each([
  ["in one piece", 1e6, 3000, 0.004],
  ["piece by piece and then whole", 25_000, 3000, 0.004],
  ["piece by piece", 2000, 40_000, 0.001],
])("a mesh is simplified %s", async (_name, simplified, triangles, deviation) => {
  const cloud = bare(draw(ring(), 20_000));
  const counted = await tiled(cloud, { triangles }, { simplified, fraction: 0.6 });
  checkMesh(counted.mesh, { closed: true, parts: 1, euler: 0 });
  expect(counted.report.triangles).toBeLessThanOrEqual(triangles);
  expect(counted.report.triangles).toBeGreaterThan(0.97 * triangles);
  const bounded = await tiled(cloud, { deviation }, { simplified, fraction: 0.6 });
  checkMesh(bounded.mesh, { closed: true, parts: 1, euler: 0 });
  expect(bounded.report.triangles).toBeLessThan(triangles * 1.5);
  expect(bounded.report.distance.max).toBeLessThan(deviation + 0.001);
});

test("a mesh in pieces is written as the same mesh in one would be, and progress tells the time left", async () => {
  const progress = [];
  const control = { onProgress: (step) => progress.push(step) };
  const { mesh, pieced } = await tiled(bare(draw(ball(), 12_000)), { up: "y", scale: 3 }, { control, fraction: 0.7 });
  expect(errorOf(mesh, (point) => Math.hypot(...point) - 3).mean).toBeLessThan(1e-3);
  for (const [format, ascii] of [["ply"], ["ply", true], ["off"], ["obj"], ["stl"], ["stl", true], ["glb"]]) {
    const pieces = await encodePieces(pieced, format, { ascii }, () => {});
    const whole = await encodeMesh(mesh, format, { ascii });
    expect(Buffer.concat([...pieces.chunks]).equals(Buffer.concat([...whole.chunks])), format).toBe(true);
  }
  const fractions = progress.filter(({ stage }) => stage === "extract").map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBeCloseTo(1);
  expect(progress.at(-1).secondsLeft).toBeLessThan(
    progress.find(({ stage, fraction }) => stage === "extract" && fraction > 0.3).secondsLeft,
  );
});

test("a tile's grid spans the whole solid, since its walls would close the surface inside the tile's box", () => {
  const boxed = (low, high) => ({
    tree: { count: 1, boxes: { view: Float32Array.of(...Array(8), ...low, 0, ...high, 0) } },
  });
  const samples = boxed([0.75, 0, 0], [1, 0.25, 0.25]);
  const winding = { graph: samples, beyond: { graph: boxed([-1, -1, -1], [0.875, 1, 1]) } };
  expect(boundsOfField({ winding, samples })).toEqual({ low: [-1, -1, -1], high: [1, 1, 1], extent: 2 });
});
