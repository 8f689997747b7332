// Carries what the points know over to the vertices.

import { Bytes } from "../../compute/kernels/memory";
import { plus, scaled, splat, splatSpare, xOf, yOf, zOf } from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { beginSearch, nearest, neighborDistances, neighbors } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";

/** Colours each vertex from its nearest points, by inverse squared distance. `colors` is in the cloud's order. */
export function paintVertices(start: i32, end: i32, mesh: Mesh, tree: Tree, colors: Bytes, painted: Bytes): void {
  beginSearch(tree);
  for (let vertex = start; vertex < end; vertex++) {
    const count = nearest(vertexOf(mesh, vertex), 4);
    const scale = neighborDistances[count - 1] + 1e-30;
    let sum = splat(0);
    for (let rank = 0; rank < count; rank++) {
      const color = colors.from(3 * tree.order[neighbors[rank]]);
      sum = plus(sum, scaled(f32x4(color[0], color[1], color[2], 1), 1 / (neighborDistances[rank] / scale + 0.02)));
    }
    const mean = plus(f32x4.div(sum, splatSpare(sum)), splat(0.5));
    painted[3 * vertex] = u8(xOf(mean));
    painted[3 * vertex + 1] = u8(yOf(mean));
    painted[3 * vertex + 2] = u8(zOf(mean));
  }
}
