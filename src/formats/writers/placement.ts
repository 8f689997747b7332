import { boundsOf } from "../../cloud/bounds.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Vector3 } from "../../vector.ts";
import type { TextBuffer } from "./text-buffer.ts";

/** How a mesh's coordinates can be stored without loss. */
export interface Placement {
  /** Whether single precision would coarsen the mesh, because it lies far from the origin for its size. */
  isFar: boolean;
  /** A round point near a far mesh, to be taken off its coordinates; zero for any other. */
  shift: Vector3;
  /** Decimal places that keep all the precision that the mesh has. */
  decimals: number;
}

/** At this many times its size from the origin, a float still resolves a millionth of the mesh. */
const FAR = 8;

export const NORMAL_DECIMALS = 6;

export function placementOf({ origin, positions }: Mesh): Placement {
  // A sample's box is never larger than the true one, so it errs toward more precision.
  const { min, max } = boundsOf(positions, Math.ceil(positions.length / 30_000));
  const size = Math.max(...max.map((top, axis) => top - min[axis])) || 1;
  const centre = origin.map((start, axis) => start + (min[axis] + max[axis]) / 2);
  const isFar = Math.max(...centre.map(Math.abs)) > FAR * size || size < 1e-30 || size > 1e30;
  const magnitude = Math.floor(Math.log10(size));
  const shift = centre.map((value) => (isFar ? Math.round(value / 10 ** magnitude) : 0));
  const rounded = shift.map((steps) => (magnitude < 0 ? steps / 10 ** -magnitude : steps * 10 ** magnitude) + 0);
  return { isFar, shift: rounded as Vector3, decimals: Math.max(0, 9 - magnitude) };
}

/** The mesh's origin once `shift` is taken off. */
export function shiftedOrigin({ origin }: Mesh, { shift }: Placement): Vector3 {
  return [origin[0] - shift[0], origin[1] - shift[1], origin[2] - shift[2]];
}

/** Writes a vertex's true coordinates, parted by spaces. */
export function writePosition(out: TextBuffer, { origin, positions }: Mesh, vertex: number, decimals: number): void {
  out.fixed(origin[0] + positions[3 * vertex], decimals).text(" ");
  out.fixed(origin[1] + positions[3 * vertex + 1], decimals).text(" ");
  out.fixed(origin[2] + positions[3 * vertex + 2], decimals);
}

/** Writes a line such as "3 0 1 2", as PLY and OFF have it. */
export function writeFace(out: TextBuffer, triangles: Uint32Array, triangle: number): void {
  out.text("3");
  for (let corner = 0; corner < 3; corner++) out.text(" ").integer(triangles[3 * triangle + corner]);
  out.text("\n");
}
