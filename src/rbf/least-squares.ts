import { factorCholesky, solveCholesky } from "./cholesky.ts";
import { MAX_TERMS, termCount, writeTerms } from "./polynomial.ts";

/** A pivot below this share of the total weight means that the points do not determine its term. */
const SMALLEST_PIVOT = 1e-12;

/** A weighted least-squares polynomial, by its normal equations. Points should lie in or near the unit ball. */
export class LeastSquares {
  readonly size: number;
  readonly coefficients = new Float64Array(MAX_TERMS);
  private readonly terms = new Float64Array(MAX_TERMS);
  private readonly normal: Float64Array;
  private readonly factor: Float64Array;

  constructor(
    private readonly dimension: number,
    private readonly degree: number,
  ) {
    this.size = termCount(dimension, degree);
    this.normal = new Float64Array(this.size * this.size);
    this.factor = new Float64Array(this.size * this.size);
  }

  clear(): void {
    this.normal.fill(0);
    this.coefficients.fill(0);
  }

  /** The terms at a point, in an array that the next call overwrites. */
  termsAt(x: number, y: number, z: number): Float64Array {
    writeTerms(this.dimension, this.degree, x, y, z, this.terms, 0);
    return this.terms;
  }

  add(x: number, y: number, z: number, value: number, weight: number): void {
    const { size, normal, coefficients } = this;
    const terms = this.termsAt(x, y, z);
    for (let row = 0; row < size; row++) {
      const weighted = weight * terms[row];
      coefficients[row] += weighted * value;
      for (let column = 0; column <= row; column++) normal[row * size + column] += weighted * terms[column];
    }
  }

  /** Turns the sums into `coefficients`. Terms that the points leave open are damped; the constant never is. */
  solve(): void {
    const { size, normal, factor } = this;
    for (let damping = 0; damping < 10; damping = damping === 0 ? 1e-8 : 100 * damping) {
      factor.set(normal);
      for (let term = 1; term < size; term++) factor[term * (size + 1)] += damping * normal[0];
      if (factorCholesky(factor, size, SMALLEST_PIVOT * normal[0])) break;
    }
    this.divide(this.coefficients);
  }

  /** Multiplies a vector by the inverse of the normal matrix that was last solved. */
  divide(vector: Float64Array): void {
    solveCholesky(this.factor, this.size, vector);
  }
}
