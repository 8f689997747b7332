import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { loneWorkspace, runHere } from "../../src/compute/steps.ts";
import { openModel, sampleSum } from "../../src/rbf/global/summation.ts";
import { globalErrors, globalPowers } from "../../src/rbf/global/trust.ts";
import { hasShape, KERNELS } from "../../src/rbf/kernels.ts";
import { fitScattered, padded } from "../../src/scattered/fit.ts";
import { fitRecipe } from "../../src/scattered/global.ts";
import { fitPartition, partitionErrors, partitionField } from "../../src/scattered/partition.ts";
import { partitionPowers } from "../../src/scattered/power.ts";
import { SiteIndex } from "../../src/scattered/site-index.ts";
import { laySubdomains } from "../../src/scattered/subdomains.ts";
import {
  boreholes,
  errors,
  franke,
  gaussianNoise,
  gridPoints,
  haltonPoints,
  sample,
  uniformNoise,
} from "./test-functions.ts";

const wave = (x, y = 0, z = 0) => Math.sin(5 * x + 3 * z) * Math.cos(4 * y);

describe.each([
  ["linear", 3, 0],
  ["cubic", 3, 0],
  ["cubic", 1, 1e-3],
  ["thin-plate", 2, 1e-2],
  ["quintic", 2, 0],
  ["multiquadric", 2, 0],
  ["matern-c2", 3, 1e-4],
])("iterating with %s in %iD and a ridge of %f, in map coordinates", (kernel, dimension, ridge) => {
  const onMap = (points) =>
    padded(
      points.map((x) => 4e6 + 250 * x),
      dimension,
      "coordinate",
    );
  const unit = dimension === 3 ? boreholes(700) : haltonPoints(700, dimension);
  const sites = { dimension, count: 700, points: onMap(unit), values: sample(wave, unit, dimension) };
  const places = onMap(
    haltonPoints(800, dimension)
      .subarray(750 * dimension)
      .map((x) => 1.1 * x),
  );
  const basis = { kernel, dimension, degree: Math.max(KERNELS[kernel].degree, 1), hermite: false };
  const recipe = {
    basis,
    shape: hasShape(kernel) ? 0.06 : null,
    shapeUnit: "length",
    ridge,
    typicalRadius: 100,
    tolerance: 0,
  };
  const whole = laySubdomains(sites, new SiteIndex(sites.points, dimension), Infinity);
  const work = loneWorkspace();
  const fit = runHere(fitRecipe(work, sites, recipe, 0));

  test("gives the dense fit", () => {
    const dense = partitionField(fitPartition(sites, whole, recipe).partition);
    const { values } = runHere(sampleSum(work, runHere(openModel(work, fit.model)), places, 3));
    expect(fit.isConverged).toBe(true);
    expect(fit.iterations).toBeLessThan(20);
    expect(
      errors(
        values,
        sample((x, y, z) => dense.evaluate(x, y, z, new Float64Array(3)), places, 3),
      ).max,
    ).toBeLessThan(2e-5);
  });

  test("bounds the dense power function and leave-one-out errors closely from above", () => {
    const dense = partitionPowers(sites, whole, recipe)(places);
    const ratios = runHere(globalPowers(work, fit, places)).map((power, place) => power / dense[place]);
    const rms = (numbers) => Math.hypot(...numbers);
    const leftOut = rms(runHere(globalErrors(work, fit))) / rms(partitionErrors(sites, whole, recipe));
    expect(Math.min(...ratios)).toBeGreaterThan(0.999);
    expect(Math.max(...ratios)).toBeLessThan(1.15);
    expect(leftOut).toBeGreaterThan(0.999);
    expect(leftOut).toBeLessThan(1.02);
  });
});

