import { expect, test } from "vitest";
import { ball, bare, box, draw } from "../support/clouds.ts";
import { reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";
import { turned } from "../support/scenes.ts";

const around = (random, radius, z) => {
  const turn = 2 * Math.PI * random();
  return { point: [radius * Math.cos(turn), radius * Math.sin(turn), z] };
};
const heap = (random) => {
  const radius = Math.sqrt(random());
  return around(random, radius, 0.6 * (1 - radius));
};
const pipe = (random) => around(random, random() < 0.4 ? 0.6 : 1, 3 * random());

test.each([
  ["a box on the floor", box([1, 0.7, 0.5]), ([, , z]) => z > -0.5, 2.8, 2],
  ["a heap", heap, () => true, 0.2 * Math.PI, 2],
  ["a ball with a quarter of its height cut off", ball(), ([, , z]) => z < 0.5, 1.125 * Math.PI, 2],
  ["a pipe with neither end", pipe, () => true, 1.92 * Math.PI, 0],
])("%s gets flat caps, in any pose and unit", async (_name, shape, keep, volume, euler) => {
  const points = draw(shape, 12_000, { keep, noise: 0.002 });
  const cloud = bare(points.map(({ point }) => ({ point: turned(point).map((value) => 500 + 100 * value) })));
  const { mesh, report } = await reconstruct(cloud, { surface: "closed" });
  checkMesh(mesh, { closed: true, parts: 1, euler });
  expect(Math.abs(report.volume / 1e6 / volume - 1)).toBeLessThan(0.015);
});

test("an island in a hole faces as the surface round it does", async () => {
  const keep = ([, , z]) => Math.abs(z) < 0.9 || Math.abs(z) > 0.99;
  const flattened = draw(ball(), 12_000, { keep }).map(({ point: [x, y, z] }) => ({
    point: [x, y, Math.abs(z) > 0.99 ? Math.sign(z) * (0.995 + 0.3 * (1 - Math.abs(z))) : z],
  }));
  const { mesh, report } = await reconstruct(bare(flattened));
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(report.volume / ((4 / 3) * Math.PI)).toBeCloseTo(1, 2);
});
