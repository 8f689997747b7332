/** Whether points (four floats each) lie on one line, to within single precision and a little more. */
export function isCollinear(points: Float32Array): boolean {
  const last = points.length - 4;
  // In a kd-tree's order the first and the last point lie far apart.
  const [x, y, z] = [0, 1, 2].map((axis) => points[last + axis] - points[axis]);
  const limit = 1e-9 * (x * x + y * y + z * z) ** 2;
  for (let at = 4; at < last; at += 4) {
    const u = points[at] - points[0];
    const v = points[at + 1] - points[1];
    const w = points[at + 2] - points[2];
    const aside = (v * z - w * y) ** 2 + (w * x - u * z) ** 2 + (u * y - v * x) ** 2;
    if (aside > Math.min(limit, 1e-8 * (x * x + y * y + z * z))) return false;
  }
  return true;
}
