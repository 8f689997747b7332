import { expect, test } from "vitest";
import { turnsOfFaces } from "../../src/prepare/face-order.ts";
import { loosePoints, sampleFaces } from "../../src/prepare/faces.ts";
import { reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const CUBE = [
  0, 2, 1, 1, 2, 3, 4, 5, 6, 5, 7, 6, 0, 1, 4, 1, 5, 4, 2, 6, 3, 3, 6, 7, 0, 4, 2, 2, 4, 6, 1, 3, 5, 3, 7, 5,
];
const cornersAt = (low) =>
  [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) => low.map((value, axis) => value + ((bits >> axis) & 1)));

test("faces that are turned over are found, also where no vertices are shared", () => {
  const corners = cornersAt([0, 0, 0]);
  const spoiled = CUBE.with(4, CUBE[5]).with(5, CUBE[4]);
  const soup = Float64Array.from(spoiled.flatMap((vertex) => corners.slice(3 * vertex, 3 * vertex + 3)));
  const turns = turnsOfFaces(soup, Uint32Array.from(spoiled.keys()), new Float64Array(12).fill(0.5));
  expect([...turns]).toEqual([1, -1, ...Array(10).fill(1)]);
});

test("samples cover the faces by area, and blend their colours", () => {
  const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 5, 3, 0, 5, 0, 1, 5);
  const colors = Uint8Array.from(positions, (_, at) => (at === 3 ? 255 : 0));
  const samples = sampleFaces({ positions, colors }, Uint32Array.of(0, 1, 2, 3, 4, 5));
  const lower = samples.positions.filter((value, at) => at % 3 === 2 && value === 0).length;
  expect((3 * lower) / samples.positions.length).toBeCloseTo(0.25, 3);
  expect(samples.colors[30]).toBe(Math.round(255 * samples.positions[30]));
  expect(sampleFaces({ positions }, Uint32Array.of(0, 0, 1))).toBeUndefined();
});

test("a cloud that came with a mesh is kept", () => {
  expect([...loosePoints({ positions: new Float64Array(15) }, Uint32Array.of(0, 1, 3))]).toEqual([2, 4]);
});

test("two cubes that overlap, one without its top, become one watertight solid", async () => {
  const positions = Float64Array.from([...cornersAt([0, 0, 0]), ...cornersAt([0.5, 0.4, -0.3])]);
  const faces = Uint32Array.from([...CUBE.toSpliced(6, 6), ...CUBE.map((vertex) => vertex + 8)]);
  const { mesh, report } = await reconstruct({ positions, faces }, { surface: "closed", cell: 0.02 });
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(report.volume).toBeCloseTo(2 - 0.5 * 0.6 * 0.7, 2);
});
