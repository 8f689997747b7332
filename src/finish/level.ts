import { boundsOf } from "../cloud/bounds.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { unitNormal } from "../mesh/triangle-normal.ts";

/** Shares of the mesh's size by which rounding, and simplifying, may have moved a vertex of the base. */
const [ROUNDING, UNEVENNESS] = [2e-6, 2e-3];
/** The cosine of the most that a triangle of the base may lean: 2 degrees. */
const LEVEL = 0.9994;

/**
 * The positions of a mesh that stands on a flat base, with that base at z = 0 to the last bit. A slicer takes the first
 * layer from the lowest vertex, so one that dips would lift all the rest off the bed.
 */
export function levelled({ positions, triangles }: Mesh): Float32Array {
  const { min, max } = boundsOf(positions);
  const size = Math.max(...min.map(Math.abs), ...max.map(Math.abs));
  const isLow = (corner: number): boolean => positions[3 * triangles[corner] + 2] < min[2] + UNEVENNESS * size;
  const normal = new Float64Array(3);
  const sole: number[] = [];
  let [largest, floor] = [0, min[2]];
  for (let at = 0; at < triangles.length; at += 3) {
    if (!(isLow(at) && isLow(at + 1) && isLow(at + 2))) continue;
    const area = unitNormal(positions, triangles[at], triangles[at + 1], triangles[at + 2], normal);
    if (normal[2] > -LEVEL) continue;
    sole.push(...triangles.subarray(at, at + 3));
    if (area > largest) [largest, floor] = [area, positions[3 * triangles[at] + 2]];
  }
  const moved = positions.slice();
  for (let at = 2; at < moved.length; at += 3) moved[at] = moved[at] - floor < ROUNDING * size ? 0 : moved[at] - floor;
  for (const vertex of sole) moved[3 * vertex + 2] = 0;
  return moved;
}
