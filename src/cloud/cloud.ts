import type { Vector3 } from "../vector.ts";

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
}

export function pointCount(cloud: Cloud): number {
  return cloud.positions.length / 3;
}
