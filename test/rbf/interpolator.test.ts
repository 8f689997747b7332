import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { KERNEL_NAMES } from "../../src/kernel-names.ts";
import { DefiniteSolver } from "../../src/rbf/definite-solver.ts";
import { GeneralSolver } from "../../src/rbf/general-solver.ts";
import { Interpolator } from "../../src/rbf/interpolator.ts";
import { KERNELS } from "../../src/rbf/kernels.ts";
import { writeTerms } from "../../src/rbf/polynomial.ts";
import { halton } from "../scattered/test-functions.ts";

const wave = ([x, y, z]) => Math.sin(2 * x + y - z);
const waveGradient = ([x, y, z]) => [2, 1, -1].map((factor) => factor * Math.cos(2 * x + y - z));
const scatter = (count, dimension) =>
  Array.from({ length: count }, (_, n) =>
    [2, 3, 5].map((b, axis) => (axis < dimension ? 2 * halton(n + 1, b) - 1 : 0)),
  );

function fit(basis, sites, { shape = 1.5, ridge = 0, solver = DefiniteSolver } = {}) {
  const interpolator = new Interpolator(basis, sites.length, solver);
  const { expansion } = interpolator;
  interpolator.points.set(sites.flat());
  interpolator.data.set(sites.flatMap((site) => [wave(site), ...waveGradient(site)].slice(0, expansion.width)));
  interpolator.ridges.fill(ridge);
  interpolator.fit(sites.length, shape);
  const store = new Float64Array(expansion.length(sites.length));
  interpolator.write(store, 0);
  const gradient = new Float64Array(3);
  return { interpolator, store, gradient, at: (point) => expansion.evaluate(store, 0, ...point, gradient) };
}

describe.each([DefiniteSolver, GeneralSolver])("$name", (solver) => {
  test.each(KERNEL_NAMES)("agrees with ml-matrix on %s", (kernel) => {
    const sites = scatter(25, 3);
    const { store, interpolator } = fit({ kernel, dimension: 3, degree: 2, hermite: false }, sites, { solver });
    const whole = Matrix.zeros(35, 35);
    const terms = new Float64Array(10);
    for (const [i, a] of sites.entries()) {
      for (const [j, b] of sites.entries()) {
        whole.set(i, j, KERNELS[kernel].value(1.5 * Math.hypot(...a.map((value, axis) => value - b[axis]))));
      }
      writeTerms(3, 2, ...a, terms, 0);
      for (const [k, term] of terms.entries()) whole.set(i, 25 + k, term).set(25 + k, i, term);
    }
    const expected = solve(whole, Matrix.columnVector([...sites.map(wave), ...Array(10).fill(0)])).getColumn(0);
    const found = [...sites.map((_, site) => store[12 + 4 * site + 3]), ...store.subarray(2, 12)];
    for (const [index, value] of found.entries()) expect(value).toBeCloseTo(expected[index], 8);
    expect(interpolator.regularised).toBe(false);
  });

  test.each([
    [false, 0],
    [false, 0.01],
    [true, 0],
    [true, 0.01],
  ])("gives the errors of really leaving each site out (hermite %s, ridge %s)", (hermite, ridge) => {
    const basis = { kernel: "cubic", dimension: 2, degree: 1, hermite };
    const sites = scatter(12, 2);
    const { interpolator } = fit(basis, sites, { ridge, solver });
    for (const [index, site] of sites.entries()) {
      const without = fit(basis, sites.toSpliced(index, 1), { ridge, solver });
      expect(interpolator.leaveOneOut(index)).toBeCloseTo(wave(site) - without.at(site), 9);
    }
  });

  test.each([
    ["a very flat kernel", scatter(40, 2), 1e-3],
    ["a repeated site", [...scatter(10, 2), ...scatter(1, 2)], 1.5],
  ])("regularises and reports %s", (_, sites, shape) => {
    const basis = { kernel: "gaussian", dimension: 2, degree: 1, hermite: false };
    const { interpolator, store, at } = fit(basis, sites, { shape, solver });
    expect(interpolator.regularised).toBe(true);
    expect(store.every(Number.isFinite)).toBe(true);
    for (const site of sites) expect(Math.abs(at(site) - wave(site))).toBeLessThan(shape < 1 ? 1.5 : 1e-6);
  });

  test("interpolates sites that do not determine the polynomial", () => {
    const sites = scatter(9, 1).map(([x]) => [x, 0.5 * x, 0.25]);
    const { at } = fit({ kernel: "cubic", dimension: 3, degree: 2, hermite: false }, sites, { solver });
    for (const site of sites) expect(at(site)).toBeCloseTo(wave(site), 8);
  });
});

test.each([1, 2, 3])("Hermite fits match values and gradients in %i dimensions", (dimension) => {
  for (const kernel of KERNEL_NAMES.filter((name) => KERNELS[name].curvature)) {
    const sites = scatter(3 * dimension, dimension);
    const { at, gradient } = fit({ kernel, dimension, degree: 2, hermite: true }, sites);
    for (const site of sites) {
      expect(at(site)).toBeCloseTo(wave(site), 8);
      for (let axis = 0; axis < dimension; axis++) expect(gradient[axis]).toBeCloseTo(waveGradient(site)[axis], 7);
    }
  }
});
