// Which rims are flat, and were left by a face that nobody saw: an underside, or the end of a beam.

import { quantile } from "../sampling.ts";
import type { Vector3 } from "../vector.ts";
import { cross, dot, lengthOf, meanOf, minus, plus, scaled, unit } from "../vector.ts";
import type { End } from "./ends.ts";

export interface FlatRim {
  /** Of every rim that lies in the plane, such as both walls of a pipe. */
  ends: End[];
  centre: Vector3;
  /** Away from the solid. */
  normal: Vector3;
  /** The typical reach of the ends. */
  reach: number;
}

/** Nine in ten ends of a flat rim lie within so many reaches of its plane, and this share of its radius. */
const [FLAT_REACHES, FLAT_SHARE] = [0.45, 0.025];
/**
 * A surface that meets the plane at less than 50° is closing by itself, and its hole stays smooth. A stack of sections
 * ends with its last one, unless that is nearly its tip.
 */
const [MOST_TURNED, MOST_TURNED_IF_SLICED] = [0.64, 0.92];
/** A cap narrower than this many reaches is no different from a smooth fill. */
const NARROWEST = 0.8;

export function findFlatRims(rims: End[][], isSliced = false): FlatRim[] {
  const left = new Set(rims);
  const found: FlatRim[] = [];
  for (const ends of rims) {
    if (!left.has(ends)) continue;
    const plane = planeOf(ends);
    const radius = median(ends.map(({ place }) => lengthOf(minus(place, plane.centre))));
    const reach = median(ends.map((end) => end.reach));
    const liesInPlane = (rim: End[]): boolean =>
      quantile(
        rim.map(({ place }) => Math.abs(dot(minus(place, plane.centre), plane.normal))),
        0.9,
      ) <
      FLAT_REACHES * reach + FLAT_SHARE * radius;
    if (radius < NARROWEST * reach || !liesInPlane(ends) || !enclosesSolid(ends, plane)) continue;
    const normal = scaled(plane.normal, Math.sign(dot(meanOf(ends.map((end) => end.onward)), plane.normal)));
    if (dot(meanOf(ends.map((end) => end.normal)), normal) > (isSliced ? MOST_TURNED_IF_SLICED : MOST_TURNED)) continue;
    const within = [...left].filter((rim) => liesInPlane(rim) && lengthOf(minus(rim[0].place, plane.centre)) < radius);
    for (const rim of within) left.delete(rim);
    found.push({ ends: [...new Set([ends, ...within])].flat(), centre: plane.centre, normal, reach });
  }
  return found;
}

const median = (values: number[]): number => quantile(values, 0.5);

type Plane = Pick<FlatRim, "centre" | "normal">;

function planeOf(ends: End[]): Plane {
  const centre = meanOf(ends.map(({ place }) => place));
  const offsets = ends.map(({ place }) => minus(place, centre));
  const [x, y, z] = [0, 1, 2].map((axis) => meanOf(offsets.map((offset) => scaled(offset, offset[axis]))));
  // The scatter's adjugate has its least axis for its greatest.
  const adjugate = [cross(y, z), cross(z, x), cross(x, y)];
  let normal = adjugate.reduce((longest, row) => (lengthOf(row) > lengthOf(longest) ? row : longest));
  for (let step = 0; step < 4; step++) normal = adjugate.map((row) => dot(row, unit(normal))) as Vector3;
  return { centre, normal: unit(normal) };
}

/** Whether the walls go all round, and face away from their middle. */
function enclosesSolid(ends: End[], { centre, normal }: Plane): boolean {
  const across = ends.map((end) => plus(end.normal, normal, -dot(end.normal, normal)));
  const steepness = median(across.map(lengthOf));
  const outward = ends.reduce((sum, { place }, end) => sum + dot(across[end], unit(minus(place, centre))), 0);
  return steepness > 0.12 && lengthOf(meanOf(across)) < 0.5 * steepness && outward > 0.15 * steepness * ends.length;
}
