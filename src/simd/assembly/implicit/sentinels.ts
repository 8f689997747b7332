// Sentinels are off-surface points in the emptiest parts of a ball. They take the value of the coarser levels, so that
// a fit runs on smoothly into a hole, but never a sign that the winding number is sure is wrong, so that no balloon grows.

import { reserve, Vectors } from "../memory";
import { Winding, windingAt } from "../normals/winding";
import { beginClosest, closest, closestDistance } from "../spatial/closest";
import {
  clamped,
  lesser,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  squaredDistance,
  vector,
  withSpare,
} from "../vector";
import { Field, focus, sampleField } from "./field";

export const SENTINELS = 8;

@unmanaged
export class Guide {
  winding: Winding;
  /** The coarser levels, if there are any. */
  field: Field;
}

/** The places to choose from: the corners, edges and faces of a cube, pushed onto a sphere within the ball. */
const PLACES = 26;
const places = reserve<v128>(PLACES);
const gaps = reserve<f32>(PLACES);
for (let place = 0; place < PLACES; place++) {
  const cell = place + i32(place >= 13);
  places[place] = scaled(normalized(vector(f32((cell % 3) - 1), f32(((cell / 3) % 3) - 1), f32(cell / 9 - 1))), 0.8);
}

/** Appends the sentinels to a ball's `count` sites. */
export function addSentinels(guide: Guide, ball: v128, sites: Vectors, count: i32): void {
  const radius = spareOf(ball);
  const centre = withSpare(ball, 0);
  beginClosest();
  focus(guide.field, minus(centre, splat(radius)), plus(centre, splat(radius)));
  for (let place = 0; place < PLACES; place++) gaps[place] = 4;
  for (let site = 0; site < count + SENTINELS; site++) {
    if (site >= count) {
      let emptiest = 0;
      for (let place = 1; place < PLACES; place++) if (gaps[place] > gaps[emptiest]) emptiest = place;
      const value = guidedValue(guide, plus(centre, scaled(places[emptiest], radius)));
      sites[site] = withSpare(places[emptiest], value / radius);
    }
    for (let place = 0; place < PLACES; place++)
      gaps[place] = lesser(gaps[place], squaredDistance(places[place], sites[site]));
  }
}

function guidedValue(guide: Guide, point: v128): f32 {
  closest(guide.winding.graph.tree, point);
  const distance = sqrt<f32>(closestDistance);
  const outward: f32 = 0.5 * guide.field.outside - spareOf(windingAt(guide.winding, point, 0));
  const side = copysign<f32>(1, outward);
  // The further the winding number is from a half, the more of the distance the value must have.
  const least = distance * clamped((abs<f32>(outward) - 0.3) * 4, -1, 0.8);
  const isTop = guide.field.levelCount === 0;
  const coarser: f32 = isTop ? 2 * outward * distance : spareOf(sampleField(point));
  return side * clamped(side * coarser, least, distance);
}
