import { unitNormal } from "./triangle-normal.ts";

/** For each vertex, the unit mean of its triangles' normals, each weighted by its angle there. */
export function angleWeightedNormals(positions: Float32Array, triangles: Uint32Array): Float32Array {
  const normals = new Float32Array(positions.length);
  const face = new Float64Array(3);
  for (let first = 0; first < triangles.length; first += 3) {
    const area = unitNormal(positions, triangles[first], triangles[first + 1], triangles[first + 2], face);
    for (let turn = 0; turn < 3; turn++) {
      const own = 3 * triangles[first + turn];
      const next = 3 * triangles[first + ((turn + 1) % 3)];
      const last = 3 * triangles[first + ((turn + 2) % 3)];
      let product = 0;
      for (let axis = 0; axis < 3; axis++) {
        product += (positions[next + axis] - positions[own + axis]) * (positions[last + axis] - positions[own + axis]);
      }
      const angle = Math.atan2(2 * area, product);
      for (let axis = 0; axis < 3; axis++) normals[own + axis] += angle * face[axis];
    }
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    if (length === 0) normals[at + 2] = 1;
    else for (let axis = 0; axis < 3; axis++) normals[at + axis] /= length;
  }
  return normals;
}
