import { boundsOf } from "../cloud/bounds.ts";
import { loneWorkspace, runHere, type Steps } from "../compute/steps.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError, OptionError } from "../errors.ts";
import type { KernelName } from "../kernel-names.ts";
import type { ScatteredSamples } from "./method-fit.ts";
import { fitSites } from "./methods.ts";
import { checkPower, resolveScatteredOptions, type ScatteredMethod, type ScatteredOptions } from "./options.ts";
import { mergeDuplicates, type Sites } from "./sites.ts";

/** Values at places in one, two or three dimensions. */
export interface ScatteredData {
  /** The coordinates of one point after another. Their number for each value is the dimension. */
  points: ArrayLike<number>;
  values: ArrayLike<number>;
  /** For the hermite method, laid out like `points`. */
  gradients?: ArrayLike<number>;
}

export interface ScatteredReport {
  dimension: number;
  /** Points at the same place are merged into one, with the mean of their values. */
  points: { given: number; used: number; duplicates: number };
  method: Exclude<ScatteredMethod, "auto">;
  kernel: KernelName;
  /** Null for a kernel without one. */
  shape: number | null;
  degree: number;
  /** The standard deviation of the noise that was smoothed away. */
  smoothing: number;
  subdomains: number;
  centres: number;
  /** Null unless the fit was found by iteration, as a large global one is. */
  iterations: number | null;
  /** Then, the most by which it fails to meet its equations, in the units of the values. */
  residual: number | null;
  warnings: string[];
}

type LeftOut = { errors: Float64Array; rms: number; max: number };

export interface ScatteredFit {
  readonly report: ScatteredReport;
  evaluate(points: ArrayLike<number>): ScatteredSamples;
  /** Samples a grid over the box around the data, with so many nodes along each axis. x runs fastest. */
  evaluateGrid(nodes: number | readonly number[]): ScatteredSamples & { points: Float64Array };
  /** Each given value less what the fit would be there without its point, or NaN if it cannot do without. */
  leaveOneOut(): LeftOut;
  /** The power function: 0 at the points, and larger the less they say about a place. It ignores the values. */
  power(points: ArrayLike<number>): Float64Array;
}

/** A fit whose work can be run on a pool. */
export interface StepwiseFit {
  readonly report: ScatteredReport;
  grid(nodes: number | readonly number[]): Float64Array;
  evaluate(points: ArrayLike<number>): Steps<ScatteredSamples>;
  leaveOneOut(): Steps<LeftOut>;
  power(points: ArrayLike<number>): Steps<Float64Array>;
}

const MAX_GRID_NODES = 50_000_000;
/** The squares of distances and values have to stay within a double's range. */
const MAX_MAGNITUDE = 1e100;

/** Fits a function to scattered values. Throws an InputError or an OptionError with the cause. */
export function fitScattered(data: ScatteredData, options: ScatteredOptions = {}): ScatteredFit {
  const fit = runHere(fitStepwise(data, options, loneWorkspace));
  return {
    report: fit.report,
    evaluate: (at) => runHere(fit.evaluate(at)),
    evaluateGrid(nodes) {
      const at = fit.grid(nodes);
      return { points: at, ...runHere(fit.evaluate(at)) };
    },
    leaveOneOut: () => runHere(fit.leaveOneOut()),
    power: (at) => runHere(fit.power(at)),
  };
}

