// Sentinels are off-surface points in the emptiest parts of a ball. They take the value of the coarser levels, so that
// a fit runs on smoothly into a hole, but never a sign that the winding number is sure is wrong, so that no balloon grows.

import { reserve, Vectors } from "../../compute/kernels/memory";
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
} from "../../compute/kernels/vector";
import { Winding, windingAt } from "../../normals/kernels/winding";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { Field, focus, sampleField } from "./field";
import { windingsAt } from "./four-windings";

export const SENTINELS = 8;

@unmanaged
export class Guide {
  winding: Winding;
  /** The coarser levels, if there are any. */
  field: Field;
  /** Whether the field's first level is this one, fitted without sentinels. They then go where that fit is most wrong. */
  isOwn: bool;
}

/** The places to choose from: toward the corners, edges and faces of a cube, first far out and then nearer in. */
const DIRECTIONS = 26;
const places = reserve<v128>(3 * DIRECTIONS);
const gaps = reserve<f32>(3 * DIRECTIONS);
const needs = reserve<f32>(3 * DIRECTIONS);
for (let place = 0; place < 3 * DIRECTIONS; place++) {
  const cell = (place % DIRECTIONS) + i32(place % DIRECTIONS >= 13);
  const direction = normalized(vector(f32((cell % 3) - 1), f32(((cell / 3) % 3) - 1), f32(cell / 9 - 1)));
  places[place] = scaled(direction, 0.8 - 0.25 * f32(place / DIRECTIONS));
}

const chosen = reserve<v128>(SENTINELS);
const windings = reserve<f32>(SENTINELS);

/** How far the winding number may be from a half before it has a say. */
const LEEWAY: f32 = 0.3;

/** Appends the sentinels to a ball's `count` sites. */
export function addSentinels(guide: Guide, ball: v128, sites: Vectors, count: i32): void {
  const radius = spareOf(ball);
  const centre = withSpare(ball, 0);
  beginClosest();
  focus(guide.field, minus(centre, splat(radius)), plus(centre, splat(radius)));
  const choices = guide.isOwn ? 3 * DIRECTIONS : DIRECTIONS;
  for (let place = 0; place < choices; place++) {
    gaps[place] = 4;
    needs[place] = 1;
    if (!guide.isOwn) continue;
    const point = plus(centre, scaled(places[place], radius));
    const value = guidedValue(guide, point, spareOf(windingAt(guide.winding, point, 0)));
    const fitted = spareOf(sampleField(point));
    needs[place] = abs<f32>(value - fitted) + (value * fitted < 0 ? radius : 1e-3 * radius);
  }
  for (let site = 0; site < count + SENTINELS; site++) {
    if (site >= count) {
      let best = 0;
      for (let place = 1; place < choices; place++)
        if (gaps[place] * needs[place] > gaps[best] * needs[best]) best = place;
      sites[site] = places[best];
      chosen[site - count] = plus(centre, scaled(places[best], radius));
    }
    for (let place = 0; place < choices; place++)
      gaps[place] = lesser(gaps[place], squaredDistance(places[place], sites[site]));
  }
  for (let first = 0; first < SENTINELS; first += 4)
    windings.setLanes(first, windingsAt(guide.winding, chosen.from(first)));
  for (let index = 0; index < SENTINELS; index++)
    sites[count + index] = withSpare(sites[count + index], guidedValue(guide, chosen[index], windings[index]) / radius);
}

function guidedValue(guide: Guide, point: v128, winding: f32): f32 {
  closest(guide.winding.graph.tree, point);
  const distance = sqrt<f32>(closestDistance);
  const outward: f32 = 0.5 * guide.field.outside - winding;
  const side = copysign<f32>(1, outward);
  // The further the winding number is from a half, the more of the distance the value must have.
  const least = distance * clamped((abs<f32>(outward) - LEEWAY) * 4, -1, 0.8);
  const guess: f32 = guide.field.levelCount === 0 ? 2 * outward * distance : spareOf(sampleField(point));
  return side * clamped(side * guess, least, distance);
}
