import { expect, test } from "vitest";
import { Heap } from "../../src/compute/heap.ts";

test("allocations never overlap, and freed room is used again", () => {
  const heap = new Heap();
  const [first, second, third] = [1000, 300_000, 1].map((bytes) => heap.allocate(bytes));
  expect(second - first).toBeGreaterThanOrEqual(1000);
  expect(third - second).toBeGreaterThanOrEqual(300_000);
  heap.free(second);
  expect(heap.allocate(200_000)).toBe(second);
  for (const address of [first, second, third]) heap.free(address);
  expect(heap.bytesInUse).toBe(0);
});

test("more than 4 GB is refused in words", () => {
  expect(() => new Heap().allocate(2 ** 32)).toThrow(/does not fit in/);
});
