// The polynomial of a large system, held by a few anchor sites as in `DefiniteSolver`.

import type { AnchoredPlaces, SiteColumns } from "../../compute/generated.ts";
import type { Scope } from "../../compute/scope.ts";
import { Doubles } from "../../compute/span.ts";
import { chooseAnchors, subtract } from "../anchors.ts";
import { dot } from "../cholesky.ts";
import { KERNELS } from "../kernels.ts";
import { termCount, writeTerms } from "../polynomial.ts";
import type { GlobalBasis } from "./model.ts";

export class Trend {
  readonly anchors: number[];
  private readonly count: number;
  private readonly terms: number;
  private readonly lagrange: Float64Array[];

  /** Takes x, y, z for each site, in the basis's coordinates. */
  constructor(
    readonly basis: GlobalBasis,
    readonly points: Float64Array,
  ) {
    this.count = points.length / 3;
    this.terms = termCount(basis.dimension, basis.degree);
    const columns = Array.from({ length: this.terms }, () => new Float64Array(this.count + this.terms));
    const anchors = new Int32Array(this.terms);
    const rank = chooseAnchors(this.termsAt(points), this.count, this.terms, columns, anchors);
    this.anchors = [...anchors.subarray(0, rank)];
    this.lagrange = columns.slice(0, rank);
  }

  /** Takes the polynomial that meets the values at the anchors away from them, and returns its coefficients. */
  remove(values: Float64Array): Float64Array {
    const polynomial = new Float64Array(this.terms);
    for (const [k, value] of this.anchors.map((anchor) => values[anchor]).entries()) {
      subtract(values, this.lagrange[k], value, this.count);
      subtract(polynomial, this.lagrange[k].subarray(this.count), -value, this.terms);
    }
    return polynomial;
  }

  /** The constant that leaves the least of the residuals, if the polynomial has one, and the most that it leaves. */
  centred(residuals: Float64Array): { constant: number; largest: number } {
    let [low, high] = [0, 0];
    for (let site = 0; site < this.count; site++) {
      low = Math.min(low, residuals[site]);
      high = Math.max(high, residuals[site]);
    }
    const constant = this.terms > 0 ? (low + high) / 2 : 0;
    return { constant, largest: Math.max(high - constant, constant - low) };
  }

  /** Sets the anchors' weights so that Pᵀc = 0. */
  balance(weights: Float64Array): void {
    for (const anchor of this.anchors) weights[anchor] = 0;
    const sums = this.lagrange.map((column) => dot(column, weights, this.count));
    for (const [k, anchor] of this.anchors.entries()) weights[anchor] = -sums[k];
  }

  /** `places` and `columns` are the same places. */
  anchor(scope: Scope, places: Float64Array, columns: SiteColumns, ridge: number): AnchoredPlaces {
    const { anchors, terms, points } = this;
    const rank = anchors.length;
    const among = anchors.map((anchor) =>
      Float64Array.from(anchors, (other) => this.kernel(anchor, points, other) + (anchor === other ? ridge : 0)),
    );
    const coefficients = this.lagrange.map((column) => column.subarray(this.count));
    const polynomial = this.termsAt(places);
    const factors = scope.allocate(Doubles, 2 * rank * columns.count);
    const { view } = factors;
    const basis = new Float64Array(rank);
    for (let place = 0; place < columns.count; place++) {
      const own = polynomial.subarray(place * terms);
      for (let k = 0; k < rank; k++) view[2 * rank * place + k] = basis[k] = dot(coefficients[k], own, terms);
      for (let k = 0; k < rank; k++) {
        view[2 * rank * place + rank + k] = this.kernel(anchors[k], places, place) - dot(among[k], basis, rank) / 2;
      }
    }
    return scope.record("AnchoredPlaces", { places: columns, factors });
  }

  private kernel(site: number, places: Float64Array, place: number): number {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) squared += (this.points[3 * site + axis] - places[3 * place + axis]) ** 2;
    return KERNELS[this.basis.kernel].value(this.basis.shape * Math.sqrt(squared));
  }

  private termsAt(places: Float64Array): Float64Array {
    const { dimension, degree } = this.basis;
    const polynomial = new Float64Array((this.terms * places.length) / 3);
    for (let at = 0, row = 0; at < places.length; at += 3, row += this.terms) {
      writeTerms(dimension, degree, places[at], places[at + 1], places[at + 2], polynomial, row);
    }
    return polynomial;
  }
}
