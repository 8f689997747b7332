import { describe, expect, test } from "vitest";
import { InputError, OptionError } from "../../src/errors.ts";
import { KERNEL_NAMES } from "../../src/kernel-names.ts";
import { hasShape } from "../../src/rbf/kernels.ts";
import { fitScattered } from "../../src/scattered/fit.ts";
import { SiteIndex } from "../../src/scattered/site-index.ts";
import { errors, franke, gaussianNoise, gridPoints, haltonPoints, sample } from "./test-functions.ts";

const METHODS = ["global", "partition", "multilevel", "hermite", "mls", "shepard"];
const FACTORS = [3, 2, -1];
const phase = (point) => point.reduce((sum, x, axis) => sum + FACTORS[axis] * x, 0);
const wave = (...point) => Math.sin(phase(point));

function waveData(count, dimension, method) {
  const points = haltonPoints(count, dimension);
  const slopes = sample((...point) => Math.cos(phase(point)), points, dimension);
  const gradients = points.map((_, at) => slopes[Math.floor(at / dimension)] * FACTORS[at % dimension]);
  return { points, values: sample(wave, points, dimension), gradients: method === "hermite" ? gradients : undefined };
}

const inner = (dimension) => gridPoints(7, dimension).map((x) => 0.1 + 0.8 * x);
const errorOf = (fit, fn, at) => errors(fit.evaluate(at).values, sample(fn, at, fit.report.dimension)).rms;

describe.each([1, 2, 3].flatMap((dimension) => METHODS.map((method) => [method, dimension])))(
  "%s in %iD",
  (method, dimension) => {
    const data = waveData([60, 200, 300][dimension - 1], dimension, method);
    const fit = fitScattered(data, { method });
    const isMoving = method === "mls" || method === "shepard";

    test("is close to the function, and interpolates unless it is a moving fit", () => {
      expect(fit.report).toMatchObject({ method, dimension, warnings: [] });
      expect(errorOf(fit, wave, inner(dimension))).toBeLessThan(
        isMoving ? 0.08 : method === "multilevel" ? 0.02 : 0.005,
      );
      if (!isMoving) expect(errors(fit.evaluate(data.points).values, data.values).max).toBeLessThan(1e-8);
    });

    test("has the gradient of its finite differences, outside the data too", () => {
      for (const point of [
        [0.31, 0.62, 0.47],
        [1.3, 0.52, -0.2],
      ].map((all) => all.slice(0, dimension))) {
        const { gradients } = fit.evaluate(point);
        for (let axis = 0; axis < dimension; axis++) {
          const [before, after] = [-1e-5, 1e-5].map(
            (step) => fit.evaluate(point.with(axis, point[axis] + step)).values[0],
          );
          expect(gradients[axis]).toBeCloseTo((after - before) / 2e-5, 3);
        }
      }
    });
  },
);

test.each(METHODS)("%s reports the errors of really leaving points out", (method) => {
  const data = waveData(method === "partition" ? 300 : 40, 2, method);
  const fit = fitScattered(data, { method });
  const { errors: found, rms, max } = fit.leaveOneOut();
  for (const row of [0, 6, 19]) {
    const without = (array, width) => array?.filter((_, at) => Math.floor(at / width) !== row);
    const rest = {
      points: without(data.points, 2),
      values: without(data.values, 1),
      gradients: without(data.gradients, 2),
    };
    const refitted = fitScattered(rest, { method, shape: fit.report.shape ?? "auto" });
    const expected = data.values[row] - refitted.evaluate(data.points.subarray(2 * row, 2 * row + 2)).values[0];
    expect(found[row]).toBeCloseTo(expected, 8);
  }
  expect({ rms, max }).toEqual(errors(found, new Float64Array(found.length)));
});

describe.each(["global", "partition", "multilevel", "mls"])("%s on noisy values", (method) => {
  const points = haltonPoints(method === "global" ? 400 : 2000, 2);
  const draw = gaussianNoise(3);
  const data = { points, values: sample((x, y) => wave(x, y) + 0.05 * draw(), points, 2) };

  test.each(["auto", 0.05])("smooths them with the smoothing %s", (smoothing) => {
    const fit = fitScattered(data, { method, smoothing });
    expect(Math.abs(fit.report.smoothing / 0.05 - 1)).toBeLessThan(0.15);
    expect(errorOf(fit, wave, inner(2))).toBeLessThan(0.03);
  });
});

test.each(KERNEL_NAMES.filter(hasShape))("the shape chosen for %s is near the best there is", (kernel) => {
  const points = haltonPoints(120, 2);
  const data = { points, values: sample(franke, points, 2) };
  const cost = (shape) => fitScattered(data, { kernel, shape }).leaveOneOut().rms;
  expect(cost("auto")).toBeLessThan(1.1 * Math.min(...[0.2, 0.5, 1, 2, 3, 5, 8].map(cost)));
});

test("the defaults converge on Franke's function", () => {
  const points = haltonPoints(30_000, 2);
  const fit = fitScattered({ points, values: sample(franke, points, 2) });
  expect(fit.report.method).toBe("partition");
  expect(errorOf(fit, franke, gridPoints(40, 2))).toBeLessThan(3e-5);
});

