import { InputError } from "../errors.ts";

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const CACHE_LINE = 64;
/** The kernels' constants stand below this. */
const FIRST_ADDRESS = PAGE_BYTES;

export const HEAP_LIMIT = (MOST_PAGES - 1) * PAGE_BYTES;

interface Block {
  start: number;
  end: number;
}

/** Hands out ranges of the one WebAssembly memory that all threads share. Only the coordinating thread allocates. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** In address order. A run holds a few dozen blocks, so a list is enough. */
  private readonly blocks: Block[] = [];

  /** The bytes are not cleared. Kernels may read, but not write, a cache line past the end. */
  allocate(bytes: number): number {
    const size = Math.ceil(Math.max(bytes, 1) / CACHE_LINE) * CACHE_LINE;
    let start = FIRST_ADDRESS;
    let index = 0;
    for (; index < this.blocks.length && this.blocks[index].start - start < size; index++) {
      start = this.blocks[index].end;
    }
    this.growTo(start + size + CACHE_LINE);
    this.blocks.splice(index, 0, { start, end: start + size });
    return start;
  }

  free(address: number): void {
    const index = this.blocks.findIndex((block) => block.start === address);
    if (index >= 0) this.blocks.splice(index, 1);
  }

  get bytesInUse(): number {
    return this.blocks.reduce((sum, block) => sum + block.end - block.start, 0);
  }

  private growTo(end: number): void {
    const missing = Math.ceil((end - this.memory.buffer.byteLength) / PAGE_BYTES);
    if (missing <= 0) return;
    try {
      if (end > HEAP_LIMIT) throw new RangeError();
      this.memory.grow(missing);
    } catch {
      throw new InputError("The work does not fit in the engine's 4 GB of memory; use fewer points or a larger cell.");
    }
  }
}
