import type { Vector3 } from "../vector.ts";
import type { CoordinateSystem } from "./system.ts";

/** A run of consecutive points that one scanner recorded from one place. */
export interface Scan {
  start: number;
  count: number;
  position: Vector3;
}

/** Points in the file's own coordinates and units, with whatever was recorded about them. */
export interface Cloud {
  /** x, y, z for each point. */
  positions: Float64Array;
  /** x, y, z for each point, of any length. A zero or NaN normal counts as unknown. */
  normals?: Float32Array;
  /** Red, green and blue (sRGB) for each point. */
  colors?: Uint8Array;
  /** The LAS class of each point; 2 is ground. */
  classes?: Uint8Array;
  scans?: Scan[];
  /** If the points are a mesh's vertices: three of them for each triangle. A point need not be in any triangle. */
  faces?: Uint32Array;
  /** The sum of each point's `FLAGS`. */
  flags?: Uint8Array;
  system?: CoordinateSystem;
}

export const FLAGS = {
  /** The file says to leave the point out of any processing. */
  withheld: 1,
  /** It comes from a file that was never classified, and has been merged with some that were. */
  unsorted: 2,
} as const;

export function pointCount(cloud: Cloud): number {
  return cloud.positions.length / 3;
}
