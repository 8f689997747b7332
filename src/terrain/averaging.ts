import { boundsOf } from "../cloud/bounds.ts";
import { mergeDuplicates, type Sites } from "../scattered/sites.ts";

/** One site at the mean of those in each square of a grid. A subdomain then reaches further and smooths more. */
export function averageSites(sites: Sites, side: number): Sites {
  const { min } = boundsOf(sites.points);
  const squares = sites.points.map((value, at) => Math.floor((value - min[at % 3]) / side));
  const { sites: means, siteOfRow } = mergeDuplicates({ ...sites, points: squares });
  const seen = new Uint32Array(means.count);
  for (let row = 0; row < sites.count; row++) {
    const site = siteOfRow[row];
    const count = ++seen[site];
    for (let axis = 0; axis < 2; axis++) {
      const mean = count === 1 ? 0 : means.points[3 * site + axis];
      means.points[3 * site + axis] = mean + (sites.points[3 * row + axis] - mean) / count;
    }
  }
  return means;
}
