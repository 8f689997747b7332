// Four triangles at a time, one in each lane.

import { Floats, Integers, reserve, Vectors } from "../../compute/kernels/memory";
import { minus, xsOf, ysOf, zsOf } from "../../compute/kernels/vector";

/** From `loadSides`: x, y and z of the steps from each triangle's first corner to its second, and then to its third. */
export const sides = reserve<v128>(6);

function storeTransposed(rows: Vectors, a: v128, b: v128, c: v128, d: v128): void {
  rows[0] = xsOf(a, b, c, d);
  rows[1] = ysOf(a, b, c, d);
  rows[2] = zsOf(a, b, c, d);
}

function stepTo(triples: Floats, corners: Integers, corner: i32): v128 {
  return minus(triples.lanes(3 * corners[corner]), triples.lanes(3 * corners[0]));
}

/** Takes positions or normals. Lanes from `count` on repeat the last triangle. */
export function loadSides(triples: Floats, corners: Integers, count: i32): void {
  const b = corners.from(3 * min(1, count - 1));
  const c = corners.from(3 * min(2, count - 1));
  const d = corners.from(3 * min(3, count - 1));
  inline.always(
    storeTransposed(
      sides,
      stepTo(triples, corners, 1),
      stepTo(triples, b, 1),
      stepTo(triples, c, 1),
      stepTo(triples, d, 1),
    ),
  );
  inline.always(
    storeTransposed(
      sides.from(3),
      stepTo(triples, corners, 2),
      stepTo(triples, b, 2),
      stepTo(triples, c, 2),
      stepTo(triples, d, 2),
    ),
  );
}
