import fc from "fast-check";
import { expect, test } from "vitest";
import { boundsOf } from "../../src/cloud/bounds.ts";
import { decimate } from "../../src/mesh/decimate.ts";
import { seeded } from "../formats/support/files.ts";
import { joined, painted, sheet, torus } from "../formats/support/meshes.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const countOf = (mesh) => mesh.triangles.length / 3;

test.each([1e-9, 1, 1e9])("a torus of size %d keeps its volume and its colours at a twentieth", async (scale) => {
  const mesh = painted(torus(150, 60, 0.3, scale));
  const reduced = await decimate(mesh, 900);
  const { volume } = checkMesh(reduced, { closed: true, parts: 1, euler: 0 });
  expect(countOf(reduced)).toBe(900);
  expect(Math.abs(volume / (2 * Math.PI ** 2 * 0.3 ** 2 * scale ** 3) - 1)).toBeLessThan(0.015);
  expect(painted(reduced).colors.every((value, at) => Math.abs(value - reduced.colors[at]) < 8)).toBe(true);
  expect(Buffer.from(mesh.positions.buffer).equals(Buffer.from(torus(150, 60, 0.3, scale).positions.buffer))).toBe(
    true,
  );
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
  expect(await decimate(mesh, 720)).toBe(mesh);
  await expect(decimate(mesh, 100, { signal: AbortSignal.abort("enough") })).rejects.toBe("enough");
});
