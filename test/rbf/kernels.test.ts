import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { KERNEL_NAMES } from "../../src/kernel-names.ts";
import { KERNELS } from "../../src/rbf/kernels.ts";
import { termCount, writeTerms } from "../../src/rbf/polynomial.ts";
import { haltonPoints } from "../scattered/test-functions.ts";

describe.each(KERNEL_NAMES)("%s", (name) => {
  const kernel = KERNELS[name];

  test("has the slope and curvature of its finite differences", () => {
    const derivativeOverT = (fn, t) => (fn(t + 1e-6) - fn(t - 1e-6)) / 2e-6 / t;
    for (const t of [0.1, 0.37, 0.9, 1.6]) {
      expect(kernel.slope(t)).toBeCloseTo(derivativeOverT(kernel.value, t), 5);
      if (kernel.curvature) expect(kernel.curvature(t)).toBeCloseTo(derivativeOverT(kernel.slope, t), 4);
    }
  });

  test("is finite at its centre and gone at its reach", () => {
    expect([kernel.value(0), kernel.slope(0), kernel.curvature?.(0) ?? 0].every(Number.isFinite)).toBe(true);
    if (kernel.reach < Infinity) expect(kernel.value(kernel.reach) / kernel.value(0)).toBeLessThan(1e-14);
  });

  test("is positive definite in 3D beside a polynomial of its degree", () => {
    const points = haltonPoints(30, 3).map((coordinate) => 2 * coordinate);
    const sites = Array.from({ length: 30 }, (_, index) => [...points.subarray(3 * index, 3 * index + 3)]);
    let matrix = new Matrix(
      sites.map((a) => sites.map((b) => kernel.value(Math.hypot(...a.map((value, axis) => value - b[axis]))))),
    );
    if (kernel.degree >= 0) {
      const rows = sites.map((site) => {
        const terms = new Float64Array(termCount(3, kernel.degree));
        writeTerms(3, kernel.degree, ...site, terms, 0);
        return [...terms];
      });
      // A large multiple of PPᵀ lifts just the directions that the constraints rule out.
      matrix = matrix.add(new Matrix(rows).mmul(new Matrix(rows).transpose()).mul(1e4));
    }
    const { realEigenvalues } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
    expect(Math.min(...realEigenvalues)).toBeGreaterThan(1e-6);
  });
});
