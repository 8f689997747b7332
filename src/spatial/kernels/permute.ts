import { Bytes, Integers, Vectors } from "../../compute/kernels/memory";

export function permuteVectors(start: i32, end: i32, order: Integers, source: Vectors, target: Vectors): void {
  for (let index = start; index < end; index++) target[index] = source[order[index]];
}

export function permuteWords(start: i32, end: i32, order: Integers, source: Integers, target: Integers): void {
  for (let index = start; index < end; index++) target[index] = source[order[index]];
}

/** Lists the indices whose mark has the given value, and returns how many there are. */
export function listMarked(count: i32, marks: Bytes, value: i32, list: Integers): i32 {
  let size = 0;
  for (let index = 0; index < count; index++) {
    list[size] = index;
    size += i32(i32(marks[index]) === value);
  }
  return size;
}

export function invertOrder(start: i32, end: i32, order: Integers, inverse: Integers): void {
  for (let index = start; index < end; index++) inverse[order[index]] = index;
}
