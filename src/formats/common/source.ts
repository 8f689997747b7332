/** Bytes that can be read piece by piece, such as a file. Nothing ever needs all of them at once. */
export interface ByteSource {
  /** What messages call it. Its extension is a hint at the format. */
  name: string;
  size: number;
  /**
   * Gives fewer than `length` bytes only where the source ends. It may use `spare`, an array of at least that length,
   * to hold them: fresh memory costs as much as the reading.
   */
  read(offset: number, length: number, spare?: Uint8Array): Promise<Uint8Array>;
}

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

/** The extension in lower case, without its dot; empty if there is none. */
export function extensionOf(name: string): string {
  return /\.([^./\\]+)$/.exec(name)?.[1].toLowerCase() ?? "";
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
