// scripts/build-laz.ts makes laz-perf.js from the laz-perf package, with its WebAssembly embedded.

/** Pointers are offsets into `HEAPU8`, which is replaced whenever the memory grows. */
export interface LazPerf {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  ChunkDecoder: new () => {
    open(format: number, recordBytes: number, chunk: number): void;
    getPoint(record: number): void;
    delete(): void;
  };
}

export function loadLazPerf(): Promise<LazPerf>;
