import type { Heap } from "./heap.ts";

/** What a kernel takes for a span or a record of one kind. */
export interface Pointer<Kind extends string> {
  readonly kind: Kind;
}

/** A pointer as a plain number, which can be sent to another thread but keeps nothing alive. */
export type Address<Kind extends string> = number & Pointer<Kind>;

export function addressOf<Kind extends string>(allocation: Allocation<Kind>): Address<Kind> {
  return allocation.valueOf() as Address<Kind>;
}

export const FREE = Symbol("free");

/** A block of the kernels' memory. Once its scope has freed it, any use of it throws. */
export class Allocation<Kind extends string = string> implements Pointer<Kind> {
  private address: number | undefined;

  constructor(
    readonly kind: Kind,
    protected readonly heap: Heap,
    bytes: number,
  ) {
    this.address = heap.allocate(bytes);
  }

  get isFreed(): boolean {
    return this.address === undefined;
  }

  /** WebAssembly calls this to turn an argument into a number. */
  valueOf(): number {
    if (this.address === undefined) throw new Error(`${this.kind} used after its scope has ended.`);
    return this.address;
  }

  /** For its scope alone. */
  [FREE](): void {
    this.heap.free(this.valueOf());
    this.address = undefined;
  }
}

interface ArrayKind<View> {
  new (buffer: ArrayBufferLike, offset: number, length: number): View;
  readonly BYTES_PER_ELEMENT: number;
}

export interface SpanKind<Name extends string, View> {
  name: Name;
  View: ArrayKind<View>;
  itemBytes: number;
}

/** An array in the kernels' memory. */
export class Span<Name extends string, View> extends Allocation<Name> {
  /** `spare` more items are allocated than `length` counts. */
  constructor(
    heap: Heap,
    private readonly items: SpanKind<Name, View>,
    readonly length: number,
    spare: number,
  ) {
    super(items.name, heap, items.itemBytes * (length + spare));
  }

  /** Good only as long as the span is: holding a view does not keep its span alive. */
  get view(): View {
    return this.viewAs(this.items.View);
  }

  /** The same bytes as numbers of another type. */
  viewAs<Other>(Kind: ArrayKind<Other>): Other {
    const bytes = this.length * this.items.itemBytes;
    return new Kind(this.heap.memory.buffer, this.valueOf(), bytes / Kind.BYTES_PER_ELEMENT);
  }
}

export type Bytes = Span<"Bytes", Uint8Array>;
export type Integers = Span<"Integers", Int32Array>;
export type Floats = Span<"Floats", Float32Array>;
export type Doubles = Span<"Doubles", Float64Array>;
/** x, y, z and one more number, for each item. */
export type Vectors = Span<"Vectors", Float32Array>;

export const Bytes: SpanKind<"Bytes", Uint8Array> = { name: "Bytes", View: Uint8Array, itemBytes: 1 };
export const Integers: SpanKind<"Integers", Int32Array> = { name: "Integers", View: Int32Array, itemBytes: 4 };
export const Floats: SpanKind<"Floats", Float32Array> = { name: "Floats", View: Float32Array, itemBytes: 4 };
export const Doubles: SpanKind<"Doubles", Float64Array> = { name: "Doubles", View: Float64Array, itemBytes: 8 };
export const Vectors: SpanKind<"Vectors", Float32Array> = { name: "Vectors", View: Float32Array, itemBytes: 16 };
