import type { Mesh } from "../../mesh/mesh.ts";
import { splitCreases } from "../../mesh/split-creases.ts";
import type { Texture } from "../../mesh/texture.ts";
import type { Unwrapped } from "./unwrap.ts";

export type Layout = Omit<Texture, "size" | "colorMap" | "normalMap">;

/**
 * Gives each unwrapped vertex the frame that the normal map is relative to. Frames part at a crease only if that is a
 * seam too: within a chart, a viewer would blend pixels that are meant for different frames, and draw a dotted line.
 */
export function frameVertices(mesh: Mesh, unwrapped: Unwrapped): Layout {
  const shaded = splitCreases(mesh).mesh;
  const normals = new Float32Array(3 * unwrapped.vertices.length);
  for (const [corner, vertex] of unwrapped.triangles.entries()) {
    for (let axis = 0; axis < 3; axis++)
      normals[3 * vertex + axis] += shaded.normals[3 * shaded.triangles[corner] + axis];
  }
  for (let at = 0; at < normals.length; at += 3) {
    const sum = [...normals.subarray(at, at + 3)];
    const length = Math.hypot(...sum);
    normals.set(length > 0 ? sum.map((value) => value / length) : [0, 0, 1], at);
  }
  const layout = { ...unwrapped, normals };
  return { ...layout, tangents: tangentsOf(mesh.positions, layout) };
}

/** The mean direction of growing u round each vertex, at right angles to its normal. */
function tangentsOf(positions: Float32Array, layout: Omit<Layout, "tangents">): Float32Array {
  const { vertices, triangles, uvs, normals } = layout;
  const sums = new Float64Array(4 * vertices.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.subarray(at, at + 3);
    const [downB, downC] = [b, c].map((vertex) => uvs[2 * vertex + 1] - uvs[2 * a + 1]);
    const area = (uvs[2 * b] - uvs[2 * a]) * downC - (uvs[2 * c] - uvs[2 * a]) * downB;
    for (const vertex of [a, b, c]) {
      for (let axis = 0; axis < 3; axis++) {
        const start = positions[3 * vertices[a] + axis];
        const across =
          (positions[3 * vertices[b] + axis] - start) * downC - (positions[3 * vertices[c] + axis] - start) * downB;
        sums[4 * vertex + axis] += Math.sign(area) * across;
      }
      sums[4 * vertex + 3] += area;
    }
  }
  const tangents = new Float32Array(sums.length);
  for (let vertex = 0; vertex < vertices.length; vertex++) {
    const normal = normals.subarray(3 * vertex, 3 * vertex + 3);
    const fallback = Math.abs(normal[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0];
    const tangent = squaredOff([...sums.subarray(4 * vertex, 4 * vertex + 3)], normal) ?? squaredOff(fallback, normal);
    // v runs down the image, so a chart that is not mirrored has a negative area.
    tangents.set([...(tangent ?? fallback), sums[4 * vertex + 3] > 0 ? -1 : 1], 4 * vertex);
  }
  return tangents;
}

function squaredOff(vector: number[], normal: Float32Array): number[] | null {
  const along = vector[0] * normal[0] + vector[1] * normal[1] + vector[2] * normal[2];
  const rest = vector.map((value, axis) => value - along * normal[axis]);
  const length = Math.hypot(...rest);
  return length > 1e-3 * Math.abs(along) ? rest.map((value) => value / length) : null;
}
