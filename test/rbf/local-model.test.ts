import { describe, expect, test } from "vitest";
import { OptionError } from "../../src/errors.ts";
import { KERNEL_NAMES } from "../../src/kernel-names.ts";
import { hasShape, KERNELS } from "../../src/rbf/kernels.ts";
import { chooseShape, createLocalModel } from "../../src/rbf/local-model.ts";
import { subdomain } from "./subdomains.ts";

const sheets = (noise) =>
  Array.from({ length: 16 }, (_, seed) => subdomain(seed, 0.6 * Math.sin(1.3 * seed), 0.6 * Math.cos(2 * seed), noise));
const pairs = ["rbf", "hermite", "mls"]
  .flatMap((method) => KERNEL_NAMES.map((kernel) => [method, kernel]))
  .filter(([method, kernel]) => method !== "hermite" || KERNELS[kernel].curvature);
const spiral = Array.from({ length: 12 }, (_, n) => [Math.cos(2.4 * n), Math.sin(2.4 * n)].map((x) => (x * n) / 20));
const gradient = new Float64Array(3);

describe.each(pairs)("%s with %s", (method, kernel) => {
  test.each([0, 0.1])("follows the sheet and keeps its sign to the ball's edge (noise %s)", (noise) => {
    const sample = sheets(noise);
    const shape = chooseShape(
      method,
      kernel,
      sample.map(({ data }) => data),
    );
    expect(shape !== null).toBe(hasShape(kernel));
    const model = createLocalModel(method, kernel, shape);
    const store = new Float64Array(3 + model.size);
    let error = 0;
    let leastRatio = Infinity;
    for (const { data, at } of sample) {
      model.fit(data, store, 3);
      for (const [x, y] of spiral) {
        const value = (height) => model.evaluate(store, 3, ...at(x, y, height).point, gradient);
        const edge = Math.sqrt(1 - x * x - y * y);
        error += Math.abs(value(0)) / (sample.length * spiral.length);
        leastRatio = Math.min(leastRatio, value(edge) / edge, value(-edge) / -edge);
      }
    }
    expect(error).toBeLessThan(noise > 0 ? 0.012 : 0.004);
    expect(leastRatio).toBeGreaterThan(0.1);
  });

  test("has the gradient of its finite differences", () => {
    const model = createLocalModel(method, kernel, 1.2);
    const store = new Float64Array(model.size);
    model.fit(subdomain(1, 0.5, -0.2, 0.1).data, store, 0);
    const value = (axis, step) =>
      model.evaluate(store, 0, ...[0.1, 0.2, 0.3].map((x, index) => x + (index === axis ? step : 0)), gradient);
    const expected = [0, 1, 2].map((axis) => (value(axis, 1e-5) - value(axis, -1e-5)) / 2e-5);
    value(0, 0);
    for (const axis of [0, 1, 2]) expect(gradient[axis]).toBeCloseTo(expected[axis], 5);
  });
});

test.each(["rbf", "hermite", "mls"])("%s meets a tolerance with fewer centres", (method) => {
  const model = createLocalModel(method, "cubic", null);
  const { data } = subdomain(2, 0.5, 0.1);
  const counts = [0, 0.01, 0.05].map((tolerance) => {
    const store = new Float64Array(2 + model.size);
    const { centres, length } = model.fit({ ...data, tolerance }, store, 2);
    store.fill(Number.NaN, 2 + length);
    for (let point = 0; point < data.count && tolerance > 0; point++) {
      const value = model.evaluate(store, 2, ...data.points.subarray(3 * point, 3 * point + 3), gradient);
      expect(Math.abs(value) / Math.hypot(...gradient)).toBeLessThan(1.05 * tolerance);
    }
    return centres;
  });
  expect(counts[1]).toBeLessThan(counts[0]);
  expect(counts[2]).toBeLessThan(counts[1]);
});

test("a kernel too flat to solve is regularised, not turned into NaN", () => {
  const model = createLocalModel("hermite", "gaussian", 1e-6);
  const store = new Float64Array(model.size);
  expect(model.fit(subdomain(0, 0.5, 0.5).data, store, 0).regularised).toBe(true);
  expect(store.every(Number.isFinite)).toBe(true);
});

test("hermite refuses a kernel with a corner", () => {
  expect(() => createLocalModel("hermite", "wendland-c0", 1)).toThrow(OptionError);
});
