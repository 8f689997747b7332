export type Vector3 = [x: number, y: number, z: number];

export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const minus = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scaled = (a: Vector3, factor: number): Vector3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const lengthOf = (a: Vector3): number => Math.sqrt(dot(a, a));

/** a + factor · b. */
export function plus(a: Vector3, b: Vector3, factor = 1): Vector3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Zero stays zero. */
export function unit(a: Vector3): Vector3 {
  return scaled(a, 1 / (lengthOf(a) || 1));
}

export function meanOf(vectors: readonly Vector3[]): Vector3 {
  return vectors.reduce((sum, vector) => plus(sum, vector, 1 / vectors.length), [0, 0, 0]);
}

/** One item of an array that has four numbers for each. */
export function vectorAt(lanes: Float32Array, index: number): Vector3 {
  return [lanes[4 * index], lanes[4 * index + 1], lanes[4 * index + 2]];
}
