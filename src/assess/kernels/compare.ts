import { Floats } from "../../compute/kernels/memory";
import { clamped, dot, minus } from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { beginSearch, nearest, neighborDistances, neighbors } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";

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
