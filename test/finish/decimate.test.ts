import fc from "fast-check";
import { expect, test } from "vitest";
import { boundsOf } from "../../src/cloud/bounds.ts";
import { simplifyMesh } from "../../src/finish/simplify.ts";
import { seeded } from "../formats/support/files.ts";
import { joined, sheet, torus } from "../formats/support/meshes.ts";
import { crossingPairs, distanceTo, facesOf, onHeap } from "../mesh/support.ts";
import { pool } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const decimate = (mesh, budget, control = {}) =>
  onHeap(pool, mesh, (work, full) => simplifyMesh(work, full, budget), control);
const countOf = (mesh) => mesh.triangles.length / 3;

test.each([1e-9, 1, 1e9])("a torus of size %d keeps its volume at a twentieth", async (scale) => {
  const mesh = torus(150, 60, 0.3, scale);
  const reduced = await decimate(mesh, 900);
  const { volume } = checkMesh(reduced, { closed: true, parts: 1, euler: 0 });
  expect(countOf(reduced)).toBe(900);
  expect(Math.abs(volume / (2 * Math.PI ** 2 * 0.3 ** 2 * scale ** 3) - 1)).toBeLessThan(0.015);
});

test("a hair-thin tube is not pinched, and a tiny part is not lost", async () => {
  const reduced = await decimate(joined([torus(400, 12, 0.002), torus(60, 30), torus(10, 5, 0.3, 0.001)]), 301);
  checkMesh(reduced, { closed: true, parts: 3, euler: 0 });
  expect(countOf(reduced)).toBe(300);
});

test("a flat sheet keeps its outline, and no triangle turns over", async () => {
  const reduced = await decimate(sheet(60), 40);
  checkMesh(reduced, { closed: false, parts: 1, euler: 1 });
  const { min, max } = boundsOf(reduced.positions);
  expect([...min, ...max]).toEqual([0, 0, 0, 1, 1, 0].map((value) => expect.closeTo(value, 2)));
  const corner = (triangle, index) => reduced.positions.subarray(3 * reduced.triangles[3 * triangle + index]);
  for (let triangle = 0; triangle < countOf(reduced); triangle++) {
    const [a, b, c] = [0, 1, 2].map((index) => corner(triangle, index));
    expect((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).toBeGreaterThan(0);
  }
});

test("any crumpled mesh meets any budget that its topology allows", () => {
  const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 40, max: 600 }), async (seed, budget) => {
    const random = seeded(seed);
    const mesh = joined([torus(24, 10), sheet(12)]);
    mesh.positions = mesh.positions.map((value) => value + 0.2 * random());
    const reduced = await decimate(mesh, budget);
    checkMesh(reduced, { closed: false, parts: 2, euler: 1 });
    expect([budget - 1, budget]).toContain(countOf(reduced));
  });
  return fc.assert(property, { seed: 4, numRuns: 30 });
});

test("a budget that cannot hold the topology is refused, with one that can", async () => {
  const error = await decimate(torus(30, 12), 6).catch((thrown) => thrown);
  expect(error.name).toBe("InputError");
  const enough = Number(/Ask for (\d+)/.exec(error.message)[1]);
  expect(countOf(await decimate(torus(30, 12), enough))).toBeLessThanOrEqual(enough);
});

test("a mesh within its budget is left as it is, and a run can be cancelled", async () => {
  const mesh = torus(30, 12);
  expect(await decimate(mesh, 720)).toEqual(mesh);
  await expect(decimate(mesh, 100, { signal: AbortSignal.abort("enough") })).rejects.toBe("enough");
});

test.each([1500, 400, 150])(
  "one torus just inside another does not come through it at %d triangles",
  async (budget) => {
    const reduced = await decimate(joined([torus(60, 30, 0.3), torus(64, 28, 0.29)]), budget);
    checkMesh(reduced, { closed: true, parts: 2, euler: 0 });
    expect(countOf(reduced)).toBeLessThanOrEqual(budget);
    expect(crossingPairs(reduced)).toBe(0);
  },
);

test("a deviation is kept in both directions, along rims too", async () => {
  const mesh = sheet(40);
  const { positions } = mesh;
  for (let at = 0; at < positions.length; at += 3)
    positions[at + 2] = 0.1 * Math.sin(6 * positions[at]) * Math.cos(4 * positions[at + 1]);
  const reduced = await onHeap(pool, mesh, (work, full) => simplifyMesh(work, full, Infinity, 0.004));
  checkMesh(reduced, { closed: false, parts: 1, euler: 1 });
  expect(countOf(reduced)).toBeLessThan(countOf(mesh) / 10);
  const middles = (face) => face.map((corner, index) => corner.map((v, axis) => (v + face[(index + 1) % 3][axis]) / 2));
  const there = facesOf(mesh)
    .map((face) => face[0])
    .map(distanceTo(reduced));
  const back = facesOf(reduced)
    .flatMap((face) => [face[0], ...middles(face)])
    .map(distanceTo(mesh));
  expect(Math.max(...there, ...back)).toBeLessThan(0.004 * 1.02);
});

test("a deviation that the budget cannot meet is refused", async () => {
  const run = onHeap(pool, torus(60, 30), (work, full) => simplifyMesh(work, full, 100, 0.001));
  await expect(run).rejects.toThrow(/stay within 0.001/);
});

test.each([0.002, 0.02])("a deviation of %d is kept between vertices too, across creases", async (deviation) => {
  const mesh = sheet(20);
  const { positions } = mesh;
  const random = seeded(3);
  for (let at = 0; at < positions.length; at += 3) {
    const [x, y] = positions.subarray(at, at + 2);
    positions[at + 2] = 0.6 * Math.abs(((3 * x) % 1) - 0.5) + 0.1 * Math.abs(((2 * y) % 1) - 0.5) + 0.002 * random();
  }
  const reduced = await onHeap(pool, mesh, (work, full) => simplifyMesh(work, full, Infinity, deviation));
  expect(countOf(reduced)).toBeLessThan(0.7 * countOf(mesh));
  const along = (face) =>
    face.flatMap((corner, index) =>
      [0.2, 0.5].map((share) => corner.map((value, axis) => value + share * (face[(index + 1) % 3][axis] - value))),
    );
  const there = facesOf(mesh).flatMap(along).map(distanceTo(reduced));
  const back = facesOf(reduced).flatMap(along).map(distanceTo(mesh));
  expect(Math.max(...there, ...back)).toBeLessThan(1.02 * deviation);
});
