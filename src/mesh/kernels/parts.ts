import { Integers } from "../../compute/kernels/memory";
import { join } from "../../compute/kernels/sets";
import { Mesh } from "./mesh";

export function joinTriangles(start: i32, end: i32, mesh: Mesh, sets: Integers): void {
  for (let triangle = start; triangle < end; triangle++) {
    const corners = mesh.triangles.from(3 * triangle);
    join(sets, corners[0], corners[1]);
    join(sets, corners[0], corners[2]);
  }
}
