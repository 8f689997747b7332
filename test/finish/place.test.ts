import { expect, test } from "vitest";
import { placeMesh, placeReport } from "../../src/finish/place.ts";
import { torus } from "../formats/support/meshes.ts";
import { ball, draw, withNormals } from "../support/clouds.ts";
import { reconstruct, verticesOf } from "../support/engine.ts";
import { describeMesh } from "../support/mesh-invariants.ts";

const ring = { ...torus(24, 12), origin: [5e5, 4e6, 30] };
const near = (values) => values.map((value) => expect.closeTo(value, 4));

test.each(["x", "y", "z", "-x", "-y", "-z"])("up %s becomes z, with no mirroring, and places follow", (up) => {
  const placed = placeMesh(ring, { up, scale: 2 });
  const [axis, sign] = ["xyz".indexOf(up.at(-1)), up.length === 1 ? 1 : -1];
  expect(verticesOf(placed).map((vertex) => vertex[2])).toEqual(
    near(verticesOf(ring).map((vertex) => 2 * sign * vertex[axis])),
  );
  expect(placed.normals[17]).toBeCloseTo(sign * ring.normals[15 + axis]);
  expect(describeMesh(placed).volume).toBeCloseTo(8 * describeMesh(ring).volume, 4);
  const report = { area: 1, volume: 1, doubts: [{ places: [[...verticesOf(ring)[5], 1]] }] };
  expect(placeReport(report, { up, scale: 2 })).toEqual({
    area: 4,
    volume: 8,
    doubts: [{ places: [near([...verticesOf(placed)[5], 2])] }],
  });
});

test("up base stands a tilted object at the origin, level to the last bit", () => {
  const [cosine, sine] = [-0.6, 0.8];
  const positions = ring.positions.map(
    (value, at, all) => [value, cosine * value - sine * all[at + 1], sine * all[at - 1] + cosine * value][at % 3],
  );
  const normal = [0, -sine, cosine];
  const base = { normal, point: ring.origin.map((value, axis) => value - 0.3 * normal[axis]) };
  const vertices = verticesOf(placeMesh({ ...ring, positions }, { up: "base", scale: 10 }, base));
  const lowest = vertices.filter((vertex) => vertex[2] < 0.1);
  expect(lowest.map(([x, y, z]) => [Math.hypot(x, y), z])).toEqual(Array(24).fill([expect.closeTo(10, 4), 0]));
  expect(() => placeMesh(ring, { up: "base", scale: 1 })).toThrow("No table or floor was found");
  expect(() => placeMesh(ring, { up: "z", scale: 1e40 })).toThrow("can only be from");
});

test("a base that simplifying has left a little uneven is made level", () => {
  const positions = ring.positions.map((value, at) =>
    at % 3 < 2 ? value : Math.max(value, -0.2 + 1e-3 * Math.sin(at)),
  );
  const base = { normal: [0, 0, 1], point: [5e5, 4e6, 29.8] };
  const heights = verticesOf(placeMesh({ ...ring, positions }, { up: "base", scale: 1 }, base)).map(([, , z]) => z);
  expect(heights.filter((height) => height < 0.01)).toEqual(Array(3 * 24).fill(0));
  expect(Math.max(...heights)).toBeCloseTo(0.5, 2);
});

test("doubts are about the scanned surface, and measures about what is written", async () => {
  const cloud = withNormals(draw(ball(), 3000, { keep: ([, , z]) => z > -0.6 }));
  const plain = (await reconstruct(cloud, { surface: "closed" })).report;
  const { mesh, report } = await reconstruct(cloud, { surface: "closed", thickness: 0.3, scale: 10, up: "-z" });
  expect(plain.doubts[0].places.length).toBeGreaterThan(0);
  expect([report.filled, report.warnings, report.parts]).toEqual([plain.filled, plain.warnings, 1]);
  const [x, y, z, radius] = plain.doubts[0].places[0];
  expect(report.doubts[0].places[0]).toEqual(near([10 * x, -10 * y, -10 * z, 10 * radius]));
  const { area, volume } = describeMesh(mesh);
  expect([report.area / area, report.volume / volume]).toEqual(near([1, 1]));
  expect(report.volume).toBeLessThan(800 * plain.volume);
});
