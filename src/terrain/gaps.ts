// Subdomains in a wide gap each see it a little differently, and their blend shows seams. So gaps are first given
// sites of their own, from coarse to fine, each time from a fit at a scale at which the gap is only a few steps wide.
import type { Basis } from "../rbf/expansion.ts";
import { fitPartition, partitionField } from "../scattered/partition.ts";
import { SiteIndex } from "../scattered/site-index.ts";
import type { Sites } from "../scattered/sites.ts";
import { laySubdomains, WIDE_OVERLAP } from "../scattered/subdomains.ts";
import { sharedArray } from "../shared-array.ts";
import type { Triangulation } from "../spatial/triangulation.ts";
import { averageSites } from "./averaging.ts";
import { drawOutline, measureOutline } from "./coverage.ts";

const BASIS: Basis = { kernel: "cubic", dimension: 2, degree: 1, hermite: false };
/** In spacings. Random sampling leaves no empty disc of this radius. */
const FINEST_STEP = 3;
const CAPACITY = 80;
/** Enough to calm two means that happen to lie close together. */
const RIDGE = 1e-3;

/** The sites, followed by new ones in the gaps inside their default outline. Yields between levels. */
export function* bridgeGaps(
  sites: Sites,
  index: SiteIndex,
  triangulation: Triangulation,
  spacing: number,
): Generator<number, Sites> {
  const { kept, gap } = triangulation.outline("auto");
  const { leastCell } = measureOutline(triangulation, kept);
  const levels: { step: number; means: Sites; places: [number, number][] }[] = [];
  for (let step = Math.max(FINEST_STEP * spacing, 4 * leastCell); step < gap / 2; step *= 2) {
    yield 0;
    const { depths, columns, left, bottom } = drawOutline(triangulation, kept, step, 0);
    const places: [number, number][] = [];
    for (let node = 0; node < depths.length; node++) {
      if (depths[node] <= 0) continue;
      const [x, y] = [(left + (node % columns) + 0.5) * step, (bottom + Math.floor(node / columns) + 0.5) * step];
      const isNear = (radius: number): boolean => index.within(x, y, 0, radius) > 0;
      // The smallest search comes first because it is cheap and nearly always enough.
      if (!isNear(step / 4) && !isNear(step) && isNear(3 * step)) places.push([x, y]);
    }
    if (places.length === 0) break;
    levels.push({ step, means: averageSites(levels.at(-1)?.means ?? sites, step), places });
  }

  const added: Bridge[] = [];
  for (const { step, means, places } of levels.toReversed()) {
    yield 0.5;
    const known = joined({ ...means, gradients: undefined }, added);
    const knownIndex = new SiteIndex(known.points, 2);
    const recipe = {
      basis: BASIS,
      shape: null,
      shapeUnit: "radius",
      ridge: RIDGE,
      typicalRadius: 4 * step,
      tolerance: 0,
    } as const;
    const field = partitionField(
      fitPartition(known, laySubdomains(known, knownIndex, CAPACITY, WIDE_OVERLAP), recipe).partition,
    );
    for (const [x, y] of places) {
      const gradient = new Float64Array(3);
      added.push({ x, y, gradient, height: field.evaluate(x, y, 0, gradient) });
    }
  }
  return added.length > 0 ? joined(sites, added) : sites;
}

interface Bridge {
  x: number;
  y: number;
  height: number;
  gradient: Float64Array;
}

function joined(sites: Sites, bridges: Bridge[]): Sites {
  const extended = (array: Float64Array, more: number[]): Float64Array => {
    const both = sharedArray(Float64Array, array.length + more.length);
    both.set(array);
    both.set(more, array.length);
    return both;
  };
  const points = bridges.flatMap(({ x, y }) => [x, y, 0]);
  const heights = bridges.map(({ height }) => height);
  const gradients = bridges.flatMap(({ gradient }) => [...gradient]);
  return {
    dimension: 2,
    count: sites.count + bridges.length,
    points: extended(sites.points, points),
    values: extended(sites.values, heights),
    gradients: sites.gradients && extended(sites.gradients, gradients),
  };
}
