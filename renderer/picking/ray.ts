import { Ray, Vector3 } from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Vector3 as Triple } from "../../src/vector.ts";
import type { HiddenSide } from "../view/room.ts";
import { type Clipping, isClipped } from "./visibility.ts";

/** A line of sight over the drawn positions. */
export interface Aim extends Clipping {
  eye: Triple;
  direction: Triple;
  /** Where the mesh's origin is drawn. */
  offset: Triple;
  hiddenSide: HiddenSide;
}

/** The first place where the line meets what is shown of the mesh. One click does not repay building a tree. */
export function firstHit({ positions, triangles }: Pick<Mesh, "positions" | "triangles">, aim: Aim): Triple | null {
  const offset = new Vector3(...aim.offset);
  const ray = new Ray(new Vector3(...aim.eye).sub(offset), new Vector3(...aim.direction).normalize());
  const [a, b, c, hit] = [new Vector3(), new Vector3(), new Vector3(), new Vector3()];
  const [second, third] = aim.hiddenSide === "front" ? [c, b] : [b, c];
  let nearest = Number.POSITIVE_INFINITY;
  let found: Triple | null = null;
  for (let corner = 0; corner < triangles.length; corner += 3) {
    a.fromArray(positions, 3 * triangles[corner]);
    b.fromArray(positions, 3 * triangles[corner + 1]);
    c.fromArray(positions, 3 * triangles[corner + 2]);
    if (!ray.intersectTriangle(a, second, third, aim.hiddenSide !== null, hit)) continue;
    const distance = hit.distanceTo(ray.origin);
    hit.add(offset);
    if (distance >= nearest || isClipped(aim, hit.x, hit.y, hit.z)) continue;
    nearest = distance;
    found = hit.toArray();
  }
  return found;
}
