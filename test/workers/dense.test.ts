// Clouds large enough for the shortcuts that dense ones get: lighter fits, probing for rims, and shared smoothing.

import { expect, test } from "vitest";
import { ball, bare, draw, ring, ringDistance, withNormals } from "../support/clouds.ts";
import { errorOf, reconstruct } from "../support/engine.ts";

test("a dense ball with its top cut off is true, and gets a flat cap", async () => {
  const cloud = withNormals(draw(ball(), 680_000, { keep: ([, , z]) => z < 0.5 }));
  const { mesh, report } = await reconstruct(cloud, { surface: "closed", cell: 0.02 });
  expect(report.points.used).toBeGreaterThan(500_000);
  expect(report).toMatchObject({ watertight: true, parts: 1 });
  const { mean, most } = errorOf(mesh, (point) => Math.max(Math.hypot(...point) - 1, point[2] - 0.5));
  expect(mean).toBeLessThan(5e-5);
  expect(most).toBeLessThan(0.005);
});

test("seeds that share their widest fits smooth as well as those that do not", async () => {
  const errorWith = async (count) => {
    const noise = 0.1 * Math.sqrt((4 * Math.PI ** 2 * 0.35) / count);
    const { mesh } = await reconstruct(bare(draw(ring(), count, { noise })), { cell: 0.03 });
    return errorOf(mesh, ringDistance).mean / noise;
  };
  const [shared, alone] = [await errorWith(210_000), await errorWith(60_000)];
  expect(shared).toBeLessThan(1.05 * alone);
  expect(shared).toBeLessThan(0.2);
});
