/** Writes the unit normal of the triangle a, b, c, or zeros if it has none, and returns its area. */
export function unitNormal(positions: Float32Array, a: number, b: number, c: number, normal: Float64Array): number {
  const ux = positions[3 * b] - positions[3 * a];
  const uy = positions[3 * b + 1] - positions[3 * a + 1];
  const uz = positions[3 * b + 2] - positions[3 * a + 2];
  const vx = positions[3 * c] - positions[3 * a];
  const vy = positions[3 * c + 1] - positions[3 * a + 1];
  const vz = positions[3 * c + 2] - positions[3 * a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const length = Math.sqrt(x * x + y * y + z * z);
  const inverse = length > 0 ? 1 / length : 0;
  normal[0] = x * inverse;
  normal[1] = y * inverse;
  normal[2] = z * inverse;
  return length / 2;
}
