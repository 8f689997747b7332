interface ArrayKind<View> {
  new (buffer: ArrayBufferLike): View;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed typed array that workers see without a copy, or a plain one where the platform shares no memory. */
export function sharedArray<View>(Kind: ArrayKind<View>, length: number): View {
  const Buffer = typeof SharedArrayBuffer === "undefined" ? ArrayBuffer : SharedArrayBuffer;
  return new Kind(new Buffer(length * Kind.BYTES_PER_ELEMENT));
}
