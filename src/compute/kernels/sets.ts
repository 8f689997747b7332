// Disjoint sets that several threads may join at once. A set's root is always its lowest member.

import { Integers } from "./memory";

export function startSets(start: i32, end: i32, parents: Integers): void {
  for (let index = start; index < end; index++) parents[index] = index;
}

export function rootOf(parents: Integers, member: i32): i32 {
  for (let parent = parents[member]; parent !== member; parent = parents[member]) {
    parents[member] = parents[parent];
    member = parent;
  }
  return member;
}

export function join(parents: Integers, first: i32, second: i32): void {
  while (parents[first] !== parents[second]) {
    first = rootOf(parents, first);
    second = rootOf(parents, second);
    const high = max(first, second);
    if (atomic.cmpxchg<i32>(parents.address(high), high, min(first, second)) === high) return;
  }
}

/** Replaces each member's parent by its set's number, and returns how many sets there are. */
export function numberSets(count: i32, parents: Integers): i32 {
  let sets = 0;
  for (let index = 0; index < count; index++) {
    const parent = parents[index];
    parents[index] = parent === index ? sets++ : parents[parent];
  }
  return sets;
}
