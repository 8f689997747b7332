// What needs the inverse of a large system, from the part of it that matters at each place: the nearest centres, at every scale.

import type { LocalSystems } from "../../compute/generated.ts";
import { Doubles } from "../../compute/span.ts";
import { inScope, pass, type Steps } from "../../compute/steps.ts";
import type { Workspace } from "../../compute/workspace.ts";
import { KERNELS } from "../kernels.ts";
import { columnsOf, intoBasis } from "./model.ts";
import { localSystems, rankedTree } from "./ranking.ts";
import type { GlobalSolution } from "./solve.ts";
import { Trend } from "./trend.ts";

const CHUNK = 32;
const BATCH = 1 << 18;

function* systemsOf(work: Workspace, { model, ridge }: GlobalSolution): Steps<[Trend, LocalSystems]> {
  const trend = new Trend(model.basis, model.centres);
  const tree = yield* rankedTree(work, columnsOf(work, model.centres), trend.anchors, model.weights.length);
  return [trend, localSystems(work, trend, tree, ridge)];
}

/** The power function at x, y, z triples, all in the data's units. Leaving centres out can only raise it. */
export function globalPowers(outer: Workspace, solution: GlobalSolution, points: Float64Array): Steps<Float64Array> {
  return inScope(outer, function* (work) {
    const { basis } = solution.model;
    const [trend, systems] = yield* systemsOf(work, solution);
    const result = new Float64Array(points.length / 3);
    for (let first = 0; first < result.length; first += BATCH) {
      yield* inScope(work, function* (batch) {
        const places = intoBasis(basis, points.subarray(3 * first, 3 * (first + BATCH)));
        const anchored = trend.anchor(batch, places, columnsOf(batch, places), solution.ridge);
        const powers = batch.allocate(Doubles, places.length / 3);
        yield pass(batch, "findPowers", powers.length, CHUNK, systems, anchored, powers);
        result.set(powers.view, first);
      });
    }
    const scale = basis.unit ** ((KERNELS[basis.kernel].order ?? 0) / 2);
    return result.map((power) => scale * power);
  });
}

/** Each centre's value less what the fit would be there without it, by Rippa's formula. It errs on the large side. */
export function globalErrors(outer: Workspace, solution: GlobalSolution): Steps<Float64Array> {
  return inScope(outer, function* (work) {
    const { weights } = solution.model;
    const [, systems] = yield* systemsOf(work, solution);
    const precisions = work.allocate(Doubles, weights.length);
    yield pass(work, "findPrecisions", weights.length, CHUNK, systems, precisions);
    const diagonal = precisions.view;
    return weights.map((weight, centre) => (diagonal[centre] > 1e-20 ? weight / diagonal[centre] : Number.NaN));
  });
}
