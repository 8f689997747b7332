// Finds how a vicinity's faces join into a solid. The faces cut space into cells, each named by the set of faces that
// it lies behind. A point on one face shows that the cell behind it is inside, and the cell before it outside.

import { Floats, reserve, Vectors } from "../../compute/kernels/memory";
import { greater, greaterLanes, HUGE, lesser, lesserLanes, splat, times } from "../../compute/kernels/vector";
import { faceOf, headOf, MOST_FACES, MOST_TERMS } from "./solid";
import { fitFace, memberships } from "./solid-face";
import { labels, OPPOSED, Trial } from "./solid-segment";
import { agreements, distances, faceLanes, nearness, pointCount, ROW } from "./vicinity";

const CELLS = 1 << MOST_FACES;
/** For each face, a row of its values at the points, and one of its agreements with their normals. */
const values = reserve<f32>(MOST_FACES * ROW);
const facings = reserve<f32>(MOST_FACES * ROW);
/** For each cell, the distance of the nearest point that shows it to be inside, and outside. */
const insides = reserve<f32>(CELLS);
const outsides = reserve<f32>(CELLS);
/** From `measureMisfits`: the solid's value at each point. */
export const misfits = reserve<f32>(ROW);

export function valuesOf(face: i32): Floats {
  return values.from(face * ROW);
}

export function tabulateFaces(solid: Vectors): void {
  for (let face = 0; face < i32(headOf(solid)[0]); face++) {
    for (let index = 0; index < pointCount; index += 4) {
      values.setLanes(face * ROW + index, faceLanes(faceOf(solid, face), index));
      facings.setLanes(face * ROW + index, agreements);
    }
  }
}

function collectEvidence(faces: i32, tolerance: f32): void {
  for (let cell = 0; cell < 1 << faces; cell++) insides[cell] = outsides[cell] = HUGE;
  for (let index = 0; index < pointCount; index++) {
    const own = labels[index];
    if (own < 0 || own >= faces) continue;
    let behind = 0;
    let unsure = 0;
    for (let face = 0; face < faces; face++) {
      const value = values[face * ROW + index];
      behind |= i32(value < 0) << face;
      unsure |= i32(abs<f32>(value) < 1.2 * tolerance) << face;
    }
    if (unsure & ~(1 << own)) continue;
    insides[behind | (1 << own)] = lesser(insides[behind | (1 << own)], distances[index]);
    outsides[behind & ~(1 << own)] = lesser(outsides[behind & ~(1 << own)], distances[index]);
  }
}

/** Writes the solid's terms, and returns the radius within which the points agree on them. */
export function joinFaces(solid: Vectors, tolerance: f32): f32 {
  const head = headOf(solid);
  const faces: i32 = head[0];
  collectEvidence(faces, tolerance);
  // Whatever lies behind more faces than an inside cell is inside too.
  for (let face = 0; face < faces; face++) {
    for (let cell = 0; cell < 1 << faces; cell++) insides[cell] = lesser(insides[cell], insides[cell & ~(1 << face)]);
  }
  let radius = HUGE;
  for (let cell = 0; cell < 1 << faces; cell++) radius = lesser(radius, greater(insides[cell], outsides[cell]));
  let terms = 0;
  for (let cell = 1; cell < 1 << faces; cell++) {
    let isLeast = insides[cell] < radius;
    for (let rest = cell; rest !== 0 && isLeast; rest &= rest - 1) isLeast = insides[cell ^ (rest & -rest)] >= radius;
    if (!isLeast) continue;
    if (terms === MOST_TERMS) return 0;
    head[2 + terms++] = u8(cell);
  }
  head[1] = u8(terms);
  return terms > 0 ? radius : 0;
}

/** Fills `misfits`, and labels each point that lies on the solid with its face there. */
export function measureMisfits(solid: Vectors, tolerance: f32): void {
  const head = headOf(solid);
  for (let index = 0; index < pointCount; index += 4) {
    let least = splat(HUGE);
    for (let term = 0; term < i32(head[1]); term++) {
      let most = splat(-HUGE);
      for (let faces: i32 = head[2 + term]; faces !== 0; faces &= faces - 1)
        most = greaterLanes(most, values.lanes(ctz(faces) * ROW + index));
      least = lesserLanes(least, most);
    }
    let label = i32x4.splat(-1);
    const isNear = f32x4.lt(f32x4.abs(least), splat(tolerance));
    for (let face = 0; face < i32(head[0]); face++) {
      const isActive = f32x4.eq(values.lanes(face * ROW + index), least);
      const isFacing = f32x4.gt(facings.lanes(face * ROW + index), splat(OPPOSED));
      label = v128.bitselect(i32x4.splat(face), label, v128.and(isNear, v128.and(isActive, isFacing)));
    }
    misfits.setLanes(index, least);
    labels.setLanes(index, label);
  }
}

/** Fits each of the first `count` faces again to its labelled points. Those that could as well be another face's count for little. */
export function refitFaces(solid: Vectors, count: i32, trial: Trial): void {
  const faces: i32 = headOf(solid)[0];
  for (let face = 0; face < count; face++) {
    for (let index = 0; index < pointCount; index += 4) {
      let other = splat(HUGE);
      for (let rival = 0; rival < faces; rival++)
        if (rival !== face) other = lesserLanes(other, f32x4.abs(values.lanes(rival * ROW + index)));
      const trust = v128.bitselect(splat(1), splat(0.02), f32x4.gt(other, splat(0.6 * trial.tolerance)));
      const isOwn = i32x4.eq(labels.lanes(index), i32x4.splat(face));
      memberships.setLanes(index, v128.and(isOwn, times(trust, nearness.lanes(index))));
    }
    fitFace(faceOf(solid, face), trial.noise, trial.mayCurve);
  }
}
