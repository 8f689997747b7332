import { factorCholesky, solveCholesky } from "./cholesky.ts";
import { DefiniteSolver } from "./definite-solver.ts";
import { type Basis, Expansion } from "./expansion.ts";
import { evaluatePolynomial, MAX_TERMS, writeTerms } from "./polynomial.ts";
import type { Solver, System } from "./solver.ts";

/** Makes a solver for systems of up to so many rows. */
export type SolverType = new (maxRows: number) => Solver;

/**
 * A workspace for one dense RBF fit after another. Fill `points`, `data` and `ridges` for sites in or near the
 * unit ball, call `fit`, and then `write` the expansion out or ask for leave-one-out errors.
 */
export class Interpolator {
  readonly expansion: Expansion;
  /** x, y, z for each site; coordinates beyond the dimension stay 0. */
  readonly points: Float64Array;
  /** The value and, for Hermite, the gradient at each site. */
  readonly data: Float64Array;
  /** How much slack each entry of `data` is given; 0 matches it exactly. */
  readonly ridges: Float64Array;
  /** Whether the last fit needed a ridge of its own to be solved. */
  regularised = false;
  private count = 0;
  private shape = 1;
  private readonly solver: Solver;
  private readonly system: System;
  private readonly solution: Float64Array;
  private readonly column: Float64Array;
  private readonly block = new Float64Array(16);
  private readonly vector = new Float64Array(4);
  private readonly unit = new Float64Array(MAX_TERMS);

  constructor(basis: Basis, maxSites: number, solver: SolverType = DefiniteSolver) {
    this.expansion = new Expansion(basis);
    const { width, terms } = this.expansion;
    const rows = maxSites * width;
    this.points = new Float64Array(3 * maxSites);
    this.data = new Float64Array(rows);
    this.ridges = new Float64Array(rows);
    this.solver = new solver(rows);
    this.solution = new Float64Array(rows + terms);
    this.column = new Float64Array(rows + terms);
    const [matrix, polynomial, data] = [rows * rows, rows * terms, rows].map((length) => new Float64Array(length));
    this.system = { rows, terms, matrix, polynomial, data };
  }

  /** Fits the first `count` sites. */
  fit(count: number, shape: number): void {
    const { system, points } = this;
    const { width, dimension, degree, terms } = this.expansion;
    this.count = count;
    this.shape = shape;
    system.rows = count * width;
    if (width === 1) this.assembleValues();
    else this.assembleHermite();
    for (let site = 0; site < count; site++) {
      const at = 3 * site;
      const row = site * width;
      writeTerms(dimension, degree, points[at], points[at + 1], points[at + 2], system.polynomial, row * terms);
      system.data[row] = this.data[row];
    }
    for (let row = 0; row < system.rows; row++) system.matrix[row * (system.rows + 1)] += this.ridges[row];
    this.regularised = this.solver.solve(system, this.solution);
  }

  /** Writes the last fit in the layout that `Expansion` reads. */
  write(store: Float64Array, offset: number): void {
    const { dimension, width, terms } = this.expansion;
    let at = offset;
    store[at++] = this.count;
    store[at++] = this.shape;
    for (let term = 0; term < terms; term++) store[at++] = this.solution[this.system.rows + term];
    for (let site = 0; site < this.count; site++) {
      for (let axis = 0; axis < dimension; axis++) store[at++] = this.points[3 * site + axis];
      for (let k = 0; k < width; k++) store[at++] = this.solution[site * width + k];
    }
  }

  /**
   * The site's value less what the last fit would have been there without the site (Rippa 1999).
   * NaN if the fit cannot do without it.
   */
  leaveOneOut(site: number): number {
    const { width } = this.expansion;
    const { block, vector } = this;
    this.solver.inverseBlock(site * width, width, block);
    if (width === 1) return Math.abs(block[0]) > 1e-20 ? this.solution[site] / block[0] : Number.NaN;
    if (!factorCholesky(block, width, 1e-20)) return Number.NaN;
    for (let k = 0; k < width; k++) vector[k] = this.solution[site * width + k];
    solveCholesky(block, width, vector);
    return vector[0];
  }

  /** The site's value less the last fit there. */
  residual(site: number): number {
    const row = site * this.expansion.width;
    return this.ridges[row] * this.solution[row];
  }

