// Searches over a positive parameter, on a logarithmic scale.

/** The first candidate of least cost. A cost of NaN or infinity rules a candidate out; if all are, the last wins. */
export function leastCost(candidates: readonly number[], cost: (candidate: number) => number): number {
  let best = candidates[candidates.length - 1];
  let least = Infinity;
  for (const candidate of candidates) {
    const value = cost(candidate);
    if (!(value < least)) continue;
    best = candidate;
    least = value;
  }
  return best;
}

/** Scans from `low` to `high` in steps of the factor `step`, then twice looks closer around the best. */
export function minimise(low: number, high: number, step: number, cost: (candidate: number) => number): number {
  const known = new Map<number, number>();
  const remembered = (candidate: number): number => {
    const value = known.get(candidate) ?? cost(candidate);
    known.set(candidate, value);
    return value;
  };
  const count = Math.round(Math.log(high / low) / Math.log(step));
  // Three digits, so that the value in a report can be given back as an option.
  const rounded = (value: number): number => Number(value.toPrecision(3));
  const scan = Array.from({ length: count + 1 }, (_, index) => rounded(low * step ** index));
  let best = leastCost(scan, remembered);
  for (const factor of [step ** 0.5, step ** 0.25]) {
    const near = [best / factor, best * factor].map(rounded).filter((value) => value > low && value < high);
    best = leastCost([...near, best], remembered);
  }
  return best;
}

/** Where between `low` and `high` a condition starts to hold, given that it holds from there on. */
export function threshold(low: number, high: number, holds: (candidate: number) => boolean): number {
  let below = low;
  let above = high;
  while (above > 1.02 * below) {
    const middle = Math.sqrt(below) * Math.sqrt(above);
    if (holds(middle)) above = middle;
    else below = middle;
  }
  return above;
}
