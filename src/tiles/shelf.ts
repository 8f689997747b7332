/** Named runs of bytes that are kept out of memory, such as the files of a temporary folder. */
export interface Shelf {
  append(name: string, bytes: ArrayBufferView): void;
  /** Fills `bytes` from a place in the run. */
  read(name: string, offset: number, bytes: ArrayBufferView): void;
  remove(name: string): void;
}
