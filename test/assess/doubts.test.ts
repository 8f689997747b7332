import { expect, test } from "vitest";
import { ball, bare, box, draw } from "../support/clouds.ts";
import { reconstruct } from "../support/engine.ts";
import { turned } from "../support/scenes.ts";

const placed = (samples, scale) =>
  bare(samples.map(({ point }) => ({ point: turned(point).map((value) => scale * (value + 3)) })));

test.each([0.001, 1000])("a sound scan has no doubts and nothing filled, at scale %f", async (scale) => {
  const { report } = await reconstruct(placed(draw(ball(), 8000, { noise: 0.004 }), scale));
  expect(report).toMatchObject({ doubts: [], warnings: [] });
  expect(report.filled).toBeLessThan(0.002);
});

test("an unseen side is measured, named and shown where it is", async () => {
  const cloud = bare(draw(ball(), 30_000, { keep: ([, , z]) => z > -0.7 }));
  const { report } = await reconstruct(cloud, { surface: "closed" });
  expect(report.filled).toBeCloseTo(1 - (0.85 * 4 * Math.PI) / report.area, 1.4);
  expect(report.warnings).toEqual([expect.stringMatching(/was not scanned.*--surface open/)]);
  expect(report.doubts[0].places.length).toBeGreaterThan(0);
  for (const [, , z] of report.doubts[0].places) expect(z).toBeLessThan(-0.65);
});

test.each([
  ["a thin slab", box([1, 1, 0.12]), 0.06],
  ["a stout ball", ball(), 0.08],
])("deep noise on %s is named", async (_name, shape, noise) => {
  const { report } = await reconstruct(placed(draw(shape, 15_000, { noise }), 25));
  expect(report.warnings.join()).toMatch(/noise is (so )?deep/);
});

test("a handful of points on a thin solid is named", async () => {
  const { report } = await reconstruct(placed(draw(box([1, 1, 0.12]), 200), 1), { surface: "closed" });
  expect(report.warnings.join()).toMatch(/too far apart/);
});
