import { Vectors } from "../../compute/kernels/memory";
import { dot, greater, minus, normalized, plus, scaled, splat, withSpare } from "../../compute/kernels/vector";
import { beginSearch, found, gather } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";

/** Evens oriented points out among those on their own side. Heights are taken along mean normals, so a ball does not shrink. */
export function evenSkin(start: i32, end: i32, tree: Tree, normals: Vectors, places: Vectors, sides: Vectors): void {
  beginSearch(tree);
  for (let point = start; point < end; point++) {
    const own = normals[point];
    const count = gather(tree.points[point], 20, 30);
    let total: f32 = 1e-6;
    let rise: f32 = 0;
    let side = splat(0);
    for (let index = 0; index < count; index++) {
      const other = normals[found[index]];
      const weight = greater(dot(own, other) - 0.3, 0);
      total += weight;
      rise += weight * dot(minus(tree.points[found[index]], tree.points[point]), normalized(plus(own, other)));
      side = plus(side, scaled(other, weight));
    }
    places[point] = withSpare(plus(tree.points[point], scaled(own, rise / total)), 0);
    sides[point] = normalized(plus(normalized(side), own));
  }
}
