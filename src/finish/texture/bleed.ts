/**
 * Fills an image's empty pixels, which are 0, with the colours near them. From afar a viewer draws a shrunken copy of
 * the image, in which black between the charts would show as seams.
 */
export function bleed(pixels: Int32Array, size: number): void {
  if (size === 1) return;
  const half = Math.ceil(size / 2);
  const shrunken = new Int32Array(half * half);
  for (let row = 0; row < half; row++) {
    const [upper, lower] = [2 * row * size, Math.min(2 * row + 1, size - 1) * size];
    for (let column = 0; column < half; column++) {
      const left = 2 * column;
      const right = Math.min(left + 1, size - 1);
      shrunken[row * half + column] = mean(
        mean(pixels[upper + left], pixels[upper + right]),
        mean(pixels[lower + left], pixels[lower + right]),
      );
    }
  }
  bleed(shrunken, half);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      pixels[row * size + column] ||= shrunken[(row >> 1) * half + (column >> 1)];
    }
  }
}

/** Of each of the four bytes, where neither pixel is empty. */
function mean(one: number, other: number): number {
  return one === 0 || other === 0 ? one | other : ((one & other) + (((one ^ other) & 0xfefefefe) >>> 1)) | 0;
}
