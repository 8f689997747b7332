// The power function of a partition. A blend's error is at most the blend of its fits' errors, so theirs are blended too.

import { KERNELS } from "../rbf/kernels.ts";
import { pointAt, type Sites } from "./sites.ts";
import { type Recipe, SubdomainFitter } from "./subdomain-fitter.ts";
import { NODE_STRIDE, type Subdomains } from "./subdomains.ts";

const BLEND = KERNELS["wendland-c2"];
const BATCH = 1 << 18;

/** Returns a function of x, y, z triples. A fit keeps no factors, so each subdomain that holds a place is solved again. */
export function partitionPowers(
  sites: Sites,
  subdomains: Subdomains,
  recipe: Recipe,
): (at: Float64Array) => Float64Array {
  let fitter: SubdomainFitter | undefined;
  let solved = -1;
  return (at) => {
    fitter ??= new SubdomainFitter(sites, subdomains, recipe.basis);
    const store = new Float64Array(fitter.interpolator.expansion.length(subdomains.largest));
    const [sums, totals] = [new Float64Array(at.length / 3), new Float64Array(at.length / 3)];
    for (let first = 0; first < sums.length; first += BATCH) {
      for (const [subdomain, held] of placesBySubdomain(subdomains, at, first, Math.min(first + BATCH, sums.length))) {
        if (subdomain !== solved) fitter.write(subdomain, recipe, store, 0);
        solved = subdomain;
        for (let pair = 0; pair < held.length; pair += 2) {
          sums[held[pair]] += held[pair + 1] * fitter.power(subdomain, pointAt(at, held[pair]));
          totals[held[pair]] += held[pair + 1];
        }
      }
    }
    return sums.map((sum, place) => sum / totals[place]);
  };
}

/** For each subdomain, pairs of a place and the weight that `partitionField` gives the subdomain there. */
function placesBySubdomain(
  { box, nodes }: Subdomains,
  at: Float64Array,
  start: number,
  end: number,
): Map<number, number[]> {
  const held = new Map<number, number[]>();
  for (let place = start; place < end; place++) {
    const [x, y, z] = pointAt(at, place).map((value, axis) => Math.min(Math.max(value, box.min[axis]), box.max[axis]));
    for (let node = 0; node < nodes.length; ) {
      const t =
        Math.sqrt((x - nodes[node]) ** 2 + (y - nodes[node + 1]) ** 2 + (z - nodes[node + 2]) ** 2) / nodes[node + 3];
      const subdomain = nodes[node + 5];
      if (t < 1 && subdomain >= 0) {
        if (!held.get(subdomain)?.push(place, BLEND.value(t))) held.set(subdomain, [place, BLEND.value(t)]);
      }
      node = t < 1 ? node + NODE_STRIDE : nodes[node + 4] * NODE_STRIDE;
    }
  }
  return held;
}
