// The kernel between two cells that do not touch, as a Chebyshev series in the coordinates of both. This is the
// black-box multipole method of Fong and Darve (2009), on coefficients instead of nodes, so that small ones can be dropped.

import type { Vector3 } from "../../vector.ts";
import { dot } from "../cholesky.ts";
import type { Accuracy } from "./accuracy.ts";
import { chebyshev, chebyshevNodes, chebyshevTransform, termsOf } from "./series.ts";

/** As the kernels' `TransferMatrix`. */
export interface PackedMatrix {
  lengths: number[];
  entries: Float64Array;
}

const totalOf = ([i, j, k]: Vector3): number => i + j + k;
const squaresOf = ([i, j, k]: Vector3): number => i * i + j * j + k * k;

/** The terms in the order of a matrix's rows and columns: the larger their coefficients tend to be, the earlier. */
export function gradedTerms(accuracy: Accuracy): Vector3[] {
  return termsOf(accuracy).sort((a, b) => totalOf(a) - totalOf(b) || squaresOf(a) - squaresOf(b));
}

/** Entry `size`·i + j takes the samples of g to the coefficient of T_i(u)·T_j(v) in g((u − v) / 2). */
function differenceTransform(samples: number, size: number): Float64Array[] {
  const nodes = chebyshevNodes(samples);
  const transform = chebyshevTransform(samples);
  const result = Array.from({ length: size * size }, () => new Float64Array(samples));
  for (let degree = 0; degree < samples; degree++) {
    const values = nodes.map((u) => Float64Array.from(nodes, (v) => chebyshev(degree, (u - v) / 2)));
    for (let j = 0; j < size; j++) {
      const alongU = Float64Array.from(values, (row) => dot(row, transform[j], samples));
      for (let i = 0; i < size && i + j <= degree; i++) {
        const coefficient = dot(alongU, transform[i], samples);
        for (let node = 0; node < samples; node++) result[size * i + j][node] += coefficient * transform[degree][node];
      }
    }
  }
  return result;
}

/** Sums over the slowest axis of a table. */
function contract(table: Float64Array, weights: Float64Array): Float64Array {
  const result = new Float64Array(table.length / weights.length);
  for (let node = 0, at = 0; node < weights.length; node++) {
    const weight = weights[node];
    for (let rest = 0; rest < result.length; rest++) result[rest] += weight * table[at++];
  }
  return result;
}

/** Makes the matrices of one accuracy. */
export class TransferMaker {
  private readonly size: number;
  private readonly terms: Vector3[];
  /** For each axis. One beyond the dimension has a single sample. */
  private readonly nodes: number[][];
  private readonly transforms: Float64Array[][];

  constructor(accuracy: Accuracy) {
    const { dimension, order, samples } = accuracy;
    this.size = order + 1;
    this.terms = gradedTerms(accuracy);
    const transform = differenceTransform(samples, this.size);
    this.nodes = [0, 1, 2].map((axis) => (axis < dimension ? chebyshevNodes(samples) : [0]));
    this.transforms = [0, 1, 2].map((axis) => (axis < dimension ? transform : [Float64Array.of(1)]));
  }

  /** Distances, and the target's offset from the source, are in sides of a cell. Entries up to `least` may be dropped. */
  make(kernel: (distance: number) => number, offset: number[], least: number): PackedMatrix {
    const entryOf = this.coefficients(kernel, offset);
    const lengths: number[] = [];
    const entries: number[] = [];
    for (let first = 0, lastUsed = 0; first < this.terms.length; first += 4) {
      const rows = this.terms.slice(first, first + 4);
      // Symmetry makes every other degree vanish, so it takes two without a large entry to end a block or the matrix.
      if (totalOf(rows[0]) > lastUsed + 2) break;
      const start = entries.length;
      let length = 0;
      for (let column = 0, reached = 0; column < this.terms.length; column++) {
        const term = this.terms[column];
        if (totalOf(term) > reached + 2) break;
        for (let row = 0; row < 4; row++) {
          const entry = row < rows.length ? entryOf(rows[row], term) : 0;
          entries.push(entry);
          if (Math.abs(entry) <= least) continue;
          length = column + 1;
          reached = totalOf(term);
        }
      }
      entries.length = start + 4 * length;
      lengths.push(length);
      if (length > 0) lastUsed = totalOf(rows[rows.length - 1]);
    }
    return { lengths: lengths.slice(0, lengths.findLastIndex(Boolean) + 1), entries: Float64Array.from(entries) };
  }

  /** Transforms the samples an axis at a time, and only as far as entries are asked for. */
  private coefficients(kernel: (distance: number) => number, offset: number[]): (a: Vector3, b: Vector3) => number {
    const { size, transforms } = this;
    const [xs, ys, zs] = this.nodes.map((nodes, axis) => nodes.map((node) => (offset[axis] + node) ** 2));
    const samples = new Float64Array(xs.length * ys.length * zs.length);
    let at = 0;
    for (const z of zs) for (const y of ys) for (const x of xs) samples[at++] = kernel(Math.sqrt(x + y + z));
    const planes = Array<{ values: Float64Array; lines: Float64Array[] } | undefined>(size * size);
    return (row, column) => {
      const z = size * row[2] + column[2];
      const y = size * row[1] + column[1];
      planes[z] ??= { values: contract(samples, transforms[2][z]), lines: Array(size * size) };
      const { values, lines } = planes[z];
      lines[y] ??= contract(values, transforms[1][y]);
      return dot(lines[y], transforms[0][size * row[0] + column[0]], xs.length);
    };
  }
}
