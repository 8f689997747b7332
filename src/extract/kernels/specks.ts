// Finds the parts of a mesh that too few points stand behind.

import { Floats, Integers } from "../../compute/kernels/memory";
import { cross, magnitude, minus } from "../../compute/kernels/vector";
import { dropUnused, Fans } from "../../mesh/kernels/fans";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { areaOf } from "../../spatial/kernels/neighborhoods";
import { Tree } from "../../spatial/kernels/tree";

/** Writes for each part about how many points' worth of its area lies at `offset` from points, up to `enough`. `worths` must be zeroed. */
export function weighParts(
  mesh: Mesh,
  parts: Integers,
  points: Tree,
  reaches: Floats,
  offset: f32,
  enough: f32,
  worths: Floats,
): void {
  beginClosest();
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) {
    const corners = mesh.triangles.from(3 * triangle);
    const part = parts[corners[0]];
    if (worths[part] >= enough) continue;
    const first = vertexOf(mesh, corners[0]);
    const area =
      magnitude(cross(minus(vertexOf(mesh, corners[1]), first), minus(vertexOf(mesh, corners[2]), first))) / 2;
    const nearest = closest(points, first);
    const reach = reaches[nearest];
    const astray = sqrt<f32>(closestDistance) - abs<f32>(offset);
    if (astray * astray < 0.3 * reach * reach) worths[part] += area / areaOf(reach);
  }
}

/** Takes out of the mesh the parts that are not worth enough. The fans' heads are the vertices' parts, and it has no links. */
export function dropSpecks(fans: Fans, worths: Floats, enough: f32): void {
  const parts = fans.heads;
  const triangles = fans.mesh.triangles;
  for (let vertex = 0, end = fans.mesh.vertexCount; vertex < end; vertex++)
    if (worths[parts[vertex]] < enough) parts[vertex] = -1;
  for (let corner = 0, end = 3 * fans.mesh.triangleCount; corner < end; corner += 3)
    if (parts[triangles[corner]] < 0) triangles[corner] = -1;
  dropUnused(fans, changetype<Integers>(0));
}
