// Where an open scan was taken from, when its file does not say.

import { quantile } from "../sampling.ts";
import type { Vector3 } from "../vector.ts";
import { dot, lengthOf, meanOf, minus, plus } from "../vector.ts";

/** An even sample of a cloud whose normals agree within each part. */
export interface OrientedSample {
  points: Vector3[];
  normals: Vector3[];
  parts: number[];
  regions: number[];
  /** The cloud's points to a unit of area. */
  densities: number[];
}

export interface Viewpoint {
  place: Vector3;
  /** Found from the points' density, taken from the file's frame, or only somewhere far off. */
  kind: "station" | "origin" | "direction";
}

/** 1 if every part can be turned to face the place wholly, and near 0 if half of each would face away. */
function visibility({ points, normals, parts }: OrientedSample, place: Vector3): number {
  const votes = new Map<number, number>();
  for (let index = 0; index < points.length; index++) {
    const vote = Math.sign(dot(normals[index], place) - dot(normals[index], points[index]));
    votes.set(parts[index], (votes.get(parts[index]) ?? 0) + vote);
  }
  return [...votes.values()].reduce((sum, vote) => sum + Math.abs(vote), 0) / points.length;
}

/** No scanner stands in a surface, as an origin in the middle of a floor does. */
function isInSurface({ points, normals }: OrientedSample, place: Vector3, radius: number): boolean {
  const isLevelWith = (point: Vector3, index: number): boolean =>
    lengthOf(minus(place, point)) < 0.2 * radius && Math.abs(dot(minus(place, point), normals[index])) < 0.01 * radius;
  return points.filter(isLevelWith).length >= 3;
}

/** Walls, floors and ceilings make many normals parallel. On a ball, 2% of pairs are. */
export function isRoomLike(normals: Vector3[]): boolean {
  const partner = (index: number): Vector3 => normals[(index * 7919 + 1) % normals.length];
  return normals.filter((normal, index) => Math.abs(dot(normal, partner(index))) > 0.98).length > 0.1 * normals.length;
}

/** The mean distance of some values from their median. */
function spreadOf(values: Float64Array): number {
  const middle = quantile(values, 0.5);
  return values.reduce((sum, value) => sum + Math.abs(value - middle), 0) / values.length;
}

/** Densities that vary less than this, as a logarithm, were evened out; and a scanner must explain this much of the rest. */
const EVEN_DENSITY = 0.22;
const UNEXPLAINED = 0.75;

/** A scanner spreads its rays evenly, so the density falls with range and slant. Finds the place that explains it. */
function placeOfEvenRays(sample: OrientedSample, starts: Vector3[], radius: number): Vector3 | undefined {
  const count = Math.min(sample.points.length, 250);
  const chosen = Array.from({ length: count }, (_, index) => Math.floor((index * sample.points.length) / count));
  const logarithms = Float64Array.from(chosen, (index) => Math.log(sample.densities[index]));
  const whole = spreadOf(logarithms);
  if (whole < EVEN_DENSITY) return undefined;
  const unexplained = (place: Vector3): number =>
    spreadOf(
      logarithms.map((logarithm, at) => {
        const ray = minus(place, sample.points[chosen[at]]);
        const range = lengthOf(ray);
        return logarithm - Math.log((Math.abs(dot(ray, sample.normals[chosen[at]])) / range + 0.1) / range ** 2);
      }),
    );
  const found = starts.map((start) => descend(unexplained, start, radius)).sort((a, b) => a.value - b.value);
  const [best] = found;
  // A flat scan looks the same from its mirror image.
  const isAlone = found.every(
    ({ place, value }) => lengthOf(minus(place, best.place)) < 0.5 * radius || value > 1.15 * best.value,
  );
  return isAlone && best.value < UNEXPLAINED * whole ? best.place : undefined;
}

/** A compass search. */
function descend(cost: (place: Vector3) => number, start: Vector3, radius: number): { place: Vector3; value: number } {
  let best = { place: start, value: cost(start) };
  for (let step = radius / 3, round = 0; step > radius / 30 && round < 20; round++) {
    const before = best;
    for (let way = 0; way < 6; way++) {
      const place = best.place.with(way >> 1, best.place[way >> 1] + (way & 1 ? step : -step)) as Vector3;
      const value = cost(place);
      if (value < best.value) best = { place, value };
    }
    if (best === before) step /= 2;
  }
  return best;
}

/**
 * The file's origin, where a scanner leaves itself; the place from which the points look evenly spread; far off in the
 * direction that the scan faces; or all over the inside of a room. Undefined for an object that was scanned all round.
 * `isSure` if the normals are known to face the air already.
 */
export function guessViewpoint(
  sample: OrientedSample,
  fileOrigin: Vector3,
  isSure: boolean,
): Viewpoint | "inside" | undefined {
  const centre = meanOf(sample.points);
  const offset = (point: Vector3): number => lengthOf(minus(point, centre));
  const radius = Math.max(...sample.points.map(offset));
  const facing = meanOf(sample.normals);
  const strength = lengthOf(facing);
  const ahead = (radii: number): Vector3 => plus(centre, facing, (radii * radius) / (strength || 1));
  // Ground faces up, whatever its hills and hollows suggest.
  const isGround = strength > 0.4 && Math.abs(facing[2]) > 0.9 * strength;
  const far = ahead(isGround && !isSure ? 100 * Math.sign(facing[2]) : 100);
  const fromFar = visibility(sample, far);
  const isRoom = isRoomLike(sample.normals);
  const mayBeScanner = offset(fileOrigin) < 20 * radius && !isInSurface(sample, fileOrigin, radius);
  const origin: Viewpoint = { place: fileOrigin, kind: "origin" };
  const fromOrigin = mayBeScanner ? visibility(sample, fileOrigin) : 0;
  // The origin of a model tends to be its middle, and that of a map a corner. Neither looks a surface in the face.
  const squarely = Math.abs(dot(facing, fileOrigin) - dot(facing, centre)) > 0.5 * strength * offset(fileOrigin);
  if (offset(fileOrigin) > radius && squarely && fromOrigin > Math.max(0.8, fromFar - 0.01)) return origin;
  const station = placeOfEvenRays(sample, [ahead(1.5), centre, ahead(-1.5)], radius);
  // The density owes nothing to the normals' signs, so it can overrule a join.
  if (station && visibility({ ...sample, parts: sample.regions }, station) > 0.8)
    return { place: station, kind: "station" };
  if (isRoom && offset(fileOrigin) <= radius && fromOrigin > Math.max(0.8, fromFar + 0.05)) return origin;
  if (fromFar > 0.8 || isGround) return { place: far, kind: "direction" };
  // From outside, nobody sees a floor as well as a ceiling.
  return isRoom && strength < 0.12 && !isSure ? "inside" : undefined;
}
