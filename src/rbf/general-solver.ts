import { Matrix, pseudoInverse } from "ml-matrix";
import { type Solver, type System, survivesRounding } from "./solver.ts";

/**
 * Solves systems that need not be definite, as when a kernel is given less of a polynomial than it needs:
 * by LU with row pivoting, or by the pseudo-inverse where that finds the system singular.
 */
export class GeneralSolver implements Solver {
  private factors: Float64Array[] = [];
  private order: number[] = [];
  private inverse: Matrix | null = null;

  solve(system: System, solution: Float64Array): boolean {
    const data = new Float64Array(system.rows + system.terms);
    data.set(system.data.subarray(0, system.rows));
    this.inverse = null;
    this.factors = bordered(system);
    const largest = this.factors.reduce((most, row) => row.reduce((a, b) => Math.max(a, Math.abs(b)), most), 0);
    if (this.factor(Number.EPSILON * largest)) {
      solution.set(this.substitute(data));
      if (survivesRounding(system, solution, largest)) return false;
    }
    // The threshold is relative to the largest singular value times the size.
    this.inverse = pseudoInverse(new Matrix(bordered(system)), 1e-14);
    solution.set(this.substitute(data));
    return true;
  }

  inverseBlock(start: number, size: number, block: Float64Array): void {
    for (let i = 0; i < size; i++) {
      const unit = new Float64Array(this.factors.length);
      unit[start + i] = 1;
      block.set(this.substitute(unit).subarray(start, start + size), i * size);
    }
  }

  private factor(smallest: number): boolean {
    const rows = this.factors;
    const order = rows.map((_, index) => index);
    this.order = order;
    for (let column = 0; column < rows.length; column++) {
      let best = column;
      for (let row = column + 1; row < rows.length; row++) {
        if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
      }
      [rows[column], rows[best]] = [rows[best], rows[column]];
      [order[column], order[best]] = [order[best], order[column]];
      const pivots = rows[column];
      if (!(Math.abs(pivots[column]) > smallest)) return false;
      for (let row = column + 1; row < rows.length; row++) {
        const entries = rows[row];
        const factor = entries[column] / pivots[column];
        entries[column] = factor;
        for (let k = column + 1; k < entries.length; k++) entries[k] -= factor * pivots[k];
      }
    }
    return true;
  }

  private substitute(data: Float64Array): Float64Array {
    if (this.inverse) return Float64Array.from(this.inverse.mmul(Matrix.columnVector([...data])).getColumn(0));
    const result = Float64Array.from(this.order, (row) => data[row]);
    for (let row = 0; row < result.length; row++) {
      const entries = this.factors[row];
      for (let k = 0; k < row; k++) result[row] -= entries[k] * result[k];
    }
    for (let row = result.length - 1; row >= 0; row--) {
      const entries = this.factors[row];
      for (let k = row + 1; k < result.length; k++) result[row] -= entries[k] * result[k];
      result[row] /= entries[row];
    }
    return result;
  }
}

/** The rows of [A P; Pᵀ 0]. */
function bordered({ rows, terms, matrix, polynomial }: System): Float64Array[] {
  const whole = Array.from({ length: rows + terms }, () => new Float64Array(rows + terms));
  for (let row = 0; row < rows; row++) {
    whole[row].set(matrix.subarray(row * rows, (row + 1) * rows));
    for (let term = 0; term < terms; term++) {
      whole[row][rows + term] = whole[rows + term][row] = polynomial[row * terms + term];
    }
  }
  return whole;
}
