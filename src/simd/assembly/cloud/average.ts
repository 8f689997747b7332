import { Vectors } from "../memory";
import { beginSearch, found, foundDistances, gather } from "../spatial/search";
import { Tree } from "../spatial/tree";
import { greater, plus, scaled, spareOf, withSpare } from "../vector";

/** Averages each of `source`, which `tree.order` indexes, over its nearest in the tree. A spare lane of 0 exempts it. */
export function averageNeighbors(start: i32, end: i32, tree: Tree, size: i32, source: Vectors, target: Vectors): void {
  beginSearch(tree);
  for (let index = start; index < end; index++) {
    const own = source[tree.order[index]];
    let sum = withSpare(own, 1);
    const count = spareOf(own) > 0 ? gather(tree.points[index], size, size + size / 8) : 0;
    let limit: f32 = 1e-30;
    for (let other = 0; other < count; other++) limit = greater(limit, foundDistances[other]);
    for (let other = 0; other < count; other++) {
      const room: f32 = 1 - foundDistances[other] / limit;
      sum = plus(sum, scaled(withSpare(source[tree.order[found[other]]], 1), room * room));
    }
    target[tree.order[index]] = withSpare(scaled(sum, 1 / spareOf(sum)), 0);
  }
}
