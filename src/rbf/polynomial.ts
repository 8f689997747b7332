// Polynomials up to degree 2 in one to three dimensions. The terms run 1, the coordinates, then their
// products in the order xx, xy, yy, xz, yz, zz, so that each dimension's list extends the one before.

export const MAX_TERMS = 10;

/** A degree of -1 stands for no polynomial at all. */
export function termCount(dimension: number, degree: number): number {
  if (degree < 1) return degree + 1;
  return degree === 1 ? dimension + 1 : ((dimension + 1) * (dimension + 2)) / 2;
}

export function writeTerms(
  dimension: number,
  degree: number,
  x: number,
  y: number,
  z: number,
  terms: Float64Array,
  start: number,
): void {
  let at = start;
  if (degree < 0) return;
  terms[at++] = 1;
  if (degree < 1) return;
  terms[at++] = x;
  if (dimension > 1) terms[at++] = y;
  if (dimension > 2) terms[at++] = z;
  if (degree < 2) return;
  terms[at++] = x * x;
  if (dimension < 2) return;
  terms[at++] = x * y;
  terms[at++] = y * y;
  if (dimension < 3) return;
  terms[at++] = x * z;
  terms[at++] = y * z;
  terms[at] = z * z;
}

/** The value of the polynomial whose coefficients begin at `start`. Its gradient is written to `gradient`. */
export function evaluatePolynomial(
  dimension: number,
  degree: number,
  coefficients: Float64Array,
  start: number,
  x: number,
  y: number,
  z: number,
  gradient: Float64Array,
): number {
  let value = degree < 0 ? 0 : coefficients[start];
  let slopeX = degree < 1 ? 0 : coefficients[start + 1];
  let slopeY = degree < 1 || dimension < 2 ? 0 : coefficients[start + 2];
  let slopeZ = degree < 1 || dimension < 3 ? 0 : coefficients[start + 3];
  value += slopeX * x + slopeY * y + slopeZ * z;
  if (degree > 1) {
    const at = start + 1 + dimension;
    const xx = coefficients[at];
    const xy = dimension < 2 ? 0 : coefficients[at + 1];
    const yy = dimension < 2 ? 0 : coefficients[at + 2];
    const xz = dimension < 3 ? 0 : coefficients[at + 3];
    const yz = dimension < 3 ? 0 : coefficients[at + 4];
    const zz = dimension < 3 ? 0 : coefficients[at + 5];
    value += (xx * x + xy * y + xz * z) * x + (yy * y + yz * z) * y + zz * z * z;
    slopeX += 2 * xx * x + xy * y + xz * z;
    slopeY += xy * x + 2 * yy * y + yz * z;
    slopeZ += xz * x + yz * y + 2 * zz * z;
  }
  gradient[0] = slopeX;
  gradient[1] = slopeY;
  gradient[2] = slopeZ;
  return value;
}