test("a partition copes with scan lines, a clump and map coordinates", () => {
  const lines = Array.from({ length: 3000 }, (_, n) => [Math.floor(n / 15) / 199, (n % 15) / 14]).flat();
  const local = Float64Array.from([...lines, ...haltonPoints(1000, 2).map((x) => 0.52 + 1e-4 * x)]);
  const moved = (points) => points.map((x) => 4e6 + 100 * x);
  const fit = fitScattered({ points: moved(local), values: sample(wave, local, 2) });
  expect(errors(fit.evaluate(moved(inner(2))).values, sample(wave, inner(2), 2)).max).toBeLessThan(0.002);
});

test("a tolerance is met with fewer centres", () => {
  const data = waveData(1000, 2);
  const fit = fitScattered(data, { tolerance: 0.01 });
  expect(errors(fit.evaluate(data.points).values, data.values).max).toBeLessThanOrEqual(0.01);
  expect(fit.report.centres).toBeLessThan(fitScattered(data).report.centres / 3);
});

test("a kernel that is too flat is regularised and reported", () => {
  const fit = fitScattered(waveData(1000, 2), { kernel: "gaussian", shape: 0.5 });
  expect(fit.report.warnings).toEqual([expect.stringContaining("regularised")]);
  expect(errorOf(fit, wave, inner(2))).toBeLessThan(0.001);
});

test.each(METHODS.filter((method) => method !== "hermite"))(
  "%s averages repeated points and needs only two",
  (method) => {
    const fit = fitScattered({ points: [0, 0, 1, 1, -0, 0], values: [1, 5, 3] }, { method, smoothing: "auto" });
    expect(fit.report.points).toEqual({ given: 3, used: 2, duplicates: 1 });
    expect(fit.evaluate([0.5, 0.5]).values[0]).toBeCloseTo(3.5, 5);
  },
);

test("a grid spans the data, x fastest", () => {
  const { points, values } = fitScattered({ points: [0, 0, 2, 0, 0, 4], values: [0, 2, 8] }).evaluateGrid([3, 2]);
  expect([...points]).toEqual([0, 0, 1, 0, 2, 0, 0, 4, 1, 4, 2, 4]);
  expect([...values].map(Math.round)).toEqual([0, 1, 2, 8, 9, 10]);
});

test.each([
  [{ points: [1], values: [1] }, {}, InputError, "at least 2 points"],
  [{ points: [1, 1], values: [1, 2] }, {}, InputError, "same place"],
  [{ points: [1, 2, 3], values: [1, 2] }, {}, InputError, "1, 2 or 3 coordinates"],
  [{ points: [1, 2], values: [1, Number.NaN] }, {}, InputError, "Point 2 has the value NaN"],
  [waveData(9, 2), { method: "hermite" }, InputError, "gradient"],
  [waveData(9, 2, "hermite"), { kernel: "thin-plate" }, OptionError, "twice differentiable"],
  [waveData(9, 2), { method: "multilevel", kernel: "gaussian" }, OptionError, "compact support"],
  [waveData(9, 2), { method: "mls", kernel: "cubic" }, OptionError, "dies away"],
  [waveData(9, 2), { shape: -1 }, OptionError, "shape must be"],
  [waveData(9, 2), { epsilon: 1 }, OptionError, "no option called epsilon"],
  [waveData(3001, 1, "hermite"), { method: "global" }, OptionError, "use partition"],
])("case %# is refused with the cause", (data, options, type, cause) => {
  expect(() => fitScattered(data, options)).toThrow(type);
  expect(() => fitScattered(data, options)).toThrow(cause);
});

test.each([1, 2, 3])("the index agrees with brute force in %iD", (dimension) => {
  // Rounding makes many coordinates equal.
  const points = haltonPoints(700, 3).map((x, at) => (at % 3 < dimension ? Math.round(40 * x) / 40 : 0));
  const index = new SiteIndex(points, dimension, new SiteIndex(points, dimension).buffer);
  for (const query of [
    [0.51, 0.32, 0.73],
    [3, -1, 0.2],
    [0.013, 0.99, 0.5],
  ]) {
    const place = query.map((x, axis) => (axis < dimension ? x : 0));
    const distances = sample((...point) => Math.hypot(...point.map((x, axis) => x - place[axis])), points, 3);
    const within = [...distances.keys()].filter((site) => distances[site] <= 0.2);
    expect([...index.found.subarray(0, index.within(...place, 0.2)).toSorted()]).toEqual(within);
    const nearest = index.nearest(...place, 9).map(({ site }) => distances[site]);
    for (const [rank, distance] of nearest.entries()) expect(distance).toBeCloseTo(distances.toSorted()[rank], 12);
  }
});

test("multilevel is not thrown by one point far from the rest", () => {
  const { points, values } = waveData(700, 2);
  const fit = fitScattered({ points: [...points, 1e4, 1e4], values: [...values, 0] }, { method: "multilevel" });
  expect(errorOf(fit, wave, inner(2))).toBeLessThan(0.005);
});
