import { expect, test } from "vitest";
import { ball, bare, box, draw, ring, seeded, sheet, withNormals } from "../support/clouds.ts";
import { errorOf, fromUnitSphere, reconstruct, verticesOf } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

/** The share of vertices whose normal points toward a place. */
function facing(mesh, place, where = (_point) => true) {
  const signs = verticesOf(mesh).flatMap((point, at) =>
    where(point)
      ? [point.reduce((sum, value, axis) => sum + (place[axis] - value) * mesh.normals[3 * at + axis], 0) > 0]
      : [],
  );
  return signs.filter(Boolean).length / signs.length;
}

test.each([1, 2, 3])("sharp edges, seed %i", async (seed) => {
  const { mesh, report } = await reconstruct(bare(draw(box([1, 0.7, 0.5]), 6000, { seed })));
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(report.volume / 2.8).toBeCloseTo(1, 2);
});

test.each([
  [0.03, 0],
  [0.04, 0.006],
])("a plate %f either side of its middle keeps both faces, with noise %f", async (half, noise) => {
  const { mesh, report } = await reconstruct(bare(draw(box([1, 1, half]), 16_000, { noise })));
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(report.volume / (8 * half)).toBeCloseTo(1, 1);
});

test("a sparse thin tube", async () => {
  checkMesh((await reconstruct(bare(draw(ring(0.06), 1500)))).mesh, { closed: true, parts: 1, euler: 0 });
});

test("several objects, close together and of any size, each face outward", async () => {
  const samples = [...draw(ball(), 6000), ...draw(ball(1, [2.12, 0, 0]), 6000), ...draw(ball(0.1, [0, 3, 0]), 150)];
  const { mesh, report } = await reconstruct(bare(samples));
  checkMesh(mesh, { closed: true, parts: 3, euler: 6 });
  expect(report.volume / ((4 / 3) * Math.PI * 2.001)).toBeCloseTo(1, 1);
  expect(facing(mesh, [0, 3, 0], ([, y]) => y > 2)).toBe(0);
});

test("the inner wall of a hollow object faces its cavity", async () => {
  const { mesh, report } = await reconstruct(bare([...draw(ball(), 6000), ...draw(ball(0.7), 3000)]));
  checkMesh(mesh, { closed: true, parts: 2, euler: 4 });
  expect(report.volume / ((4 / 3) * Math.PI * (1 - 0.7 ** 3))).toBeCloseTo(1, 1);
});

test("a room faces its scanner", async () => {
  const samples = draw(box([2, 1.5, 1]), 15_000);
  const { mesh, report } = await reconstruct({
    ...bare(samples),
    scans: [{ start: 0, count: 15_000, position: [0.5, 0, 0.2] }],
  });
  checkMesh(mesh, { closed: true, parts: 1, euler: 2, inward: true });
  expect(report.normals).toBe("scanner");
});

test.each([[[0, 0, 0]], [[40, 50, 3]]])(
  "a room full of shadows, at %j with no scanner named, is open and faces inward",
  async (centre) => {
    const keep = (point) =>
      point.reduce((product, value, axis) => product * Math.cos(4 * (value - centre[axis] + axis)), 1) < 0.25;
    const { mesh } = await reconstruct(bare(draw(box([3, 2, 1.2], centre), 40_000, { keep })));
    checkMesh(mesh, { closed: false });
    expect(facing(mesh, centre)).toBeGreaterThan(0.99);
  },
);

test("the pieces of one view all face the same way", async () => {
  const pieces = draw(
    sheet((x, y) => -6 + 0.3 * Math.sin(3 * x) * Math.cos(y)),
    12_000,
    { keep: ([x]) => Math.abs(x) > 0.2 },
  );
  const { mesh } = await reconstruct(bare(pieces));
  checkMesh(mesh, { closed: false, parts: 2 });
  expect(facing(mesh, [0, 0, 0])).toBe(1);
});

test.each([
  [0, 3],
  [5e5, 300],
])("a valley, %d from the origin, faces up", async (shift, height) => {
  const valley = draw(
    sheet((x) => 0.3 * x * x),
    5000,
  ).map(({ point: [x, y, z] }) => ({ point: [50 * (x + 1) + shift, 50 * (y + 1) + shift, 50 * z + height] }));
  expect(facing((await reconstruct(bare(valley))).mesh, [shift, shift, 1e9])).toBe(1);
});

const random = seeded(9);
const turned = (normal) => normal.map((value) => -value);
test.each([
  ["sound", "file", ({ normal }) => normal],
  ["of any length", "file", ({ normal }) => normal.map((value) => 250 * value)],
  ["inward", "repaired", ({ normal }) => turned(normal)],
  ["flipped in a patch", "repaired", ({ point, normal }) => (point[0] > 0.8 ? turned(normal) : normal)],
  ["flipped at random", "repaired", ({ normal }) => (random() < 0.5 ? turned(normal) : normal)],
  [
    "partly zero or NaN",
    "repaired",
    ({ point, normal }) => (point[2] > 0.5 ? [0, 0, 0] : point[2] < -0.5 ? [Number.NaN, 0, 1] : normal),
  ],
  ["all zero", "estimated", () => [0, 0, 0]],
  ["meaningless", "estimated", () => [random() - 0.5, random() - 0.5, random() - 0.5]],
])("normals that are %s count as %s", async (_name, source, spoil) => {
  for (const noise of [0, 0.01]) {
    const { mesh, report } = await reconstruct(
      withNormals(draw(ball(), 6000, { noise }).map((sample) => ({ ...sample, normal: spoil(sample) }))),
    );
    checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
    expect(report.normals).toBe(source);
    expect(errorOf(mesh, fromUnitSphere).most).toBeLessThan(0.005 + 2 * noise);
  }
});

test("kept normals are not turned outward", async () => {
  const inward = withNormals(draw(ball(), 2000).map(({ point, normal }) => ({ point, normal: turned(normal) })));
  checkMesh((await reconstruct(inward, { normals: "keep" })).mesh, { closed: true, parts: 1, inward: true });
});
