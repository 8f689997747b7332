// All threads share one memory, but each has its own instance and so its own globals and scratch.

declare const scratchBase: usize;

let scratchUsed: usize = 0;

/** An address, indexed like an array and never checked. */
@final
@unmanaged
export class Span<T> {
  @inline
  @operator("[]")
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()), value);
  }

  @inline
  address(index: i32): usize {
    return changetype<usize>(this) + ((index as usize) << alignof<T>());
  }

  @inline
  from(index: i32): Span<T> {
    return changetype<Span<T>>(this.address(index));
  }

  /** The 16 bytes that start at an element. */
  @inline
  lanes(index: i32): v128 {
    return v128.load(this.address(index));
  }

  @inline
  setLanes(index: i32, value: v128): void {
    v128.store(this.address(index), value);
  }

  @inline
  clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, (count as usize) << alignof<T>());
  }

  @inline
  get exists(): bool {
    return changetype<usize>(this) !== 0;
  }
}

export type Bytes = Span<u8>;
export type Integers = Span<i32>;
export type Floats = Span<f32>;
export type Doubles = Span<f64>;
/** x, y, z and one more number, for each item. */
export type Vectors = Span<v128>;
/** Marks a field or a parameter for which TypeScript may give null. It arrives as the address 0. */
export type Optional<T> = T;

/** Sets aside part of this thread's scratch for good. For module-level constants only. */
export function reserve<T>(count: i32): Span<T> {
  const address = scratchBase + scratchUsed;
  scratchUsed += (((count as usize) << alignof<T>()) + 79) & ~15;
  return changetype<Span<T>>(address);
}

export function scratchBytes(): usize {
  return scratchUsed;
}

export function clearBytes(start: i32, end: i32, bytes: Bytes): void {
  bytes.from(start).clear(end - start);
}
