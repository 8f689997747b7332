/** A polynomial term that the others explain to within this is left out, as on collinear or coplanar sites. */
const RANK_TOLERANCE = 1e-6;

/**
 * Chooses rows that determine a polynomial, by Gauss-Jordan elimination on the columns of P, each pivoting on its
 * largest entry. Returns how many. Column k of `lagrange` gets anchor k's Lagrange polynomial at every row, and then
 * its coefficients.
 */
export function chooseAnchors(
  polynomial: Float64Array,
  rows: number,
  terms: number,
  lagrange: Float64Array[],
  anchors: Int32Array,
): number {
  const length = rows + terms;
  let rank = 0;
  for (let term = 0; term < terms; term++) {
    const column = lagrange[rank];
    for (let row = 0; row < rows; row++) column[row] = polynomial[row * terms + term];
    for (let other = 0; other < terms; other++) column[rows + other] = other === term ? 1 : 0;
    for (let k = 0; k < rank; k++) subtract(column, lagrange[k], column[anchors[k]], length);
    let anchor = 0;
    for (let row = 1; row < rows; row++) if (Math.abs(column[row]) > Math.abs(column[anchor])) anchor = row;
    const pivot = column[anchor];
    if (Math.abs(pivot) < RANK_TOLERANCE) continue;
    for (let row = 0; row < length; row++) column[row] /= pivot;
    for (let k = 0; k < rank; k++) subtract(lagrange[k], column, lagrange[k][anchor], length);
    anchors[rank++] = anchor;
  }
  return rank;
}

export function subtract(target: Float64Array, source: Float64Array, factor: number, length: number): void {
  for (let at = 0; at < length; at++) target[at] -= factor * source[at];
}