  /** The share of the noise in the site's value that is left in its residual. */
  freedom(site: number): number {
    const row = site * this.expansion.width;
    this.solver.inverseBlock(row, 1, this.block);
    return this.ridges[row] * this.block[0];
  }

  /** The power function of the last fit: its largest error at a place, for data of norm 1 (Fasshauer 2007, section 14.3). */
  power(x: number, y: number, z: number): number {
    const { points, shape, vector: offset, column, solver } = this;
    if (!(solver instanceof DefiniteSolver)) throw new Error("Only a definite system has a power function.");
    const { kernel, dimension, degree, width } = this.expansion;
    for (let site = 0; site < this.count; site++) {
      offset[0] = shape * (points[3 * site] - x);
      offset[1] = shape * (points[3 * site + 1] - y);
      offset[2] = shape * (points[3 * site + 2] - z);
      const t = Math.sqrt(offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]);
      column[site * width] = kernel.value(t);
      for (let a = 1; a < width; a++) column[site * width + a] = kernel.slope(t) * offset[a - 1];
    }
    writeTerms(dimension, degree, x, y, z, column, this.system.rows);
    return Math.sqrt(Math.max(kernel.value(0) - solver.explained(this.system, column), 0));
  }

  swap(first: number, second: number): void {
    swapRuns(this.points, first, second, 3);
    swapRuns(this.data, first, second, this.expansion.width);
    swapRuns(this.ridges, first, second, this.expansion.width);
  }

  private assembleValues(): void {
    const { points, count, shape } = this;
    const { kernel } = this.expansion;
    const { matrix } = this.system;
    for (let i = 0; i < count; i++) {
      const x = points[3 * i];
      const y = points[3 * i + 1];
      const z = points[3 * i + 2];
      for (let j = 0; j <= i; j++) {
        const dx = x - points[3 * j];
        const dy = y - points[3 * j + 1];
        const dz = z - points[3 * j + 2];
        matrix[i * count + j] = matrix[j * count + i] = kernel.value(shape * Math.sqrt(dx * dx + dy * dy + dz * dz));
      }
    }
  }

  /** Derivatives are taken in coordinates multiplied by the shape, which keeps all blocks of one size. */
  private assembleHermite(): void {
    const { points, count, shape, vector: offset, unit } = this;
    const { kernel, dimension, degree, width, terms } = this.expansion;
    const { matrix, rows, polynomial, data } = this.system;
    const set = (row: number, column: number, entry: number): void => {
      matrix[row * rows + column] = matrix[column * rows + row] = entry;
    };
    for (let i = 0; i < count; i++) {
      const row = i * width;
      for (let j = 0; j <= i; j++) {
        const column = j * width;
        for (let axis = 0; axis < 3; axis++) offset[axis] = shape * (points[3 * i + axis] - points[3 * j + axis]);
        const t = Math.sqrt(offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]);
        const slope = kernel.slope(t);
        const curvature = kernel.curvature?.(t) ?? 0;
        set(row, column, kernel.value(t));
        for (let a = 0; a < dimension; a++) {
          set(row, column + 1 + a, -slope * offset[a]);
          set(row + 1 + a, column, slope * offset[a]);
          for (let b = 0; b < dimension; b++) {
            set(row + 1 + a, column + 1 + b, -(a === b ? slope : 0) - curvature * offset[a] * offset[b]);
          }
        }
      }
      for (let term = 0; term < terms; term++) {
        unit[term] = 1;
        evaluatePolynomial(dimension, degree, unit, 0, points[3 * i], points[3 * i + 1], points[3 * i + 2], offset);
        unit[term] = 0;
        for (let a = 0; a < dimension; a++) polynomial[(row + 1 + a) * terms + term] = offset[a] / shape;
      }
      for (let a = 1; a < width; a++) data[row + a] = this.data[row + a] / shape;
    }
  }
}

/** Exchanges two of the runs of `length` numbers that an array is made of. */
export function swapRuns(array: Float64Array, first: number, second: number, length: number, offset = 0): void {
  for (let k = offset; k < offset + length; k++) {
    const kept = array[first * length + k];
    array[first * length + k] = array[second * length + k];
    array[second * length + k] = kept;
  }
}
