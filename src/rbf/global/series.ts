// Chebyshev series of a total degree in up to three variables, and the tables that the kernels work on them with.

import type { Series } from "../../compute/generated.ts";
import type { Scope } from "../../compute/scope.ts";
import { Doubles, Integers } from "../../compute/span.ts";
import type { Vector3 } from "../../vector.ts";
import type { Accuracy } from "./accuracy.ts";

/** The degrees of each term along x, y and z, in the order in which a series is stored. */
export function termsOf({ dimension, order }: Accuracy): Vector3[] {
  const terms: Vector3[] = [];
  for (let k = 0; k <= (dimension > 2 ? order : 0); k++) {
    for (let j = 0; j <= (dimension > 1 ? order - k : 0); j++) {
      for (let i = 0; i <= order - k - j; i++) terms.push([i, j, k]);
    }
  }
  return terms;
}

/** Finds a term's place from its degrees; −1 if there is none. */
export function termFinder(terms: Vector3[]): (degrees: number[]) => number {
  const key = ([i, j, k]: number[]): number => i + 64 * j + 4096 * k;
  const places = new Map(terms.map((term, place) => [key(term), place]));
  return (degrees) => places.get(key(degrees)) ?? -1;
}

export const chebyshev = (degree: number, x: number): number => Math.cos(degree * Math.acos(x));

export function chebyshevNodes(count: number): number[] {
  return Array.from({ length: count }, (_, node) => Math.cos((Math.PI * (node + 0.5)) / count));
}

/** Row k takes a function's values at the nodes to its coefficient of degree k. */
export function chebyshevTransform(count: number): Float64Array[] {
  return Array.from({ length: count }, (_, degree) =>
    Float64Array.from(
      { length: count },
      (_, node) => ((degree > 0 ? 2 : 1) / count) * Math.cos((Math.PI * degree * (node + 0.5)) / count),
    ),
  );
}

export function describeSeries(scope: Scope, accuracy: Accuracy): Series {
  const { dimension, order } = accuracy;
  const terms = termsOf(accuracy);
  const find = termFinder(terms);
  const byAxis = (entry: (term: Vector3, axis: number) => number): Integers =>
    scope.copy(
      Integers,
      [0, 1, 2].flatMap((axis) => terms.map((term) => entry(term, axis))),
    );
  return scope.record("Series", {
    dimension,
    order,
    length: terms.length,
    degrees: byAxis((term, axis) => term[axis]),
    lower: byAxis((term, axis) => find(term.with(axis, term[axis] - 1))),
    halves: scope.copy(Doubles, [...halfInterval(order, -1), ...halfInterval(order, 1)]),
  });
}

/** Row k is T_k((u + side) / 2) as a series in u. The recurrence is exact in doubles. */
function halfInterval(order: number, side: number): number[] {
  const zeros = Array<number>(order + 1).fill(0);
  const rows = [zeros.with(0, 1), zeros.with(0, side / 2).with(1, 0.5)];
  while (rows.length <= order) {
    const [before, last] = rows.slice(-2);
    const timesU = (degree: number): number =>
      (degree === 1 ? last[0] : (last[degree - 1] ?? 0) / 2) + (last[degree + 1] ?? 0) / 2;
    rows.push(last.map((coefficient, degree) => timesU(degree) + side * coefficient - before[degree]));
  }
  return rows.flat();
}
