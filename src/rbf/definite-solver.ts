// Beatson, Light and Billings, "Fast solution of the radial basis function interpolation equations" (2000).
import { chooseAnchors } from "./anchors.ts";
import { dot, factorCholesky, solveCholesky, solveLower } from "./cholesky.ts";
import { MAX_TERMS } from "./polynomial.ts";
import { type Solver, type System, survivesRounding } from "./solver.ts";

const FIRST_RIDGE = 1e-13;
const MAX_BLOCK = 4;

/**
 * Solves systems whose polynomial has the degree that their kernel needs. One row is made the anchor of each term,
 * and Pᵀc = 0 gives the anchors' weights from those of the free rows. What remains is positive definite.
 */
export class DefiniteSolver implements Solver {
  private readonly reduced: Float64Array;
  /** Column k holds the Lagrange polynomial of anchor k at every row, and then its coefficients. */
  private readonly lagrange: Float64Array[];
  /** The same values by free row, and A's anchor columns less half of their anchor part. */
  private readonly basis: Float64Array;
  private readonly coupling: Float64Array;
  private readonly anchors = new Int32Array(MAX_TERMS);
  private readonly free: Int32Array;
  /** A row's place among the free rows, or the complement of its place among the anchors. */
  private readonly place: Int32Array;
  private readonly vectors: Float64Array[];
  private rank = 0;
  private size = 0;

  constructor(maxRows: number) {
    this.reduced = new Float64Array(maxRows * maxRows);
    this.lagrange = Array.from({ length: MAX_TERMS }, () => new Float64Array(maxRows + MAX_TERMS));
    this.basis = new Float64Array(maxRows * MAX_TERMS);
    this.coupling = new Float64Array(maxRows * MAX_TERMS);
    this.free = new Int32Array(maxRows);
    this.place = new Int32Array(maxRows);
    this.vectors = Array.from({ length: MAX_BLOCK }, () => new Float64Array(maxRows));
  }

  solve(system: System, solution: Float64Array): boolean {
    this.divideRows(system);
    const largest = this.couple(system);
    for (let ridge = 0; ridge <= 1e3; ridge = ridge === 0 ? FIRST_RIDGE : 10 * ridge) {
      this.reduce(system, ridge * largest);
      if (!factorCholesky(this.reduced, this.size, 4 * Number.EPSILON * largest)) continue;
      this.substitute(system, solution);
      if (survivesRounding(system, solution, largest)) return ridge > 0;
    }
    // Only numbers that overflow come this far.
    solution.fill(0, 0, system.rows + system.terms);
    return true;
  }

  inverseBlock(start: number, count: number, block: Float64Array): void {
    const { size, rank, vectors } = this;
    for (let i = 0; i < count; i++) {
      const place = this.place[start + i];
      const vector = vectors[i].fill(0, 0, size);
      if (place >= 0) vector[place] = 1;
      else for (let row = 0; row < size; row++) vector[row] = -this.basis[row * rank + ~place];
      solveLower(this.reduced, size, vector, Math.max(place, 0));
      for (let j = 0; j <= i; j++) block[i * count + j] = block[j * count + i] = dot(vector, vectors[j], size);
    }
  }

  /** vᵀM⁻¹v, where M is the whole system that was last solved and v has its rows and then its terms. */
  explained({ rows, terms, matrix }: System, column: Float64Array): number {
    const { rank, size, anchors, free, basis, coupling, lagrange } = this;
    const own = new Float64Array(rank).map((_, k) => dot(lagrange[k].subarray(rows), column.subarray(rows), terms));
    const coupled = own.map((_, k) =>
      own.reduce((sum, share, m) => sum - (matrix[anchors[k] * rows + anchors[m]] * share) / 2, column[anchors[k]]),
    );
    const vector = this.vectors[0];
    for (let i = 0; i < size; i++) {
      let entry = column[free[i]];
      for (let k = 0; k < rank; k++) entry -= basis[i * rank + k] * coupled[k] + coupling[i * rank + k] * own[k];
      vector[i] = entry;
    }
    solveLower(this.reduced, size, vector);
    return 2 * dot(own, coupled, rank) + dot(vector, vector, size);
  }

  private divideRows({ rows, terms, polynomial }: System): void {
    const { lagrange, anchors, place } = this;
    const rank = chooseAnchors(polynomial, rows, terms, lagrange, anchors);
    for (let row = 0; row < rows; row++) place[row] = 0;
    for (let k = 0; k < rank; k++) place[anchors[k]] = ~k;
    this.rank = rank;
    this.size = 0;
    for (let row = 0; row < rows; row++) {
      if (place[row] < 0) continue;
      place[row] = this.size;
      this.free[this.size++] = row;
    }
  }

  /** Fills `basis` and `coupling`, and returns the scale of A's entries. */
  private couple({ rows, matrix }: System): number {
    const { rank, size, anchors, free, basis, coupling, lagrange } = this;
    let largest = 0;
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < rank; k++) basis[i * rank + k] = lagrange[k][free[i]];
      for (let k = 0; k < rank; k++) {
        const top = anchors[k] * rows;
        let sum = 0;
        for (let m = 0; m < rank; m++) sum += matrix[top + anchors[m]] * basis[i * rank + m];
        coupling[i * rank + k] = matrix[top + free[i]] - sum / 2;
        largest = Math.max(largest, Math.abs(matrix[top + free[i]]));
      }
      largest = Math.max(largest, Math.abs(matrix[free[i] * (rows + 1)]));
    }
    return largest || 1;
  }

  private reduce({ rows, matrix }: System, ridge: number): void {
    const { rank, size, free, basis, coupling, reduced } = this;
    for (let i = 0; i < size; i++) {
      const top = free[i] * rows;
      const start = i * size;
      for (let j = 0; j <= i; j++) reduced[start + j] = matrix[top + free[j]];
      for (let k = 0; k < rank; k++) {
        const ownBasis = basis[i * rank + k];
        const ownCoupling = coupling[i * rank + k];
        for (let at = start, other = k; at <= start + i; at++, other += rank) {
          reduced[at] -= ownBasis * coupling[other] + ownCoupling * basis[other];
        }
      }
      reduced[i * size + i] += ridge;
    }
  }

  private substitute({ rows, terms, matrix, data }: System, solution: Float64Array): void {
    const { rank, size, anchors, free, basis } = this;
    const weights = this.vectors[0];
    for (let i = 0; i < size; i++) {
      let datum = data[free[i]];
      for (let k = 0; k < rank; k++) datum -= basis[i * rank + k] * data[anchors[k]];
      weights[i] = datum;
    }
    solveCholesky(this.reduced, size, weights);
    for (let i = 0; i < size; i++) solution[free[i]] = weights[i];
    for (let k = 0; k < rank; k++) {
      let sum = 0;
      for (let i = 0; i < size; i++) sum -= basis[i * rank + k] * weights[i];
      solution[anchors[k]] = sum;
    }
    for (let term = 0; term < terms; term++) solution[rows + term] = 0;
    for (let k = 0; k < rank; k++) {
      const top = anchors[k] * rows;
      let rest = data[anchors[k]];
      for (let row = 0; row < rows; row++) rest -= matrix[top + row] * solution[row];
      for (let term = 0; term < terms; term++) solution[rows + term] += rest * this.lagrange[k][rows + term];
    }
  }
}
