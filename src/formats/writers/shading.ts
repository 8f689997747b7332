import type { Allocate } from "../../buffers.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { creasedShading, type Shading } from "../../mesh/split-creases.ts";

/** A texture has vertices of its own, which are split at its seams. */
export function shadingOf(mesh: Mesh, allocate?: Allocate): Shading {
  if (!mesh.texture) return creasedShading(mesh, allocate);
  const { vertices, normals, triangles } = mesh.texture;
  return {
    count: vertices.length,
    pick: (values, start, end) =>
      new (values.constructor as new (length: number) => typeof values)(3 * (end - start)).map(
        (_, at) => values[3 * vertices[start + Math.floor(at / 3)] + (at % 3)],
      ) as typeof values,
    normals: (start, end) => normals.slice(3 * start, 3 * end),
    triangles: (start, end) => triangles.slice(3 * start, 3 * end),
  };
}
