// Finds the parts of a mesh that too few points stand behind.

import { areaOf } from "../cloud/neighborhoods";
import { Floats, Integers } from "../memory";
import { beginClosest, closest, closestDistance } from "../spatial/closest";
import { Tree } from "../spatial/tree";
import { cross, magnitude, minus } from "../vector";
import { vertexOf } from "./rim";
import { Mesh } from "./weld";

/** Writes for each part about how many points' worth of its area lies near points, up to `enough`. `worths` must be zeroed. */
export function weighParts(
  mesh: Mesh,
  parts: Integers,
  points: Tree,
  reaches: Floats,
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
    if (closestDistance < 0.3 * reach * reach) worths[part] += area / areaOf(reach);
  }
}

/** Gives each vertex a depth that `clipMesh` keeps if its part is worth enough. */
export function markSpecks(start: i32, end: i32, parts: Integers, worths: Floats, enough: f32, depths: Floats): void {
  for (let vertex = start; vertex < end; vertex++) depths[vertex] = worths[parts[vertex]] < enough ? 1 : -1;
}
