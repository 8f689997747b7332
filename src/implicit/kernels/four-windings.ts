// The winding number at four places that lie close together, and so can share one walk of the tree.

import { Vectors } from "../../compute/kernels/memory";
import {
  dotLanes,
  minus,
  plus,
  scaled,
  splat,
  splatSpare,
  splatX,
  splatY,
  splatZ,
  times,
  xsOf,
  ysOf,
  zsOf,
} from "../../compute/kernels/vector";
import { OPENING, Winding } from "../../normals/kernels/winding";
import { areaOf } from "../../spatial/kernels/neighborhoods";
import { boxIndex, LEAF } from "../../spatial/kernels/tree";

/** Times 4π, from the steps to the dipole and their squared lengths. */
function dipoleValues(x: v128, y: v128, z: v128, squared: v128, moment: v128): v128 {
  const inverse = f32x4.div(splat(1), plus(squared, splat(1e-18)));
  return times(times(dotLanes(x, y, z, splatX(moment), splatY(moment), splatZ(moment)), inverse), f32x4.sqrt(inverse));
}

function sumNode(winding: Winding, first: i32, last: i32, xs: v128, ys: v128, zs: v128): v128 {
  const dipole = winding.dipoles.from(boxIndex(first, last));
  let x = minus(splatX(dipole[0]), xs);
  let y = minus(splatY(dipole[0]), ys);
  let z = minus(splatZ(dipole[0]), zs);
  const squared = dotLanes(x, y, z, x, y, z);
  if (i32x4.all_true(f32x4.gt(squared, scaled(splatSpare(dipole[0]), OPENING))))
    return dipoleValues(x, y, z, squared, dipole[1]);
  if (last - first > 1) {
    const middle = (first + last) >> 1;
    return plus(sumNode(winding, first, middle, xs, ys, zs), sumNode(winding, middle, last, xs, ys, zs));
  }
  const graph = winding.graph;
  let sum = splat(0);
  for (let point = first * LEAF, end = min(point + LEAF, graph.tree.count); point < end; point++) {
    const place = graph.tree.points[point];
    x = minus(splatX(place), xs);
    y = minus(splatY(place), ys);
    z = minus(splatZ(place), zs);
    const moment = scaled(graph.normals[point], areaOf(graph.reaches[point]));
    sum = plus(sum, dipoleValues(x, y, z, dotLanes(x, y, z, x, y, z), moment));
  }
  return sum;
}

export function windingsAt(winding: Winding, four: Vectors): v128 {
  const xs = xsOf(four[0], four[1], four[2], four[3]);
  const ys = ysOf(four[0], four[1], four[2], four[3]);
  const zs = zsOf(four[0], four[1], four[2], four[3]);
  return scaled(sumNode(winding, 0, winding.graph.tree.leaves, xs, ys, zs), 0.25 / Mathf.PI);
}
