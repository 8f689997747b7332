import { describe, expect, test } from "vitest";
import { reconstruct } from "../../index.ts";
import { KERNEL_NAMES } from "../../src/kernel-names.ts";
import { KERNELS } from "../../src/rbf/kernels.ts";
import { checkMesh } from "../support/mesh-invariants.ts";
import { sphere, torus, vertexErrors } from "./shapes.ts";

const pairs = ["rbf", "hermite", "mls"]
  .flatMap((method) => KERNEL_NAMES.map((kernel) => [method, kernel]))
  .filter(([method, kernel]) => method !== "hermite" || KERNELS[kernel].curvature);

/** The errors that docs/fitting.md states, for shapes of outer radius 1. */
const LARGEST_ERROR = 0.01;
function meanErrorOf(method, kernel) {
  if (method === "rbf") return KERNELS[kernel].curvature ? 3e-4 : 2e-3;
  return method === "hermite" ? 1e-4 : 1e-3;
}

test.each(pairs)("a torus by %s with %s", async (method, kernel) => {
  const { mesh, report } = await reconstruct(torus.cloud(1600), { method, kernel, cell: 0.08, threads: 1 });
  checkMesh(mesh, { closed: true, parts: 1, euler: torus.euler });
  const { mean, max } = vertexErrors(mesh, torus.distance);
  expect(mean).toBeLessThan(meanErrorOf(method, kernel));
  expect(max).toBeLessThan(LARGEST_ERROR);
  expect(report).toMatchObject({ method, kernel, warnings: [] });
});

describe.each([
  ["sphere", sphere, 800],
  ["torus", torus, 1600],
])("a %s", (_, shape, count) => {
  const cloud = shape.cloud(count);

  test.each(["rbf", "hermite", "mls"])("by %s within a tolerance, with fewer centres", async (method) => {
    const options = { method, cell: 0.08, threads: 1 };
    const { mesh, report, field } = await reconstruct(cloud, { ...options, tolerance: 0.004 });
    checkMesh(mesh, { closed: true, parts: 1, euler: shape.euler });
    expect(Math.max(...field.evaluate(cloud.positions).values.map(Math.abs))).toBeLessThan(0.0042);
    expect(report.centres).toBeLessThan(0.7 * (await reconstruct(cloud, options)).report.centres);
  });
});

test("a shape far too flat is regularised and reported, and still gives the sphere", async () => {
  const { mesh, report } = await reconstruct(sphere.cloud(800), { kernel: "gaussian", shape: 0.002, threads: 1 });
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(report.warnings).toEqual([expect.stringContaining("regularised")]);
});
