// A sparse stand-in for the inverse of a global system: the sum of the squares of approximate cardinal functions.

import type { SiteTree } from "../../compute/generated.ts";
import { Doubles, Integers } from "../../compute/span.ts";
import { pass, type Steps } from "../../compute/steps.ts";
import { HEAVY, type Workspace } from "../../compute/workspace.ts";
import { dot } from "../cholesky.ts";
import { columnsOf } from "./model.ts";
import { localSystems, rankedTree } from "./ranking.ts";
import { Trend } from "./trend.ts";

export interface Neighborhood {
  /** How many sites each small fit has, beside the anchors. */
  neighbors: number;
  /** How many of them come from each of three coarser scales. Powell takes none. */
  distant: number;
}

/** Takes residuals that are 0 at the anchors to weights with Pᵀc = 0. The result is good until the next call. */
export type Preconditioner = (residuals: Float64Array) => Float64Array;

/** With the ridge as more than this share of their norms, the small fits are too narrow to see what is smoothed. */
const SATURATED = 0.98;
/** Then groups of so many sites are fitted as well, each as one site with the mean of their residuals. */
const GROUP = 16;

export function* precondition(
  work: Workspace,
  trend: Trend,
  tree: SiteTree,
  ridge: number,
  neighborhood: Neighborhood,
): Steps<Preconditioner> {
  const { count } = tree.sites;
  const { neighbors, distant } = neighborhood;
  const [members, cardinals] = [work.allocate(Integers, neighbors * count), work.allocate(Doubles, neighbors * count)];
  const systems = localSystems(work, trend, tree, ridge);
  yield pass(work, "findCardinals", count, HEAVY, systems, neighbors, distant, members, cardinals);
  const [input, output] = [work.allocate(Doubles, count), work.allocate(Doubles, count)];
  const isSaturated = ridge * dot(cardinals.view, cardinals.view, cardinals.length) > SATURATED * count;
  const addGroups =
    isSaturated && count > 4 * neighbors ? yield* ofGroups(work, trend, tree, ridge, neighborhood) : undefined;
  return (residuals) => {
    const weights = output.view;
    input.view.set(residuals);
    work.kernels.applyCardinals(count, neighbors, members, cardinals, input, output);
    addGroups?.(residuals, weights);
    trend.balance(weights);
    return weights;
  };
}

function* ofGroups(
  work: Workspace,
  { basis, points }: Trend,
  tree: SiteTree,
  ridge: number,
  neighborhood: Neighborhood,
): Steps<(residuals: Float64Array, weights: Float64Array) => void> {
  // The tree's nodes of one depth are compact, and alike in size.
  let ends = [tree.sites.count];
  while (ends[0] > Math.SQRT2 * GROUP) ends = ends.flatMap((end, at) => [((ends[at - 1] ?? 0) + end) >> 1, end]);
  const order = tree.order.view;
  const [groupOf, shares] = [new Int32Array(order.length), new Float64Array(order.length)];
  const middles = new Float64Array(3 * ends.length);
  for (let group = 0, start = 0; group < ends.length; start = ends[group++]) {
    for (const site of order.subarray(start, ends[group])) {
      groupOf[site] = group;
      shares[site] = 1 / (ends[group] - start);
      for (let axis = 0; axis < 3; axis++) middles[3 * group + axis] += shares[site] * points[3 * site + axis];
    }
  }
  const trend = new Trend(basis, middles);
  const coarse = yield* rankedTree(work, columnsOf(work, middles), trend.anchors, ends.length);
  const apply = yield* precondition(work, trend, coarse, ridge / ends[0], neighborhood);
  return (residuals, weights) => {
    const means = new Float64Array(ends.length);
    for (let site = 0; site < groupOf.length; site++) means[groupOf[site]] += shares[site] * residuals[site];
    trend.remove(means);
    const totals = apply(means);
    for (let site = 0; site < groupOf.length; site++) weights[site] += shares[site] * totals[groupOf[site]];
  };
}
