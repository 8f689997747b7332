import type { Fields } from "./generated.ts";
import type { Heap } from "./heap.ts";
import { KernelRecord, RecordList } from "./record.ts";
import { Allocation, FREE, Span, type SpanKind } from "./span.ts";

/**
 * Owns allocations, and is the only thing that frees them. Nothing is freed by name: a scope keeps what some value
 * leads to, through records, arrays and plain objects, and frees the rest.
 */
export class Scope {
  private readonly owned = new Set<Allocation>();

  constructor(
    readonly heap: Heap,
    private readonly parent?: Scope,
  ) {}

  /** The items are not cleared. */
  allocate<Name extends string, View>(kind: SpanKind<Name, View>, length: number, spare = 0): Span<Name, View> {
    return this.own(new Span(this.heap, kind, length, spare));
  }

  zeroed<Name extends string, View>(kind: SpanKind<Name, View>, length: number): Span<Name, View> {
    const span = this.allocate(kind, length);
    span.viewAs(Uint8Array).fill(0);
    return span;
  }

  /** Converts the numbers as assigning them to the kind's typed array does. */
  copy<Name extends string, View extends { set(values: ArrayLike<number>): void }>(
    kind: SpanKind<Name, View>,
    values: ArrayLike<number>,
  ): Span<Name, View> {
    const span = this.allocate(kind, (values.length * kind.View.BYTES_PER_ELEMENT) / kind.itemBytes);
    span.view.set(values);
    return span;
  }

  record<Name extends keyof Fields>(name: Name, values: Fields[Name]): KernelRecord<Name> & Fields[Name] {
    return this.own(new KernelRecord(this.heap, name, values)) as KernelRecord<Name> & Fields[Name];
  }

  list<Item extends Allocation>(items: readonly Item[]): RecordList<Item> {
    return this.own(new RecordList(this.heap, items));
  }

  /** Takes over from the enclosing scopes what the value leads to, so that it ends with this one unless it is kept. */
  consume<Value>(value: Value): Value {
    for (const allocation of reachedFrom(value)) {
      for (let scope = this.parent; scope; scope = scope.parent) {
        if (scope.owned.delete(allocation)) this.owned.add(allocation);
      }
    }
    return value;
  }

  /** Frees all of this scope's memory that the value does not lead to. */
  keepOnly<Value>(value: Value): Value {
    const kept = reachedFrom(value);
    for (const allocation of this.owned) {
      if (kept.has(allocation)) continue;
      this.owned.delete(allocation);
      allocation[FREE]();
    }
    return value;
  }

  /** Ends the scope. What the result leads to passes to the enclosing one, if there is one. */
  end(result?: unknown): void {
    this.keepOnly(this.parent && result);
    for (const allocation of this.owned) this.parent?.own(allocation);
    this.owned.clear();
  }

  private own<Owned extends Allocation>(allocation: Owned): Owned {
    this.owned.add(allocation);
    return allocation;
  }
}

export function reachedFrom(root: unknown): Set<Allocation> {
  const seen = new Set<unknown>([root]);
  const allocations = new Set<Allocation>();
  for (const value of seen) {
    if (typeof value !== "object" || value === null) continue;
    if (value instanceof Allocation) allocations.add(value);
    else if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) continue;
    for (const member of Object.values(value)) if (typeof member === "object") seen.add(member);
  }
  return allocations;
}
