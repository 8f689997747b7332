import { expect, test } from "vitest";
import { Arena, Heap } from "../../src/simd/heap.ts";

test("allocations never overlap, and freed room is used again", () => {
  const arena = new Arena(new Heap());
  const [first, second, third] = [1000, 300_000, 1].map((bytes) => arena.allocate(bytes));
  expect(second - first).toBeGreaterThanOrEqual(1000);
  expect(third - second).toBeGreaterThanOrEqual(300_000);
  arena.free(second);
  expect(arena.allocate(200_000)).toBe(second);
  arena.release();
  expect(arena.heap.bytesInUse).toBe(0);
});

test("more than 4 GB is refused in words", () => {
  expect(() => new Heap().allocate(2 ** 32)).toThrow(/does not fit in/);
});
