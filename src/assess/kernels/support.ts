// How much of a mesh no point stands behind.

import { Floats, Vectors } from "../../compute/kernels/memory";
import { cross, lesser, magnitude, minus, plus, scaled, withSpare } from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { Graph, LINKS } from "../../spatial/kernels/neighborhoods";

/** Writes places spread evenly over the mesh's area. `area` is the whole. */
export function scatterOverMesh(mesh: Mesh, area: f64, count: i32, places: Vectors): i32 {
  const step = area / f64(count);
  let ahead = step / 2;
  let written = 0;
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) {
    const corner = vertexOf(mesh, mesh.triangles[3 * triangle]);
    const first = minus(vertexOf(mesh, mesh.triangles[3 * triangle + 1]), corner);
    const second = minus(vertexOf(mesh, mesh.triangles[3 * triangle + 2]), corner);
    for (ahead -= magnitude(cross(first, second)) / 2; ahead < 0 && written < count; ahead += step) {
      // The plastic number's sequence fills a square evenly, and its far half is folded onto the triangle.
      const u = f32((f64(written) * 0.7548776662466927 + 0.3) % 1);
      const v = f32((f64(written) * 0.5698402909980532 + 0.3) % 1);
      const isFar = u + v > 1;
      places[written] = plus(corner, plus(scaled(first, isFar ? 1 - u : u), scaled(second, isFar ? 1 - v : v)));
      written++;
    }
  }
  return written;
}

/**
 * Puts in each place's spare lane its distance from the nearest point, and in `reached` the reach there. That is the
 * least among the point's nearest neighbours, so that one lone point does not stand behind a whole hole.
 */
export function measureGaps(start: i32, end: i32, graph: Graph, places: Vectors, reached: Floats): void {
  beginClosest();
  for (let index = start; index < end; index++) {
    const nearest = closest(graph.tree, places[index]);
    let reach = graph.reaches[nearest];
    for (let link = 0; link < 3; link++)
      reach = lesser(reach, 1.3 * graph.reaches[graph.links[nearest * LINKS + link]]);
    reached[index] = reach;
    places[index] = withSpare(places[index], sqrt<f32>(closestDistance));
  }
}
