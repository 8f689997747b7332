const BALLAST_BYTES = 1 << 29;
const LARGE_BYTES = 20e6;
const DELAYS = [500, 5000];

/**
 * Shared memory puts no pressure on the garbage collector, so replaced clouds and meshes pile up by the gigabyte.
 * A large plain buffer does, and costs nothing while it is untouched. Call this on dropping an array of `bytes`.
 */
export function collectSoon(bytes: number): void {
  if (bytes < LARGE_BYTES) return;
  // The view keeps the old arrays until its next frame, which may be slow in coming.
  for (const delay of DELAYS) {
    setTimeout(() => {
      try {
        return new ArrayBuffer(BALLAST_BYTES);
      } catch {
        // The collector has run before an allocation is refused, which is all that was wanted.
      }
    }, delay);
  }
}
