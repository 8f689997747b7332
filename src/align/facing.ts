// Which side of a scan was seen, and from where.

import { quantile, spreadIndices } from "../sampling.ts";
import { dot, lengthOf, meanOf, minus, plus, scaled, unit, type Vector3, vectorAt } from "../vector.ts";
import { hasNormal, JOINS, type Sampled } from "./surface.ts";

export interface Facing {
  /** Null unless the scan could have been taken from one place. */
  eye: Vector3 | null;
  /** Whether the eye is the scanner's very place. */
  isExact: boolean;
  /** Whether the side is known, and not just taken to be the convex one. */
  isSure: boolean;
}

interface Spot {
  point: Vector3;
  normal: Vector3;
  part: number;
  /** How far apart the cloud's own points are here. */
  spacing: number;
}

/** A guessed eye stands this many of the scan's radii away. */
const FAR = 8;
const LEAST_VISIBLE = 0.9;

function spotsOf({ surface, joins, thinned }: Sampled, parts: Int32Array): Spot[] {
  const [points, normals, order, near] = [
    surface.tree.points.view,
    surface.normals.view,
    surface.tree.order.view,
    joins.view,
  ];
  return [...spreadIndices(parts.length, 1000)]
    .filter((point) => hasNormal(normals, point))
    .map((point) => {
      const others = near.subarray(JOINS * point, JOINS * (point + 1));
      const merged = others.reduce((sum, other) => sum + thinned.points[4 * order[other] + 3], 0) / JOINS;
      const spacing = normals[4 * point + 3] / Math.sqrt(merged);
      return { point: vectorAt(points, point), normal: vectorAt(normals, point), part: parts[point], spacing };
    });
}

function sumByPart(spots: Spot[], value: (spot: Spot) => number): Map<number, number> {
  const sums = new Map<number, number>();
  for (const spot of spots) sums.set(spot.part, (sums.get(spot.part) ?? 0) + value(spot));
  return sums;
}

const cosineTo = (eye: Vector3, { point, normal }: Spot): number => dot(normal, unit(minus(eye, point)));

/** 1 if each part can be turned to face the eye wholly. */
function visibility(spots: Spot[], eye: Vector3): number {
  const votes = sumByPart(spots, (spot) => Math.sign(cosineTo(eye, spot)));
  return [...votes.values()].reduce((sum, vote) => sum + Math.abs(vote), 0) / spots.length;
}

function spreadOf(values: number[]): number {
  return quantile(values, 0.85) - quantile(values, 0.15);
}

/** How badly rays from the eye explain the points' spacing, which grows with range and with slant. */
function misfit(spots: Spot[], eye: Vector3): number {
  const expected = (spot: Spot): number =>
    lengthOf(minus(eye, spot.point)) / Math.sqrt(Math.abs(cosineTo(eye, spot)) + 0.02);
  return spreadOf(spots.map((spot) => Math.log(spot.spacing / expected(spot))));
}

/** The direction that the surface turns from least, on the side toward which it bulges. */
function viewDirection(spots: Spot[]): Vector3 {
  const [largest] = [...sumByPart(spots, () => 1)].reduce((a, b) => (b[1] > a[1] ? b : a));
  let direction = unit(meanOf(spots.filter(({ part }) => part === largest).map(({ normal }) => normal)));
  const sides = sumByPart(spots, ({ normal }) => dot(normal, direction));
  const normals = spots.map(({ normal, part }) => scaled(normal, Math.sign(sides.get(part) ?? 1)));
  for (let step = 0; step < 40; step++) {
    // The normals that are nearest to grazing pull hardest.
    const pulls = normals.map((normal) => scaled(normal, Math.exp(-5 * Math.max(dot(normal, direction), 0))));
    direction = unit(plus(direction, unit(meanOf(pulls)), 0.1));
  }
  return bulge(spots, normals) < 0 ? scaled(direction, -1) : direction;
}