/** The workspace is asked for at most once, and must then last as long as the fit is used. */
export function* fitStepwise(
  data: ScatteredData,
  options: ScatteredOptions,
  workspace: () => Workspace,
): Steps<StepwiseFit> {
  const choices = resolveScatteredOptions(options);
  const rows = readRows(data);
  if (choices.method === "hermite" && !rows.gradients) throw new InputError("hermite needs a gradient at each point.");
  const { sites, siteOfRow } = mergeDuplicates(rows);
  if (sites.count < 2) throw new InputError("All the points are at the same place; a fit needs at least two places.");
  const { dimension } = sites;
  const { sample, errors, powers, method, shape, ...found } = yield* fitSites(sites, choices, workspace);
  if (rows.gradients && method !== "hermite") found.warnings.push(`The gradients are not used by ${method}.`);
  const points = { given: rows.count, used: sites.count, duplicates: rows.count - sites.count };
  const { kernel, degree } = choices;
  const given = sites.count < rows.count ? rows.values : sites.values;
  return {
    report: { dimension, points, method, kernel, shape, degree, ...found },
    grid: (nodes) => gridOver(sites, typeof nodes === "number" ? Array(dimension).fill(nodes) : nodes),
    evaluate: (at) => sample(readPlaces(at, dimension), dimension),
    *leaveOneOut() {
      const bySite = yield* errors();
      const byRow = given.map((value, row) => bySite[siteOfRow[row]] + (value - sites.values[siteOfRow[row]]));
      const known = byRow.filter((error) => !Number.isNaN(error));
      const rms = Math.sqrt(known.reduce((sum, error) => sum + error * error, 0) / known.length);
      return { errors: byRow, rms, max: known.reduce((most, error) => Math.max(most, Math.abs(error)), rms) };
    },
    power(at) {
      checkPower(choices);
      if (!powers) throw new Error(`${method} gave no power function.`);
      return powers(padded(readPlaces(at, dimension), dimension, "coordinate"));
    },
  };
}

function readRows({ points, values, gradients }: ScatteredData): Sites {
  const count = values.length;
  if (count < 2) throw new InputError(`A fit needs at least 2 points, not ${count}.`);
  const dimension = points.length / count;
  if (![1, 2, 3].includes(dimension)) {
    throw new InputError(`Expected 1, 2 or 3 coordinates for each of ${count} values, but found ${points.length}.`);
  }
  if (gradients && gradients.length !== points.length) {
    throw new InputError(`Expected ${points.length} components of gradients, but found ${gradients.length}.`);
  }
  checkNumbers(values, 1, "value");
  const rows = { dimension, count, points: padded(points, dimension, "coordinate"), values: Float64Array.from(values) };
  return gradients ? { ...rows, gradients: padded(gradients, dimension, "gradient") } : rows;
}

function checkNumbers(numbers: ArrayLike<number>, width: number, what: string): void {
  for (let at = 0; at < numbers.length; at++) {
    if (typeof numbers[at] === "number" && Math.abs(numbers[at]) <= MAX_MAGNITUDE) continue;
    const point = Math.floor(at / width) + 1;
    throw new InputError(`Point ${point} has the ${what} ${numbers[at]}; expected a number between -1e100 and 1e100.`);
  }
}

/** Three numbers for each point, whatever the dimension. */
export function padded(numbers: ArrayLike<number>, dimension: number, what: string): Float64Array {
  checkNumbers(numbers, dimension, what);
  const result = new Float64Array((3 * numbers.length) / dimension);
  for (let from = 0, to = 0; to < result.length; to += 3) {
    for (let axis = 0; axis < dimension; axis++) result[to + axis] = numbers[from++];
  }
  return result;
}

function readPlaces(points: ArrayLike<number>, dimension: number): Float64Array {
  if (points.length % dimension !== 0) {
    throw new InputError(`Expected ${dimension} coordinates for each point, but found ${points.length} in all.`);
  }
  checkNumbers(points, dimension, "coordinate");
  return points instanceof Float64Array ? points : Float64Array.from(points);
}

function gridOver({ points, dimension }: Sites, counts: readonly number[]): Float64Array {
  if (counts.length !== dimension || !counts.every((count) => Number.isInteger(count) && count >= 2)) {
    throw new OptionError(`A grid needs 2 or more nodes along each of ${dimension} axes, not ${counts.join(" by ")}.`);
  }
  const total = counts.reduce((product, count) => product * count);
  if (total > MAX_GRID_NODES) throw new OptionError(`A grid may have ${MAX_GRID_NODES} nodes, not ${total}.`);
  const { min, max } = boundsOf(points);
  const grid = new Float64Array(total * dimension);
  for (let node = 0; node < total; node++) {
    for (let axis = 0, rest = node; axis < dimension; rest = Math.floor(rest / counts[axis++])) {
      const share = (rest % counts[axis]) / (counts[axis] - 1);
      grid[node * dimension + axis] = (1 - share) * min[axis] + share * max[axis];
    }
  }
  return grid;
}
