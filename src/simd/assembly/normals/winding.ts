// The generalised winding number (Barill et al. 2018) from a few thousand dipoles: 1 inside a closed surface, 0 outside,
// and in between across a hole. Each dipole is blurred over its own area, which keeps the sum smooth.

import { areaOf, Graph } from "../cloud/neighborhoods";
import { Floats, Vectors } from "../memory";
import { LEAF } from "../spatial/tree";
import {
  dotLanes,
  minus,
  plus,
  plusProduct,
  scaled,
  splat,
  splatX,
  splatY,
  splatZ,
  sumEach,
  times,
  xOf,
  yOf,
  zOf,
} from "../vector";

/** Floats for each four dipoles: x, y, z, squared blur and the moment's x, y, z, a register each. */
const GROUP = 28;

/** Dipole d sums the tree's node d at a depth, and with `normals` its share of them. */
export function sumDipoles(start: i32, end: i32, graph: Graph, normals: Vectors, depth: i32, dipoles: Floats): void {
  for (let dipole = start; dipole < end; dipole++) {
    let first = 0;
    let last = graph.tree.count;
    for (let bit = depth - 1; bit >= 0; bit--) {
      const leaves = (last - first + LEAF - 1) / LEAF;
      const middle = leaves > 1 ? first + (leaves >> 1) * LEAF : (first + last) >> 1;
      if ((dipole >> bit) & 1) first = middle;
      else last = middle;
    }
    let total: f32 = 1e-30;
    let centre = splat(0);
    let moment = centre;
    for (let point = first; point < last; point++) {
      const area = areaOf(graph.reaches[point]);
      total += area;
      centre = plus(centre, scaled(graph.tree.points[point], area));
      moment = plus(moment, scaled(normals[point], area / (4 * Mathf.PI)));
    }
    const slot = dipoles.from(GROUP * (dipole >> 2) + (dipole & 3));
    slot[0] = xOf(centre) / total;
    slot[4] = yOf(centre) / total;
    slot[8] = zOf(centre) / total;
    slot[12] = 0.25 * total + 1e-12;
    slot[16] = xOf(moment);
    slot[20] = yOf(moment);
    slot[24] = zOf(moment);
  }
}

/** The gradient, with the winding number in the spare lane. `count` is a multiple of four. */
export function winding(dipoles: Floats, count: i32, point: v128): v128 {
  let value = splat(0);
  let slopeX = value;
  let slopeY = value;
  let slopeZ = value;
  for (let group = 0; group < count >> 2; group++) {
    const four = dipoles.from(GROUP * group);
    const x = minus(four.lanes(0), splatX(point));
    const y = minus(four.lanes(4), splatY(point));
    const z = minus(four.lanes(8), splatZ(point));
    const inverseSquare = f32x4.div(splat(1), plus(dotLanes(x, y, z, x, y, z), four.lanes(12)));
    const inverseCube = times(inverseSquare, f32x4.sqrt(inverseSquare));
    const term = times(dotLanes(x, y, z, four.lanes(16), four.lanes(20), four.lanes(24)), inverseCube);
    const radial = times(scaled(term, 3), inverseSquare);
    value = plus(value, term);
    slopeX = minus(plusProduct(slopeX, radial, x), times(four.lanes(16), inverseCube));
    slopeY = minus(plusProduct(slopeY, radial, y), times(four.lanes(20), inverseCube));
    slopeZ = minus(plusProduct(slopeZ, radial, z), times(four.lanes(24), inverseCube));
  }
  return sumEach(slopeX, slopeY, slopeZ, value);
}

/** Replaces each place by the gradient and the winding number there. */
export function sampleWinding(start: i32, end: i32, dipoles: Floats, count: i32, places: Vectors): void {
  for (let index = start; index < end; index++) places[index] = winding(dipoles, count, places[index]);
}
