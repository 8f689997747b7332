// Greedy choice of centres by the largest residual (Schaback and Wendland 2000).
import type { Interpolator } from "./interpolator.ts";

/** Sites in an order that can be changed, of which a leading part is fitted. */
export interface Candidates {
  fit(count: number): void;
  /** How far the last fit is from a site. */
  miss(site: number): number;
  swap(first: number, second: number): void;
}

/** Each round fits afresh, so a large fit grows by this share of its centres at a time. */
const GROWTH = 1 / 24;

/** Starts from the first `start` sites and adds the worst until all are within the tolerance. Returns how many. */
export function chooseCentres(candidates: Candidates, start: number, total: number, tolerance: number): number {
  for (let count = tolerance > 0 ? Math.min(start, total) : total; ; ) {
    candidates.fit(count);
    const outside: { site: number; miss: number }[] = [];
    for (let site = count; site < total; site++) {
      const miss = candidates.miss(site);
      if (miss > tolerance) outside.push({ site, miss });
    }
    if (outside.length === 0) return count;
    outside.sort((a, b) => b.miss - a.miss);
    // The very worst tend to be neighbours, so several are taken from across the worse half.
    const batch = Math.ceil(Math.min(GROWTH * count, outside.length / 2));
    const chosen = Array.from(
      { length: batch },
      (_, rank) => outside[Math.floor((rank * outside.length) / 2 / batch)].site,
    );
    for (const site of chosen.sort((a, b) => a - b)) candidates.swap(count++, site);
  }
}

const gradient = new Float64Array(3);

/**
 * An interpolator's sites as candidates, whose fit is written to `store`. For a zero set the miss is the
 * residual over the slope, which is a distance however steep or flat the fit comes out.
 */
export function interpolatorCandidates(
  interpolator: Interpolator,
  shape: number,
  store: Float64Array,
  offset: number,
  measure: "value" | "distance",
): Candidates {
  const { expansion, points, data } = interpolator;
  return {
    fit(count) {
      interpolator.fit(count, shape);
      interpolator.write(store, offset);
    },
    miss(site) {
      const at = 3 * site;
      const value = expansion.evaluate(store, offset, points[at], points[at + 1], points[at + 2], gradient);
      const residual = Math.abs(value - data[site * expansion.width]);
      return measure === "value" ? residual : residual / (Math.hypot(gradient[0], gradient[1], gradient[2]) + 1e-9);
    },
    swap: (first, second) => interpolator.swap(first, second),
  };
}
