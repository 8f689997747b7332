// The error tables of G. E. Fasshauer, "Meshfree Approximation Methods with MATLAB" (World Scientific, 2007).
import { expect, test } from "vitest";
import { leastCost } from "../../src/rbf/search.ts";
import { fitScattered } from "../../src/scattered/fit.ts";
import { fitPartition, partitionField } from "../../src/scattered/partition.ts";
import { SiteIndex } from "../../src/scattered/site-index.ts";
import { SubdomainList } from "../../src/scattered/subdomains.ts";
import { tables } from "./fasshauer-2007.json";
import { bump, errors, franke, gridPoints, haltonPoints, sample } from "./test-functions.ts";

const KERNELS = { wendlandC2: "wendland-c2", gaussian: "gaussian", linear: "linear" };
const square = (count) => gridPoints(Math.sqrt(count), 2);
const evaluationGrid = (dimension) => gridPoints(dimension === 2 ? 40 : 10, dimension);

function expectPrinted(found, printed) {
  expect(Math.abs(found / printed - 1), `${found} against ${printed}`).toBeLessThan(1e-5);
}

function errorsOfFit(fn, points, dimension, options) {
  const at = evaluationGrid(dimension);
  const fit = fitScattered({ points, values: sample(fn, points, dimension) }, options);
  return errors(fit.evaluate(at).values, sample(fn, at, dimension));
}

function planarSites(points, fn) {
  const values = sample(fn, points, 2);
  const padded = Float64Array.from({ length: 3 * values.length }, (_, at) => {
    return at % 3 === 2 ? 0 : points[2 * Math.floor(at / 3) + (at % 3)];
  });
  return { dimension: 2, count: values.length, points: padded, values };
}

/** The book lays its subdomains on a grid, where ours follow the data. The fits and the blend are the same. */
function partitionError(points, { kernel, npu }) {
  const sites = planarSites(points, franke);
  const index = new SiteIndex(sites.points, 2);
  const list = new SubdomainList();
  const centres = npu === 1 ? [1, 1] : gridPoints(npu, 2);
  for (let at = 0; at < centres.length; at += 2) {
    const centre = [centres[at], centres[at + 1], 0];
    list.add(centre, 1 / npu, index.found.subarray(0, index.within(...centre, 1 / npu)));
  }
  const { partition } = fitPartition(sites, list.finish({ min: [0, 0, 0], max: [1, 1, 0] }), {
    basis: { kernel: KERNELS[kernel], dimension: 2, degree: -1, hermite: false },
    shape: kernel === "gaussian" ? 6 : 0.1,
    shapeUnit: "length",
    ridge: 0,
    typicalRadius: 1,
    tolerance: 0,
  });
  const field = partitionField(partition);
  const fitted = sample((x, y) => field.evaluate(x, y, 0, new Float64Array(3)), evaluationGrid(2), 2);
  return errors(fitted, sample(franke, evaluationGrid(2), 2)).rms;
}

test.each(tables["1.1"])("1.1, linear kernel in 3D: $N", ({ N, printed }) => {
  const options = { method: "global", kernel: "linear", degree: -1 };
  expectPrinted(errorsOfFit(bump, haltonPoints(N, 3), 3, options).rms, printed);
});

test.each(tables["2.1"])("2.1, global $kernel: $N, $norm", ({ kernel, N, norm, printed }) => {
  const options = { method: "global", kernel, shape: 21.1, degree: -1 };
  expectPrinted(errorsOfFit(franke, haltonPoints(N, 2), 2, options)[norm], printed);
});

test.each(tables["12.2"])("12.2, global Wendland: $N", ({ N, printed }) => {
  const options = { method: "global", kernel: "wendland-c2", shape: 0.7, degree: -1 };
  expectPrinted(errorsOfFit(franke, square(N), 2, options).rms, printed);
});

test.each(tables["17.3"])("17.3, shape by leave-one-out: $N in $dim dimensions", ({ dim, N, printed }) => {
  const sinc = (...point) => point.reduce((product, x) => product * (x ? Math.sin(Math.PI * x) / (Math.PI * x) : 1), 1);
  const points = gridPoints(Math.round(N ** (1 / dim)), dim);
  const shapes = Array.from({ length: 500 }, (_, index) => 0.04 * (index + 1));
  const best = leastCost(shapes, (shape) => {
    const fit = fitScattered({ points, values: sample(sinc, points, dim) }, { kernel: "gaussian", shape, degree: -1 });
    return fit.report.warnings.length > 0 ? Infinity : fit.leaveOneOut().max;
  });
  expectPrinted(best, printed);
});

test.each(tables["24.1"])("24.1, Shepard: $N", ({ N, epsilon, printed }) => {
  const options = { method: "shepard", kernel: "gaussian", shape: epsilon };
  expectPrinted(errorsOfFit(franke, square(N), 2, options).rms, printed);
});

test.each(tables["24.4"])("24.4, moving least squares: $N", ({ N, epsilon, printed }) => {
  expectPrinted(errorsOfFit(franke, square(N), 2, { method: "mls", shape: epsilon }).rms, printed);
});

test.each(tables["29.1"])("29.1, partition of unity on a grid, $kernel: $N", (row) => {
  expectPrinted(partitionError(square(row.N), row), row.printed);
});

test.each(tables["29.2"])("29.2, partition of unity on Halton points, $kernel: $N", (row) => {
  expectPrinted(partitionError(haltonPoints(row.N, 2), row), row.printed);
});

test.each(tables["32.1"])("32.1, multilevel in 3D: $N", ({ level, printed }) => {
  const options = { method: "multilevel", kernel: "wendland-c4", shape: 0.7, degree: -1 };
  expectPrinted(errorsOfFit(bump, gridPoints(2 ** level + 1, 3), 3, options).rms, printed);
});

test.each(tables["32.2"])("32.2, multilevel in 2D: $N", ({ N, printed }) => {
  const mollifier = (x) => (x > 0 && x < 1 ? Math.exp(-1 / (1 - (2 * x - 1) ** 2)) : 0);
  const mollified = (x, y) => 15 * mollifier(x) * mollifier(y) * franke(x, y);
  expectPrinted(errorsOfFit(mollified, square(N), 2, { method: "multilevel", shape: 0.7, degree: -1 }).rms, printed);
});

test.each(tables["34.5"])("34.5, thin plate at the scale $scale", ({ scale, printed }) => {
  const scaled = (points) => points.map((coordinate) => scale * coordinate);
  const data = { points: scaled(square(25)), values: sample(franke, square(25), 2) };
  const { values } = fitScattered(data, { kernel: "thin-plate" }).evaluate(scaled(evaluationGrid(2)));
  expectPrinted(errors(values, sample(franke, evaluationGrid(2), 2)).rms, printed);
});

test.each(tables["37.2"])("37.2, symmetric Hermite: $N", ({ N, printed }) => {
  const ridge = (x, y) => (Math.tanh(9 * (y - x)) + 1) / (Math.tanh(9) + 1);
  const points = square(N);
  const slopes = sample((x, y) => 9 / Math.cosh(9 * (y - x)) ** 2 / (Math.tanh(9) + 1), points, 2);
  const data = { points, values: sample(ridge, points, 2), gradients: [...slopes].flatMap((slope) => [-slope, slope]) };
  const fit = fitScattered(data, { method: "global", kernel: "multiquadric", shape: 6, degree: -1 });
  expect(fit.report.method).toBe("hermite");
  expectPrinted(errors(fit.evaluate(evaluationGrid(2)).values, sample(ridge, evaluationGrid(2), 2)).rms, printed);
});
