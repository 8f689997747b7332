// Carries what the points know over to the vertices.

import { Bytes, Floats } from "../memory";
import { beginSearch, nearest, neighborDistances, neighbors } from "../spatial/search";
import { Tree } from "../spatial/tree";
import { clamped, dot, minus, plus, scaled, splat, splatSpare, xOf, yOf, zOf } from "../vector";
import { vertexOf } from "./rim";
import { Mesh } from "./weld";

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

/** For each vertex: how far it stands out from the nearest points, and 1 among points falling to 0 away from them. */
export function compareVertices(
  start: i32,
  end: i32,
  mesh: Mesh,
  tree: Tree,
  deviations: Floats,
  supports: Floats,
): void {
  beginSearch(tree);
  for (let vertex = start; vertex < end; vertex++) {
    const place = vertexOf(mesh, vertex);
    nearest(place, 1);
    const closest = tree.points[neighbors[0]];
    const distance = sqrt<f32>(neighborDistances[0]);
    const reach = sqrt<f32>(neighborDistances[nearest(closest, 11) - 1]) + 1e-30;
    deviations[vertex] = dot(minus(place, closest), mesh.normals.lanes(3 * vertex));
    supports[vertex] = clamped(2 - distance / reach, 0, 1);
  }
}