/** Positive if normals diverge across the scan's parts, as they do on the outside of a ball. */
function bulge(spots: Spot[], normals: Vector3[]): number {
  let sum = 0;
  for (const [index, spot] of spots.entries()) {
    // The spots are in a tree's order, so those that follow one are near it.
    for (let other = index + 1; other < Math.min(index + 12, spots.length); other++) {
      if (spots[other].part !== spot.part) continue;
      sum += dot(minus(normals[other], normals[index]), unit(minus(spots[other].point, spot.point)));
    }
  }
  return sum;
}

function findEye(spots: Spot[], scanner: Vector3 | undefined, fileOrigin: Vector3): Facing {
  if (scanner && visibility(spots, scanner) > LEAST_VISIBLE) return { eye: scanner, isExact: true, isSure: true };
  const centre = meanOf(spots.map(({ point }) => point));
  const radius = quantile(
    spots.map(({ point }) => lengthOf(minus(point, centre))),
    0.95,
  );
  const far = plus(centre, viewDirection(spots), FAR * radius);
  const [fromFar, fromOrigin] = [far, fileOrigin].map((eye) => visibility(spots, eye));
  // Scanners leave themselves at the origin. So do programs that centre a model, but that leaves no trace in its spacing.
  if (fromOrigin > Math.max(LEAST_VISIBLE, fromFar - 0.03) && lengthOf(minus(fileOrigin, centre)) < 3 * FAR * radius) {
    const rival = Math.min(misfit(spots, far), spreadOf(spots.map(({ spacing }) => Math.log(spacing))));
    if (misfit(spots, fileOrigin) < 0.75 * rival) return { eye: fileOrigin, isExact: true, isSure: true };
  }
  return { eye: fromFar > LEAST_VISIBLE ? far : null, isExact: false, isSure: false };
}

/** Turns the normals to the side that was seen. `scanner` is the file's, if it names just one. */
export function faceScan(
  sampled: Sampled,
  parts: Int32Array,
  scanner: Vector3 | undefined,
  fileOrigin: Vector3,
): Facing {
  const { surface, thinned } = sampled;
  const spots = spotsOf(sampled, parts);
  const [points, normals, order] = [surface.tree.points.view, surface.normals.view, surface.tree.order.view];
  const facing = findEye(spots, scanner, fileOrigin);
  const centre = meanOf(spots.map(({ point }) => point));
  const { eye, isExact } = facing;

  /** Turns the points that the guide is sure of, and each part's others as most of that part goes. */
  const follow = (guide: (point: number) => Vector3, sure: number, grazing = 0): number => {
    const cosines = Float32Array.from(parts, (_, point) => dot(vectorAt(normals, point), unit(guide(point))));
    const votes = new Float32Array(parts.length);
    for (let point = 0; point < parts.length; point++) votes[parts[point]] += cosines[point];
    for (let point = 0; point < parts.length; point++) {
      const size = Math.abs(cosines[point]);
      const sign = size < grazing ? 0 : (size > sure ? cosines[point] : votes[parts[point]]) < 0 ? -1 : 1;
      for (let axis = 0; axis < 3; axis++) normals[4 * point + axis] *= sign;
    }
    return (
      votes.reduce((sum, vote) => sum + Math.abs(vote), 0) / cosines.reduce((sum, cosine) => sum + Math.abs(cosine), 0)
    );
  };
  const toEye = (place: Vector3) => (point: number) => minus(place, vectorAt(points, point));

  // What lies along the rays is mixed pixels.
  if (eye && isExact) follow(toEye(eye), 0, 0.1);
  else if (thinned.hints && follow((point) => vectorAt(thinned.hints as Float32Array, order[point]), 1) > 0.7) {
    const isBehind = eye && spotsOf(sampled, parts).reduce((sum, spot) => sum + cosineTo(eye, spot), 0) < 0;
    return { eye: isBehind ? minus(scaled(centre, 2), eye) : eye, isExact, isSure: true };
  } else if (eye) follow(toEye(eye), 0.5);
  else follow((point) => minus(vectorAt(points, point), centre), 1);
  return facing;
}
