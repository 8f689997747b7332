import type { Vector3 } from "../vector.ts";

export interface Bounds {
  min: Vector3;
  max: Vector3;
}

/** The box around x, y, z triples, or around every `step`th of them. */
export function boundsOf(positions: Float64Array | Float32Array, step = 1): Bounds {
  const bounds: Bounds = { min: [0, 0, 0], max: [0, 0, 0] };
  for (let axis = 0; axis < 3 && positions.length > 0; axis++) {
    let min = Number.POSITIVE_INFINITY;
    let max = Number.NEGATIVE_INFINITY;
    for (let index = axis; index < positions.length; index += 3 * step) {
      const value = positions[index];
      if (value < min) min = value;
      if (value > max) max = value;
    }
    bounds.min[axis] = min;
    bounds.max[axis] = max;
  }
  return bounds;
}
