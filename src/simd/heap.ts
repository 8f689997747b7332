import { InputError } from "../errors.ts";

/** A byte offset into the kernels' memory. */
export type Address = number;

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const CACHE_LINE = 64;
/** The kernels' constants stand below this. */
const FIRST_ADDRESS = PAGE_BYTES;

export const HEAP_LIMIT = (MOST_PAGES - 1) * PAGE_BYTES;

interface ArrayKind<View> {
  new (buffer: ArrayBufferLike, offset: number, length: number): View;
  readonly BYTES_PER_ELEMENT: number;
}

interface Block {
  start: Address;
  end: Address;
}

/** A number's bits in single precision, for a field of a record. */
export function floatField(value: number): number {
  return new Uint32Array(Float32Array.of(value).buffer)[0];
}

/** Hands out ranges of the one WebAssembly memory that all threads share. Only the coordinating thread allocates. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** In address order. A run holds a few dozen blocks, so a list is enough. */
  private readonly blocks: Block[] = [];

  /** The bytes are not cleared. Kernels may read, but not write, a cache line past the end. */
  allocate(bytes: number): Address {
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

  free(address: Address): void {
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

/** A set of allocations that end together, so that an error or an abort leaks nothing. */
export class Arena {
  private readonly owned = new Set<Address>();

  constructor(readonly heap: Heap) {}

  allocate(bytes: number): Address {
    const address = this.heap.allocate(bytes);
    this.owned.add(address);
    return address;
  }

  zeroed(bytes: number): Address {
    const address = this.allocate(bytes);
    this.view(Uint8Array, address, bytes).fill(0);
    return address;
  }

  copyOf(array: ArrayBufferView): Address {
    const address = this.allocate(array.byteLength);
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    this.view(Uint8Array, address, bytes.length).set(bytes);
    return address;
  }

  /** Lays out whole numbers and addresses as the fields of one of the kernels' classes. */
  record(...fields: number[]): Address {
    return this.copyOf(Uint32Array.from(fields));
  }

  view<View>(Kind: ArrayKind<View>, address: Address, length: number): View {
    return new Kind(this.heap.memory.buffer, address, length);
  }

  free(...addresses: Address[]): void {
    for (const address of addresses) if (this.owned.delete(address)) this.heap.free(address);
  }

  release(): void {
    this.free(...this.owned);
  }
}
