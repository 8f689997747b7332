import { describe, expect, test } from "vitest";
import { inScope, loneWorkspace, runHere } from "../../src/compute/steps.ts";
import { basisAround, gathered, intoBasis, SUMMED_KERNELS } from "../../src/rbf/global/model.ts";
import { rankedTree } from "../../src/rbf/global/ranking.ts";
import { openModel, Summation, sampleSum } from "../../src/rbf/global/summation.ts";
import { iterate } from "../../src/rbf/global/system.ts";
import { TransferLibrary } from "../../src/rbf/global/transfers.ts";
import { Trend } from "../../src/rbf/global/trend.ts";
import { hasShape, KERNELS } from "../../src/rbf/kernels.ts";
import { uniformNoise } from "../scattered/test-functions.ts";

const work = loneWorkspace();

describe("a fast sum agrees with the plain one, in value and gradient, near and far", () => {
  const cases = [...SUMMED_KERNELS.map((kernel) => [kernel, 2, 1e-13]), ["cubic", 1, 1e-13], ["linear", 3, 1e-8]];
  test.each(cases)("%s in %iD", (kernel, dimension, limit) => {
    const random = uniformNoise(4711);
    // Cubes crowd the sites into a corner, so that the cells differ in size.
    const draw = (count, place) => new Float64Array(3 * count).map((_, at) => (at % 3 < dimension ? place(at) : 0));
    const points = draw(2000, () => 500 + 20 * random() ** 3);
    const places = draw(60, (at) => 500 + (at < 120 ? 20 * random() ** 3 : 300 * (random() - 0.5)));
    const weights = new Float64Array(2000).map(() => random() - 0.5);
    const basis = basisAround(points, { kernel, dimension, degree: -1 }, hasShape(kernel) ? 0.7 : null);
    const model = { basis, centres: intoBasis(basis, points), weights, polynomial: new Float64Array(0) };
    const found = runHere(
      inScope(work, function* (inner) {
        return yield* sampleSum(inner, yield* openModel(inner, model), places, 3);
      }),
    );
    const shape = basis.shape / basis.unit;
    for (let place = 0; place < 60; place++) {
      let [value, slope, size] = [0, 0, 0];
      for (const [site, weight] of weights.entries()) {
        const offset = [0, 1, 2].map((axis) => shape * (places[3 * place + axis] - points[3 * site + axis]));
        const t = Math.hypot(...offset);
        value += weight * KERNELS[kernel].value(t);
        slope += weight * KERNELS[kernel].slope(t) * shape * offset[0];
        size += Math.abs(weight) * (1 + Math.abs(KERNELS[kernel].value(t)));
      }
      expect(Math.abs(found.values[place] - value)).toBeLessThan(limit * size);
      expect(Math.abs(found.gradients[3 * place] - slope)).toBeLessThan(100 * limit * size);
    }
  });
});

// Powell's lectures on radial basis functions, after Faul, Goodsell and Powell (2005): the kernel r, sites uniform in
// the unit disc, values uniform between −1 and 1, and a tolerance of 1e-10.
test.each([
  [250, 30, 7, 8],
  [500, 30, 8, 9],
  [1000, 30, 9, 10],
  [2000, 30, 10, 10],
  [250, 50, 6, 6],
  [500, 50, 6, 7],
  [1000, 50, 7, 8],
  [2000, 50, 8, 8],
])("%i sites with q = %i take Powell's %i to %i iterations, to within one", (count, neighbors, fewest, most) => {
  const random = uniformNoise(1000 * count + neighbors);
  for (let trial = 0; trial < 3; trial++) {
    const points = new Float64Array(3 * count);
    for (let site = 0; site < count; site++) {
      const [radius, angle] = [Math.sqrt(random()), 2 * Math.PI * random()];
      points.set([radius * Math.cos(angle), radius * Math.sin(angle)], 3 * site);
    }
    const values = new Float64Array(count).map(() => 2 * random() - 1);
    const basis = basisAround(points, { kernel: "linear", dimension: 2, degree: 0 }, null);
    const { iterations, residual } = runHere(
      inScope(work, function* (inner) {
        const summation = new Summation(inner, new TransferLibrary(basis), intoBasis(basis, points));
        const trend = new Trend(basis, summation.points);
        const tree = yield* rankedTree(inner, summation.sum.sites, trend.anchors, count);
        const plan = { values: gathered(values, summation.order), ridge: 0, goal: 1e-10, neighbors, distant: 0 };
        return yield* iterate(inner, { summation, trend, tree }, plan);
      }),
    );
    expect(residual).toBeLessThanOrEqual(1e-10);
    expect(iterations).toBeGreaterThanOrEqual(fewest - 1);
    expect(iterations).toBeLessThanOrEqual(most + 1);
  }
});
