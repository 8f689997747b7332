import { expect, test } from "vitest";
import { drawnFrom, scatteredOrder } from "../../renderer/view/extent.ts";

test("a grid in map coordinates is drawn exactly, at its own size and spacing, in spite of a far stray", () => {
  const grid = Array.from({ length: 90_000 }, (_, at) => [
    500_000 + (at % 300) / 100,
    4_000_000 + Math.floor(at / 300) / 100,
    7,
  ]);
  const { origin, positions, radius, spacing } = drawnFrom(Float64Array.from([[0, 0, 0], ...grid].flat()));
  expect(origin[1] + positions.at(-2)).toBeCloseTo(4_000_002.99, 6);
  expect(radius).toBeCloseTo(Math.hypot(1.5, 1.5), 1);
  expect(spacing).toBeGreaterThan(0.007);
  expect(spacing).toBeLessThan(0.013);
});

test("a single point still has a size", () => {
  const { radius, spacing } = drawnFrom(Float64Array.of(1, 2, 3));
  expect(Math.min(radius, spacing)).toBeGreaterThan(0);
});

test("the points drawn in motion are spread over the whole cloud, however few they are", () => {
  const tenths = new Array(10).fill(0);
  for (const index of scatteredOrder(5_000_000, 100_000).subarray(0, 1000)) tenths[Math.floor(index / 500_000)]++;
  for (const count of tenths) expect(Math.abs(count - 100)).toBeLessThanOrEqual(3);
});
