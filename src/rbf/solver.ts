/** The equations A c + P b = f and Pᵀc = 0. The arrays may be longer than they need to be. */
export interface System {
  rows: number;
  terms: number;
  /** A, symmetric: `rows` rows of `rows` numbers. */
  matrix: Float64Array;
  /** P: `rows` rows of `terms` numbers, none much larger than 1. */
  polynomial: Float64Array;
  /** f. */
  data: Float64Array;
}

export interface Solver {
  /** Writes c and then b, always finite. Returns whether the system had to be regularised. */
  solve(system: System, solution: Float64Array): boolean;
  /** Writes a square block on the diagonal of the inverse of the whole system that was last solved. */
  inverseBlock(start: number, size: number, block: Float64Array): void;
}

/** A solution is of no use if rounding alone moves the fit by more than this share of the data. */
const ROUNDING_LIMIT = 1e-5;

/** Whether the solution's terms can be summed without cancellation drowning the result. */
export function survivesRounding(
  { rows, data }: Pick<System, "rows" | "data">,
  solution: Float64Array,
  largestEntry: number,
): boolean {
  let weights = 0;
  let largestDatum = 0;
  for (let row = 0; row < rows; row++) {
    weights += solution[row] * solution[row];
    largestDatum = Math.max(largestDatum, Math.abs(data[row]));
  }
  return Number.EPSILON * largestEntry * Math.sqrt(weights) <= ROUNDING_LIMIT * largestDatum;
}
