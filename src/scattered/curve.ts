// The implicit curve of points in the plane: the zero set of a Hermite fit with value 0 and their normals as gradients.
import { boundsOf } from "../cloud/bounds.ts";
import { InputError } from "../errors.ts";
import { type Chain, distance, linkChains, type Point, thinOut } from "./curve-chains.ts";
import { traceZeroSet } from "./curve-tracing.ts";
import { fitScattered, padded, type ScatteredReport } from "./fit.ts";
import type { ScatteredOptions } from "./options.ts";
import { centreOf, sidesOf } from "./sites.ts";

/** Takes x, y pairs in any order. Closed curves run counter-clockwise around what they enclose. */
export function fitCurves(
  places: Float64Array,
  options: Pick<ScatteredOptions, "kernel" | "shape" | "smoothing"> = {},
): { curves: Chain[]; report: ScatteredReport } {
  const points = padded(places, 2, "coordinate");
  const box = boundsOf(points);
  const [centre, extent] = [centreOf(box), Math.max(...sidesOf(box))];
  if (places.length < 6 || extent === 0) throw new InputError("A curve needs at least 3 points at different places.");
  const thinned = thinOut(points.map((value, at) => (value - centre[at % 3]) / extent));
  const chains = facingOutward(linkChains(thinned)).map(({ points, closed }) => ({
    points: points.map(([x, y]): Point => [centre[0] + extent * x, centre[1] + extent * y]),
    closed,
  }));
  const gradients = chains.flatMap(normalsOf).flat();
  const data = {
    points: chains.flatMap((chain) => chain.points).flat(),
    values: new Float64Array(gradients.length / 2),
    gradients,
  };
  const fit = fitScattered(data, { ...options, method: "hermite" });
  const curves = traceZeroSet((at) => fit.evaluate(at).values, chains, extent);
  if (curves.length === 0) throw new InputError("The fit has no curve near the points.");
  return { curves, report: fit.report };
}

/** Turns each chain so that the inside is on its left. A chain inside an odd number of loops bounds a hole. */
function facingOutward(chains: Chain[]): Chain[] {
  return chains.map((chain) => {
    const area = segmentsOf(chain.points).reduce((sum, [a, b]) => sum + a[0] * b[1] - b[0] * a[1], 0);
    const depth = chains.filter((other) => other !== chain && other.closed && encloses(other, chain.points[0])).length;
    return area > 0 === (depth % 2 === 0) ? chain : { ...chain, points: chain.points.toReversed() };
  });
}

const segmentsOf = (loop: Point[]): [Point, Point][] => loop.map((point, at) => [point, loop[(at + 1) % loop.length]]);

function encloses({ points }: Chain, [x, y]: Point): boolean {
  const crossings = segmentsOf(points).filter(
    ([a, b]) => a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]),
  );
  return crossings.length % 2 === 1;
}

/** The normal of the circle through each point and two neighbours: the ones on either side, or at an end the next two. */
function normalsOf({ points, closed }: Chain): Point[] {
  const last = points.length - 1;
  return points.map((point, at) => {
    const before = points[at > 0 ? at - 1 : closed ? last : 2];
    const after = points[at < last ? at + 1 : closed ? 0 : last - 2];
    // Inverted about the point, that circle is a line along the tangent.
    const [x, y] = [0, 1].map(
      (axis) =>
        (after[axis] - point[axis]) / distance(after, point) ** 2 -
        (before[axis] - point[axis]) / distance(before, point) ** 2,
    );
    return [y / Math.hypot(x, y), -x / Math.hypot(x, y)];
  });
}
