import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { Integers, Vectors } from "../../src/compute/span.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { coverLevels, FINE } from "../../src/implicit/cover.ts";
import { buildGraph } from "../../src/spatial/graph.ts";
import { indexPositions } from "../../src/spatial/tree.ts";
import { ball, bare, draw, ring, ringDistance, seeded, withNormals } from "../support/clouds.ts";
import { pool, reconstruct } from "../support/engine.ts";

const cubed = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) ** 3;

/** The same interpolant from the whole bordered system, in double precision. */
function plainFit(sites, ridges) {
  const polynomial = ([x, y, z]) => [x, y, z, 1];
  const rows = sites.map((site, row) => [
    ...sites.map((other, column) => cubed(site, other) + (row === column ? ridges[row] : 0)),
    ...polynomial(site),
  ]);
  const border = [0, 1, 2, 3].map((term) => [...sites.map((site) => polynomial(site)[term]), 0, 0, 0, 0]);
  const weights = solve(
    new Matrix([...rows, ...border]),
    Matrix.columnVector([...sites.map((site) => site[3]), 0, 0, 0, 0]),
  ).to1DArray();
  return (point) =>
    [...sites.map((site) => cubed(site, point)), ...polynomial(point)].reduce(
      (sum, value, at) => sum + value * weights[at],
      0,
    );
}

test("the solver in SIMD lanes agrees with ml-matrix", () =>
  withWorkspace(pool, {}, async (work) => {
    const tree = await indexPositions(work, { origin: [0, 0, 0], scale: 1 }, bare(draw(ring(), 1500)).positions);
    const graph = await buildGraph(work, tree);
    const normals = graph.normals.view;
    const points = tree.points.view;
    for (let at = 0; at < points.length; at += 4) {
      const ahead = [0, 1, 2].map((axis) => points[at + axis] + 0.01 * normals[at + axis]);
      if (ringDistance(ahead) < 0)
        normals.set(
          normals.slice(at, at + 3).map((value) => -value),
          at,
        );
    }
    const [{ fitting, balls }] = await coverLevels(work, graph, false);
    const starts = work.allocate(Integers, balls.count + 1);
    const terms = work.allocate(Vectors, work.kernels.placeTerms(fitting, balls.count, starts));
    // Chunks of seven leave lanes empty in every other batch.
    await work.each("solveBalls", balls.count, 7, fitting, starts, terms);

    const random = seeded(2);
    let worst = 0;
    for (let index = 0; index < balls.count; index++) {
      const count = work.kernels.loadBall(fitting, index);
      const sites = Array.from({ length: count }, (_, site) => [
        ...new Float32Array(work.heap.memory.buffer, work.kernels.loadedSites() + 16 * site, 4),
      ]);
      const expected = plainFit(
        sites,
        sites.map((_, site) => (site < FINE.size ? 1e-5 : 0.045 * FINE.offset ** 2)),
      );
      const fit = terms.view.subarray(4 * starts.view[index]);
      for (let trial = 0; trial < 5; trial++) {
        const point = [0, 1, 2].map(() => random() - 0.5);
        let value = fit[0] * point[0] + fit[1] * point[1] + fit[2] * point[2] + fit[3];
        for (let site = 0; site < count; site++) {
          const at = 4 + 16 * (site >> 2) + (site & 3);
          value += fit[at + 12] * cubed([fit[at], fit[at + 4], fit[at + 8]], point);
        }
        worst = Math.max(worst, Math.abs(value - expected(point)));
      }
    }
    expect(balls.count).toBeGreaterThan(200);
    expect(worst).toBeLessThan(1e-3);
  }));

test.each(
  [0.01, 0.1, 0.6, 3].flatMap((spread) => [
    [spread, "whole"],
    [spread, "holed"],
  ]),
)("the gradient matches finite differences within %f of a %s torus", async (spread, kind) => {
  const { surface } = await reconstruct(
    withNormals(draw(ring(), 3000, { keep: ([x]) => kind === "whole" || x < 1.2 })),
  );
  const miss = (point, step) => {
    const probes = [-1, 1].flatMap((side) =>
      [0, 1, 2].flatMap((moved) => point.map((value, axis) => value + (axis === moved ? side * step : 0))),
    );
    const { values, gradients } = surface.evaluate(Float64Array.from([...probes, ...point]));
    return Math.hypot(
      ...[0, 1, 2].map((axis) => (values[3 + axis] - values[axis]) / (2 * step) - gradients[18 + axis]),
    );
  };
  // In single precision no one step suits both the sharp handover between levels and the large, cancelling coarse fits.
  const misses = draw(ring(), 200, { seed: 5, noise: spread / 2 }).map(({ point }) =>
    Math.min(...[1e-4, 5e-4, 3e-3].map((step) => miss(point, step))),
  );
  expect(Math.max(...misses)).toBeLessThan(0.03);
});

test("the field is the signed distance near the surface, and keeps its sign everywhere", async () => {
  const { surface } = await reconstruct(bare(draw(ball(), 4000)));
  for (const radius of [0, 0.3, 0.7, 0.98, 1.02, 1.3, 2, 5, 100]) {
    const { values } = surface.evaluate(bare(draw(ball(radius), 100)).positions);
    expect(values.every((value) => Math.sign(value) === Math.sign(radius - 1))).toBe(true);
    if (Math.abs(radius - 1) < 0.1)
      expect(values.every((value) => Math.abs(value / (radius - 1) - 1) < 0.2)).toBe(true);
  }
});
