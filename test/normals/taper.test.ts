import { expect, test } from "vitest";
import { nodePlatform } from "../../workers/node.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { ball, bare, box, draw, tapered } from "../support/clouds.ts";
import { reconstruct, verticesOf } from "../support/engine.ts";
import { checkMesh, describeMesh } from "../support/mesh-invariants.ts";

const lens = (x, y) => 0.1 * Math.max(1 - x * x - y * y, 0);
const blade = (x, y) => 0.12 * (1 - y) * Math.max(1 - x * x - y * y, 0) ** 0.8;
const flanged = (x, y) => 0.3 * Math.max(1 - (x * x + y * y) / 0.6, 0);

test.each([
  ["a lens", lens, 0],
  ["a noisy lens", lens, 0.003],
  ["a blade", blade, 0],
  ["a noisy blade", blade, 0.003],
  ["a body with a flange of no thickness", flanged, 0],
])("%s is one closed solid that keeps to its points", async (_name, half, noise) => {
  const { mesh, report } = await reconstruct(tapered(half, 20_000, { noise }));
  checkMesh(mesh, { closed: true, parts: 1 });
  // A rebuilt edge can keep a pinhole, where a one-sided one has hundreds.
  expect(describeMesh(mesh).euler).toBeGreaterThanOrEqual(0);
  const misses = verticesOf(mesh).map(([x, y, z]) => Math.max(Math.abs(z) - half(x, y), Math.hypot(x, y) - 1));
  // Each face has a point every 0.018, and noisy points are averaged down to fewer.
  expect(misses.reduce((most, miss) => Math.max(most, miss))).toBeLessThan(noise ? 0.07 : 0.05);
  expect(report.warnings.join()).toMatch(/too thin to tell its sides apart/);
});

test("the faces of a lens stay where they are, away from its edge", async () => {
  const { mesh } = await reconstruct(tapered(lens, 20_000));
  const inner = verticesOf(mesh).filter(([x, y]) => Math.hypot(x, y) < 0.7);
  expect(inner.length).toBeGreaterThan(1000);
  const astray = inner.filter(([x, y, z]) => Math.abs(Math.abs(z) - lens(x, y)) > 5e-5);
  expect(astray.length / inner.length).toBeLessThan(0.01);
});

test("a mended solid is the same on any number of threads", async () => {
  const cloud = tapered(lens, 20_000, { noise: 0.003 });
  const three = new ThreadPool(nodePlatform, 3);
  const [first, second] = [await reconstruct(cloud), await reconstruct(cloud, {}, {}, three)];
  three.dispose();
  expect(second.mesh).toEqual(first.mesh);
});

test.each([
  [[1, 0.4, 0.01], 60_000],
  [[1, 0.3, 0.03], 20_000],
])("a thin plate of half-sizes %j is closed, and is not thickened", async (halves, count) => {
  const { report } = await reconstruct(bare(draw(box(halves), count)));
  expect(report).toMatchObject({ surface: "closed", watertight: true, warnings: [] });
});

test("the flared lip of a pot is no fin", async () => {
  const flare = ({ point: [x, y, z] }) => {
    const scale = 1 + 14 * Math.max(z - 0.5, 0) ** 2;
    return { point: [scale * x, scale * y, z] };
  };
  const { report } = await reconstruct(bare(draw(ball(), 20_000, { keep: ([, , z]) => z < 0.8 }).map(flare)));
  expect(report).toMatchObject({ surface: "open", warnings: [] });
});
