import type { Vector3 } from "../../src/vector.ts";
import type { Drawn } from "./extent.ts";

export type Axis = 0 | 1 | 2;

/** A rectangle across one axis, in drawn coordinates. */
export interface SectionPlane {
  axis: Axis;
  corner: Vector3;
  across: Vector3;
  along: Vector3;
}

/** The field at the centres of a square grid of cells on a plane, row by row. */
export interface Section {
  plane: SectionPlane;
  values: Float32Array;
}

/** The plane at `share` (-1 to 1) of the way from the scan's centre to its side. */
export function sectionPlane({ half, radius }: Drawn, axis: Axis, share: number): SectionPlane {
  const reach = half.map((length) => length + 0.1 * radius);
  const edge = (direction: number) => reach.map((length, at) => (at === direction % 3 ? 2 * length : 0)) as Vector3;
  const corner = reach.map((length, at) => (at === axis ? share * half[axis] : -length)) as Vector3;
  return { axis, corner, across: edge(axis + 1), along: edge(axis + 2) };
}

export function placeOn({ corner, across, along }: SectionPlane, u: number, v: number): Vector3 {
  return corner.map((start, axis) => start + u * across[axis] + v * along[axis]) as Vector3;
}
