import { expect, test } from "vitest";
import { readCloudFiles } from "../../host/files/index.ts";
import { InputError } from "../../src/errors.ts";
import { resolveOptions } from "../../src/options.ts";
import { estimateNormals, measureVertices, meshSurface, surveyCloud } from "../../workers/pipeline.ts";
import { ball, bare, draw, ring, ringDistance, withNormals } from "../support/clouds.ts";
import { errorOf, fromUnitSphere, pool, reconstruct, verticesOf } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const torus = draw(ring(), 5000);

test.each([
  [1e-9, 0],
  [1e-3, 0],
  [1, 0],
  [1e3, 0],
  [1e9, 0],
  [1, 5e6],
  [1e-3, -7e8],
])("a torus at scale %d, %d from the origin", async (scale, shift) => {
  const { mesh, report } = await reconstruct({
    positions: bare(torus).positions.map((value) => value * scale + shift),
  });
  const found = checkMesh(mesh, { closed: true, parts: 1, euler: 0 });
  expect(errorOf(mesh, (point) => ringDistance(point.map((value) => (value - shift) / scale))).mean).toBeLessThan(5e-4);
  expect(report).toMatchObject({ surface: "closed", normals: "estimated", watertight: true, parts: 1, smoothing: 0 });
  expect(report.area / found.area).toBeCloseTo(1, 4);
  expect(report.volume / found.volume).toBeCloseTo(1, 4);
  expect(report.volume / scale ** 3 / (2 * Math.PI ** 2 * 0.35 ** 2)).toBeCloseTo(1, 1);
});

test.each([30, 100, 500])("a ball of only %i points is closed", async (count) => {
  const { mesh } = await reconstruct(bare(draw(ball(), count)));
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(errorOf(mesh, fromUnitSphere).mean).toBeLessThan(3 / count);
});

test.each([
  ["knot", "closed"],
  ["gyroid", "closed"],
  ["vase", "open"],
  ["island", "open"],
])("the %s sample is %s", async (name, surface) => {
  const { mesh, report } = await reconstruct((await readCloudFiles([`samples/${name}.ply`])).cloud);
  checkMesh(mesh, { closed: surface === "closed", parts: 1 });
  expect(report).toMatchObject({ surface, specks: 0, tunnels: 0 });
});

const line = (at) => ({ point: [at, 2 * at + 1, -at] });
test.each([
  ["no points", [], /Too few points: found 0/],
  ["five points", draw(ball(), 5), /Too few points: found 5/],
  ["five points many times over", Array(20).fill(draw(ball(), 5)).flat(), /found 5.*distinct/],
  ["one point many times over", Array(5000).fill(line(3)), /are the same point/],
  ["points on a line", Array.from({ length: 500 }, (_, at) => line(at / 7)), /on one line/],
  [
    "points on a circle",
    Array.from({ length: 600 }, (_, at) => ({ point: [Math.cos(at), Math.sin(at), 0] })),
    /along curves/,
  ],
  ["points beyond single precision", draw(ball(1e200), 100), /can only be from/],
  ["a point that is not a number", [...torus, line(Number.NaN)], /not a finite number/],
])("%s are refused in words", async (_name, samples, message) => {
  const error = await reconstruct(bare(samples)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("one fit is meshed at any cell and offset, and a cell too fine for memory is refused with one that fits", async () => {
  const cloud = withNormals(draw(ball(), 3000));
  const { surface } = await reconstruct(cloud);
  const mesh = (given) => meshSurface(pool, surface, cloud, resolveOptions(given), {});
  for (const cell of [0.03, 0.12, 0.4]) {
    const found = await mesh({ cell });
    checkMesh(found.mesh, { closed: true, parts: 1, euler: 2 });
    expect(found.report.cell).toBeCloseTo(cell, 6);
    expect(found.report.triangles / ((3 * 4 * Math.PI) / cell ** 2)).toBeCloseTo(1, 0);
    expect(errorOf(found.mesh, fromUnitSphere).mean).toBeLessThan(2e-3);
  }
  for (const offset of [-0.2, 0.03, 0.2]) {
    const found = await mesh({ offset });
    checkMesh(found.mesh, { closed: true, parts: 1, euler: 2 });
    expect(errorOf(found.mesh, (point) => fromUnitSphere(point) - offset).mean).toBeLessThan(0.15 * Math.abs(offset));
    expect(found.report.distance.mean / Math.abs(offset)).toBeCloseTo(1, 0.5);
  }
  await expect(mesh({ offset: -2 })).rejects.toThrow(/No surface is left/);
  await expect(mesh({ cell: 1e-5 })).rejects.toThrow(/would not fit in memory; --cell 0\.001\d* would/);
});

test("colours, deviation and support reach the vertices", async () => {
  const cloud = bare(draw(ball(), 6000, { keep: ([, , z]) => z < 0.9 }));
  const colors = Uint8Array.from(cloud.positions, (value) => 128 + 100 * value);
  const { mesh } = await reconstruct({ ...cloud, colors });
  const { deviation, support } = await measureVertices(pool, mesh, cloud, {});
  const vertices = verticesOf(mesh).map((point, at) => ({ point, at }));
  const measured = vertices.filter(({ point }) => point[2] < 0.85);
  expect(
    measured.every(({ point, at }) =>
      point.every((value, axis) => Math.abs(mesh.colors[3 * at + axis] - 128 - 100 * value) < 10),
    ),
  ).toBe(true);
  expect(measured.every(({ at }) => Math.abs(deviation[at]) < 0.01 && support[at] > 0.5)).toBe(true);
  expect(new Set(vertices.filter(({ point }) => point[2] > 0.99).map(({ at }) => support[at]))).toEqual(new Set([0]));
});

test("a cloud is surveyed and given normals without a fit", async () => {
  const samples = draw(ring(), 20_000, { noise: 0.004 });
  const { spacing, noise } = await surveyCloud(pool, bare(samples), {});
  expect(spacing / Math.sqrt((4 * Math.PI ** 2 * 0.35) / 20_000)).toBeCloseTo(1, 0.6);
  expect(noise / 0.004).toBeCloseTo(1, 0.6);
  const normals = await estimateNormals(pool, bare(samples), {});
  expect(
    samples.every(
      ({ normal }, at) => normal.reduce((sum, value, axis) => sum + value * normals[3 * at + axis], 0) > 0.95,
    ),
  ).toBe(true);
});

test("the layers show points, subdomains and off-surface points where they belong", async () => {
  const { origin, points, subdomains, offSurface } = (await reconstruct(bare(torus))).surface.layers(400);
  const distance = (array, at) => ringDistance(origin.map((value, axis) => value + array[at + axis]));
  expect([points.length / 3, subdomains.length / 4, offSurface.length / 4]).toEqual([400, 400, 400]);
  for (let item = 0; item < 400; item++) {
    expect(distance(points, 3 * item)).toBeCloseTo(0, 5);
    expect(distance(subdomains, 4 * item)).toBeCloseTo(0, 5);
    expect(distance(offSurface, 4 * item)).toBeCloseTo(offSurface[4 * item + 3], 2);
  }
});
