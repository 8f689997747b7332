// Fast sums of kernels: at their own sites, again and again with new weights, and at last anywhere.

import type { KernelSum } from "../../compute/generated.ts";
import { Doubles, Integers } from "../../compute/span.ts";
import { inScope, pass, type Steps } from "../../compute/steps.ts";
import { HEAVY, type Workspace } from "../../compute/workspace.ts";
import { termCount } from "../polynomial.ts";
import { accuracyOf } from "./accuracy.ts";
import { type CellTree, middleOf, plantCells, sideAt } from "./cells.ts";
import { columnsOf, type GlobalModel, gathered, SUMMED_KERNELS } from "./model.ts";
import { describeSeries } from "./series.ts";
import { planTransfers, TransferLibrary, type TransferPlan } from "./transfers.ts";

/** A pair of sites costs several times as much with these, so their cells are made smaller. */
const SLOW_KERNELS = /thin-plate|matern/;
/** Where the polynomial starts among a sum's numbers. */
const POLYNOMIAL = 5;

/** Sites arranged for summing. All that is indexed by site is in the order of the cells. */
export class Summation {
  readonly sum: KernelSum;
  /** The given site that each one is. */
  readonly order: Uint32Array;
  readonly points: Float64Array;
  private readonly tree: CellTree;
  private readonly toSites: TransferPlan;

  /** Takes x, y, z for each site, in the coordinates of the library's basis. A `crowding` below 1 makes cells smaller. */
  constructor(
    private readonly work: Workspace,
    private readonly library: TransferLibrary,
    points: Float64Array,
    crowding = 1,
  ) {
    const { kernel, dimension, shape, origin, unit } = library.basis;
    const accuracy = accuracyOf(library.basis);
    this.tree = plantCells(points, dimension, accuracy.crowd * (SLOW_KERNELS.test(kernel) ? 0.5 : 1) * crowding);
    const { cells, order } = this.tree;
    this.order = order;
    this.points = gathered(points, order, 3);
    const near: number[] = [];
    const words = cells.flatMap(({ start, end, children, isOpen, near: neighbors }) => {
      const first = near.length;
      for (const run of isOpen ? [] : neighbors.map((index) => cells[index]).sort((a, b) => a.start - b.start)) {
        if (near.length > first && near.at(-1) === run.start) near[near.length - 1] = run.end;
        else near.push(run.start, run.end);
      }
      return [start, end, children, Number(isOpen), first, near.length];
    });
    const series = describeSeries(work, accuracy);
    const middles = cells.flatMap((cell) => [...middleOf(cell, dimension), sideAt(cell.level) / 2]);
    this.sum = work.record("KernelSum", {
      radial: SUMMED_KERNELS.indexOf(kernel),
      numbers: work.copy(Doubles, [shape * shape, ...origin, unit, ...Array(10).fill(0)]),
      sites: columnsOf(work, this.points),
      weights: work.zeroed(Doubles, order.length),
      cells: work.copy(Integers, words),
      middles: work.copy(Doubles, middles),
      near: work.copy(Integers, near),
      series,
      moments: work.allocate(Doubles, series.length * cells.length),
      locals: work.allocate(Doubles, series.length * cells.length),
    });
    this.toSites = planTransfers(work, cells, library, true);
  }

  /** The kernels with these weights, at every site. */
  *atSites(weights: Float64Array, values: Doubles): Steps<void> {
    yield* this.expand(weights, false);
    yield pass(this.work, "sumAtSites", weights.length, HEAVY, this.sum, values);
  }

  /** Makes `sum` good anywhere. */
  *complete(weights: Float64Array, polynomial: Float64Array): Steps<KernelSum> {
    const linear = termCount(this.library.basis.dimension, 1);
    this.sum.numbers.view.set(polynomial.subarray(0, linear), POLYNOMIAL);
    this.sum.numbers.view.set(polynomial.subarray(linear), POLYNOMIAL + termCount(3, 1));
    yield* this.expand(weights, true);
    return this.sum;
  }

  private *expand(weights: Float64Array, isEverywhere: boolean): Steps<void> {
    const { work, sum } = this;
    const { levels, cells } = this.tree;
    sum.weights.view.set(weights);
    for (let level = levels.length - 2; level >= 0; level--) {
      yield pass(work, "gatherMoments", levels[level + 1] - levels[level], 16, sum, levels[level]);
    }
    const plans = isEverywhere ? [this.toSites, planTransfers(work, cells, this.library, false)] : [this.toSites];
    for (const { transfers, groups } of plans) yield pass(work, "transferMoments", groups, 1, sum, transfers);
    for (let level = 0; level < levels.length - 2; level++) {
      yield pass(work, "inheritLocals", levels[level + 1] - levels[level], 16, sum, levels[level], isEverywhere);
    }
  }
}

/** Up to this many centres, the memory for smaller cells is well spent: their series are made once, and used often. */
const FEW_CENTRES = 100_000;

/** Makes a model ready to be evaluated. */
export function openModel(
  outer: Workspace,
  { basis, centres, weights, polynomial }: GlobalModel,
  library = new TransferLibrary(basis),
): Steps<KernelSum> {
  return inScope(outer, (work) => {
    const summation = new Summation(work, library, centres, weights.length > FEW_CENTRES ? 1 : 0.4);
    return summation.complete(gathered(weights, summation.order), polynomial);
  });
}

const BATCH = 1 << 18;

export interface SumSamples {
  values: Float64Array;
  /** `width` components for each place. */
  gradients: Float64Array;
}

/** Takes `width` coordinates for each place, in the data's units. A result does not depend on the other places. */
export function sampleSum(outer: Workspace, sum: KernelSum, places: Float64Array, width: number): Steps<SumSamples> {
  return inScope(outer, function* (work) {
    const count = places.length / width;
    const samples = { values: new Float64Array(count), gradients: new Float64Array(places.length) };
    const batch = work.allocate(Doubles, 4 * Math.min(count, BATCH));
    for (let first = 0; first < count; first += BATCH) {
      const size = Math.min(count - first, BATCH);
      const slots = batch.view.fill(0);
      for (let index = 0; index < size; index++) {
        for (let axis = 0; axis < width; axis++) slots[4 * index + axis] = places[width * (first + index) + axis];
      }
      yield pass(work, "sumAtPlaces", size, HEAVY, sum, batch);
      for (let index = 0; index < size; index++) {
        const at = first + index;
        for (let axis = 0; axis < width; axis++) samples.gradients[width * at + axis] = slots[4 * index + axis];
        samples.values[at] = slots[4 * index + 3];
      }
    }
    return samples;
  });
}
