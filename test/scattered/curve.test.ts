import { expect, test } from "vitest";
import { fitCurves } from "../../src/scattered/curve.ts";
import { gaussianNoise, halton, haltonPoints } from "./test-functions.ts";

/** Points in no order, and unevenly spaced, at a radius that depends on the angle. */
function around(count, radius, { turns = 1, noise = 0, centre = [0, 0] } = {}) {
  const draw = gaussianNoise(count);
  return Array.from({ length: count }, (_, n) => {
    const angle = 2 * Math.PI * turns * (halton(n + 1, 3) + (0.3 * draw()) / count);
    return [Math.cos(angle), Math.sin(angle)].map((x, axis) => centre[axis] + radius(angle) * x + noise * draw());
  }).flat();
}

const curvesOf = (places) => fitCurves(Float64Array.from(places)).curves;
const areaOf = ({ points }) =>
  points.reduce((sum, [x, y], at) => sum + (x * points.at(at - 1)[1] - y * points.at(at - 1)[0]) / -2, 0);
const flower = (angle) => 1 + 0.3 * Math.cos(5 * angle);
const worst = ({ points }, radius, [x0, y0] = [0, 0]) =>
  Math.max(...points.map(([x, y]) => Math.abs(Math.hypot(x - x0, y - y0) - radius(Math.atan2(y - y0, x - x0)))));

test.each([
  ["12 points on a circle", 12, () => 1, 0, 0.01],
  ["a flower", 300, flower, 0, 0.005],
  ["a dense flower", 10_000, flower, 0, 0.001],
  ["a noisy flower", 5000, flower, 0.01, 0.04],
])("%s gives one closed curve", (_, count, radius, noise, bound) => {
  const centre = [5e5, 4e6];
  const curves = curvesOf(around(count, radius, { noise, centre }));
  expect(curves.map(({ closed }) => closed)).toEqual([true]);
  expect(worst(curves[0], radius, centre)).toBeLessThan(bound);
});

test("a ring's inner curve runs the other way", () => {
  const curves = curvesOf([
    ...around(300, () => 1),
    ...around(300, () => 0.9),
    ...around(90, () => 0.3, { centre: [3, 0] }),
  ]);
  const areas = curves.map((curve) => Number((areaOf(curve) / Math.PI).toFixed(2)));
  expect(areas.sort((a, b) => a - b)).toEqual([-0.81, 0.09, 1]);
});

test("an open curve ends where its points end", () => {
  const [arc, ...others] = curvesOf(around(100, () => 1, { turns: 0.5 }));
  expect([arc.closed, others.length]).toEqual([false, 0]);
  expect(worst(arc, () => 1)).toBeLessThan(0.001);
  expect(Math.min(...arc.points.map(([, y]) => y))).toBeGreaterThan(-0.03);
});

test("points on a straight line give that line", () => {
  const [line] = curvesOf([0, 1, 3, 7, 1, 3, 2, 5, 4, 9]);
  expect(Math.max(...line.points.map(([x, y]) => Math.abs(y - 2 * x - 1)))).toBeLessThan(1e-6);
});

test("points that make no curve are refused", () => {
  expect(() => curvesOf(haltonPoints(2000, 2))).toThrow("fill an area");
  expect(() => curvesOf([1, 1, 1, 1, 1, 1])).toThrow("at least 3 points");
  expect(() => curvesOf([1, 1, 2, 2, 1, 1])).toThrow("do not line up");
});
