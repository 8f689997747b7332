import type { Mesh } from "../mesh/mesh.ts";
import { unitNormal } from "../mesh/triangle-normal.ts";

export function areaOf({ positions, triangles }: Mesh): number {
  const normal = new Float64Array(3);
  let area = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    area += unitNormal(positions, triangles[at], triangles[at + 1], triangles[at + 2], normal);
  }
  return area;
}
