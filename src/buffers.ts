/** Gives a buffer of at least so many bytes, which need not be cleared. */
export type Allocate = (bytes: number) => ArrayBuffer;

export const freshBuffer: Allocate = (bytes) => new ArrayBuffer(bytes);

/** Hands out two buffers in turn, one to be filled while the other is written. Touching fresh memory costs more than either. */
export function alternatingBuffers(): Allocate {
  const buffers = [new ArrayBuffer(0), new ArrayBuffer(0)];
  return (bytes) => {
    buffers.reverse();
    if (buffers[0].byteLength < bytes) buffers[0] = new ArrayBuffer(bytes);
    return buffers[0];
  };
}