describe("a global fit of more points than can be factored", () => {
  const points = haltonPoints(6500, 2);
  const values = sample(franke, points, 2);
  const grid = gridPoints(20, 2).map((x) => 0.05 + 0.9 * x);
  const errorOf = (fit) => errors(fit.evaluate(grid).values, sample(franke, grid, 2)).rms;

  test("chooses a shape at which it converges", () => {
    const fit = fitScattered({ points, values }, { method: "global", kernel: "multiquadric" });
    expect(fit.report).toMatchObject({ subdomains: 1, centres: 6500, warnings: [] });
    expect(fit.report.residual).toBeLessThan(1e-6);
    expect(errorOf(fit)).toBeLessThan(1e-5);
  });

  test("smooths away the noise that it is told of", () => {
    const noise = gaussianNoise(77);
    const noisy = values.map((value) => value + 0.02 * noise());
    const fit = fitScattered({ points, values: noisy }, { method: "global", smoothing: "auto" });
    expect(fit.report.smoothing).toBeCloseTo(0.02, 2);
    expect(fit.report.warnings).toEqual([]);
    expect(errorOf(fit)).toBeLessThan(0.005);
  });

  test("keeps the signal where the points are so dense that each neighbourhood shows only noise", () => {
    const [noise, line] = [gaussianNoise(5), haltonPoints(6500, 1)];
    const exact = sample(wave, line, 1);
    const data = { points: line, values: exact.map((value) => value + 0.05 * noise()) };
    // A figure for the noise is rarely exact.
    const fit = fitScattered(data, { method: "global", kernel: "linear", smoothing: 0.055 });
    expect(errors(fit.evaluate(line).values, exact).rms).toBeLessThan(0.02);
  });

  test("meets a tolerance with few centres", () => {
    const fit = fitScattered({ points, values }, { method: "global", tolerance: 1e-4 });
    expect(fit.report.centres).toBeLessThan(1000);
    expect(errors(fit.evaluate(points).values, values).max).toBeLessThanOrEqual(1e-4);
  });

  test("says so when it cannot meet the values, and by how much", () => {
    const random = uniformNoise(99);
    const data = { points: values.map(random), values: values.map(random) };
    const fit = fitScattered(data, { method: "global" });
    expect(fit.report.warnings).toEqual([expect.stringContaining("did not converge")]);
    expect(errors(fit.evaluate(data.points).values, data.values).max / fit.report.residual).toBeCloseTo(1, 1);
  });

  test("reproduces a plane on sites that lie in another", () => {
    const flat = padded(points, 2, "coordinate");
    const fit = fitScattered({ points: flat, values: sample((x, y) => 1 + x - 2 * y, flat, 3) }, { method: "global" });
    expect(fit.report).toMatchObject({ iterations: 0, warnings: [] });
    expect(fit.evaluate([2, 3, 0]).values[0]).toBeCloseTo(-3, 9);
  });

  test.each([
    [{ kernel: "gaussian" }, "needs a wide kernel, not gaussian"],
    [{ degree: 0 }, "needs a degree of at least 1 with cubic"],
  ])("refuses %j", (options, cause) => {
    expect(() => fitScattered({ points, values }, { method: "global", ...options })).toThrow(cause);
  });
});

describe("the power function", () => {
  const points = haltonPoints(40, 2).map((x) => 30 * x);
  const values = sample(wave, points, 2);
  const places = [3, 4, 17, 21, 45, -8];

  test.each(["matern-c2", "thin-plate", "cubic"])(
    "of %s is that of the bordered matrix, in the data's units",
    (kernel) => {
      const shape = hasShape(kernel) ? 0.2 : 1;
      const pairs = (numbers) =>
        Array.from({ length: numbers.length / 2 }, (_, at) => [...numbers.slice(2 * at, 2 * at + 2)]);
      const column = ([x, y]) => [
        ...pairs(points).map(([u, v]) => KERNELS[kernel].value(shape * Math.hypot(x - u, y - v))),
        1,
        x,
        y,
      ];
      const rows = pairs(points).map(column);
      const matrix = new Matrix([...rows, ...[40, 41, 42].map((term) => [...rows.map((row) => row[term]), 0, 0, 0])]);
      const found = fitScattered({ points, values }, { kernel, shape }).power(places);
      for (const [at, place] of pairs(places).entries()) {
        const vector = Matrix.columnVector(column(place));
        expect(found[at] / Math.sqrt(KERNELS[kernel].value(0) - vector.dot(solve(matrix, vector)))).toBeCloseTo(1, 6);
      }
    },
  );

  test.each(["global", "partition", "hermite"])(
    "of %s vanishes at the sites, and bounds the error of a function of norm 1",
    (method) => {
      const sites = haltonPoints(120, 2);
      const { value, slope } = KERNELS["matern-c2"];
      const bump = (x, y) => value(8 * Math.hypot(x - 0.41, y - 0.63));
      const slopes = sample((x, y) => 64 * slope(8 * Math.hypot(x - 0.41, y - 0.63)), sites, 2);
      const gradients =
        method === "hermite" ? sites.map((x, at) => slopes[at >> 1] * (x - [0.41, 0.63][at % 2])) : undefined;
      const fit = fitScattered(
        { points: sites, values: sample(bump, sites, 2), gradients },
        { method, kernel: "matern-c2", shape: 8, degree: -1 },
      );
      expect(Math.max(...fit.power(sites))).toBeLessThan(1e-6);
      const at = Float64Array.of(0.41, 0.63, ...gridPoints(12, 2));
      const [truth, powers] = [sample(bump, at, 2), fit.power(at)];
      const shares = fit.evaluate(at).values.map((found, place) => Math.abs(found - truth[place]) / powers[place]);
      expect(Math.max(...shares)).toBeLessThan(1);
      // At the kernel's own centre, the error of a fit is the square of its power function.
      expect(shares[0] / powers[0]).toBeCloseTo(1, method === "global" ? 6 : 1);
    },
  );

  test("is refused where there is none", () => {
    expect(() => fitScattered({ points, values }, { method: "shepard" }).power(places)).toThrow("no power function");
    expect(() => fitScattered({ points, values }, { degree: 0 }).power(places)).toThrow("degree of at least 1");
  });
});
