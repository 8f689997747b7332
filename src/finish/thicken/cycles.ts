/** Follows a table of what comes after what round each of its cycles, and empties it. */
export function cyclesOf(successors: Map<number, number>): number[][] {
  const cycles: number[][] = [];
  for (const first of successors.keys()) {
    const cycle: number[] = [];
    for (let item = first, next = successors.get(first); next !== undefined; next = successors.get(item)) {
      cycle.push(item);
      successors.delete(item);
      item = next;
    }
    cycles.push(cycle);
  }
  return cycles;
}
