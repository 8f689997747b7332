// Cholesky's factorisation in place. A matrix is `size` rows of `size` numbers; only its lower triangle is used.

/** Replaces A by L, where A = LLᵀ. Gives up, and returns false, at a pivot that is not above `smallest`. */
export function factorCholesky(matrix: Float64Array, size: number, smallest: number): boolean {
  for (let column = 0; column < size; column++) {
    const top = column * size;
    let pivot = matrix[top + column];
    for (let k = 0; k < column; k++) pivot -= matrix[top + k] * matrix[top + k];
    if (!(pivot > smallest)) return false;
    matrix[top + column] = Math.sqrt(pivot);
    const inverse = 1 / matrix[top + column];

    // Four rows at a time share each load of the pivot's row, and their sums do not wait for each other.
    let row = column + 1;
    for (; row + 3 < size; row += 4) {
      const a = row * size;
      const b = a + size;
      const c = b + size;
      const d = c + size;
      let sumA = matrix[a + column];
      let sumB = matrix[b + column];
      let sumC = matrix[c + column];
      let sumD = matrix[d + column];
      for (let k = 0; k < column; k++) {
        const factor = matrix[top + k];
        sumA -= matrix[a + k] * factor;
        sumB -= matrix[b + k] * factor;
        sumC -= matrix[c + k] * factor;
        sumD -= matrix[d + k] * factor;
      }
      matrix[a + column] = sumA * inverse;
      matrix[b + column] = sumB * inverse;
      matrix[c + column] = sumC * inverse;
      matrix[d + column] = sumD * inverse;
    }
    for (; row < size; row++) {
      const a = row * size;
      let sum = matrix[a + column];
      for (let k = 0; k < column; k++) sum -= matrix[a + k] * matrix[top + k];
      matrix[a + column] = sum * inverse;
    }
  }
  return true;
}

/** Replaces b by L⁻¹b. The entries of b before `first` must be zero. */
export function solveLower(factor: Float64Array, size: number, vector: Float64Array, first = 0): void {
  for (let row = first; row < size; row++) {
    const top = row * size;
    let sum = vector[row];
    for (let k = first; k < row; k++) sum -= factor[top + k] * vector[k];
    vector[row] = sum / factor[top + row];
  }
}

/** Replaces b by A⁻¹b. */
export function solveCholesky(factor: Float64Array, size: number, vector: Float64Array): void {
  solveLower(factor, size, vector);
  for (let row = size - 1; row >= 0; row--) {
    const top = row * size;
    const value = vector[row] / factor[top + row];
    vector[row] = value;
    for (let k = 0; k < row; k++) vector[k] -= factor[top + k] * value;
  }
}

export function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += a[k] * b[k];
  return sum;
}
