// What the points say for and against the best solid of a vicinity.

import { reserve } from "../../compute/kernels/memory";
import {
  dot,
  greater,
  HUGE,
  lesser,
  lesserLanes,
  magnitude,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  vector,
  withSpare,
} from "../../compute/kernels/vector";
import { fieldValue } from "./field";
import { activeFace, faceOf, faceSamples, MOST_FACES, sampleFace } from "./solid";
import { misfits } from "./solid-join";
import { labels } from "./solid-segment";
import { best, bestRadius, CORE, DEVIATIONS, isNoisy, trial } from "./solid-trial";
import { distances, placeAt, pointCount, squaredLanes } from "./vicinity";
import { centre, smoothMisfits, spacing, unit } from "./vicinity-load";

/** From `leastCosine`: the width of the thinnest wall or slot. */
export let thinnest: f32 = 0;

/** Evenly spread places in the unit ball. */
const PLACES = 32;
const places = reserve<v128>(PLACES);
for (let place = 0; place < PLACES; place++) {
  const height: f32 = 1 - (2 * f32(place) + 1) / f32(PLACES);
  const ring = sqrt<f32>(1 - height * height);
  const turn: f32 = 2.399963 * f32(place);
  places[place] = scaled(vector(ring * Mathf.cos(turn), ring * Mathf.sin(turn), height), place & 1 ? 0.8 : 0.5);
}

/** The nearest place where the best solid has a surface that neither the points nor the smooth field know of. */
export function ghostRadius(): f32 {
  let radius = bestRadius;
  // The smooth field cannot speak for a thin wall, so there the gaps between random points must pass.
  const gap: f32 = f32(thinnest < 2 * spacing ? 2.3 : 1.5) * spacing + trial.noise;
  for (let place = 0; place < PLACES; place++) {
    let point = scaled(places[place], bestRadius);
    let value: f32 = 0;
    for (let step = 0; step < 3; step++) {
      const sample = faceSamples[activeFace(best, point)];
      value = spareOf(sample);
      if (abs<f32>(value) < 0.1 * spacing) break;
      point = withSpare(minus(point, scaled(sample, value / greater(dot(sample, sample), 0.3))), 0);
    }
    if (abs<f32>(value) >= 0.1 * spacing || magnitude(point) >= radius) continue;
    let least = splat(HUGE);
    for (let index = 0; index < pointCount; index += 4) least = lesserLanes(least, squaredLanes(point, index));
    if (i32x4.bitmask(f32x4.lt(least, splat(gap * gap))) !== 0) continue;
    if (abs<f32>(fieldValue(plus(centre, scaled(point, unit)))) > 0.5 * gap * unit) radius = magnitude(point);
  }
  return radius;
}

/** The cosine of the widest angle between two of the best solid's faces that have points within its radius. */
export function leastCosine(): f32 {
  let seen = 0;
  for (let index = 0; index < pointCount; index++)
    if (labels[index] >= 0 && distances[index] < bestRadius) seen |= 1 << labels[index];
  activeFace(best, splat(0));
  let least: f32 = 1;
  thinnest = HUGE;
  for (; seen !== 0; seen &= seen - 1) {
    const one = faceSamples[ctz(seen)];
    for (let rest = seen & (seen - 1); rest !== 0; rest &= rest - 1) {
      const other = faceSamples[ctz(rest)];
      const cosine = dot(normalized(one), normalized(other));
      least = lesser(least, cosine);
      if (cosine < -0.95) thinnest = lesser(thinnest, abs<f32>(spareOf(one) + spareOf(other)));
    }
  }
  return least;
}

const BINS = 256;
const binSums = reserve<f32>(BINS);
const binCounts = reserve<f32>(BINS);

/** By how many standard errors the misfits' local means vary more than noise would make them. */
function lackOfFit(): f32 {
  binSums.clear(BINS);
  binCounts.clear(BINS);
  let squares: f32 = 1e-20;
  let count: f32 = 0;
  for (let index = 0; index < pointCount; index++) {
    if (labels[index] < 0 || distances[index] > 0.85) continue;
    // Along the face only, or the bins would sort the points by their misfits.
    const place = placeAt(index);
    const foot = minus(place, scaled(sampleFace(faceOf(best, labels[index]), place), misfits[index]));
    const cell = i32x4.trunc_sat_f32x4_s(scaled(plus(foot, splat(1.05)), 3.3));
    const bin =
      (i32x4.extract_lane(cell, 0) +
        7 * i32x4.extract_lane(cell, 1) +
        43 * i32x4.extract_lane(cell, 2) +
        101 * labels[index]) &
      (BINS - 1);
    binSums[bin] += misfits[index];
    binCounts[bin] += 1;
    squares += misfits[index] * misfits[index];
    count += 1;
  }
  let between: f32 = 0;
  let bins: f32 = 0;
  for (let bin = 0; bin < BINS; bin++) {
    if (binCounts[bin] === 0) continue;
    between += (binSums[bin] * binSums[bin]) / binCounts[bin];
    bins += 1;
  }
  const variance = (squares - between) / greater(count - bins, 1);
  return (between - bins * variance) / sqrt<f32>(2 * bins) / variance;
}

/** By how many variances the best solid has a lesser sum of squares than the smoothed samples have. */
function gainOverSmooth(): f32 {
  let gain: f32 = 0;
  for (let index = 0; index < pointCount; index++) {
    if (distances[index] > bestRadius || labels[index] < 0 || smoothMisfits[index] === HUGE) continue;
    gain += lesser(smoothMisfits[index] * smoothMisfits[index], 2 * trial.tolerance * trial.tolerance);
    gain -= misfits[index] * misfits[index];
  }
  return (gain * DEVIATIONS * DEVIATIONS) / (trial.tolerance * trial.tolerance);
}

const faceSizes = reserve<i32>(MOST_FACES + 1);

/** The share of the points that the two largest faces have. */
function shareOfLargest(): f32 {
  faceSizes.clear(MOST_FACES + 1);
  for (let index = 0; index < pointCount; index++) faceSizes[labels[index] + 1] += 1;
  let first = 0;
  let second = 0;
  for (let face = 1; face <= MOST_FACES; face++) {
    second = max(second, min(first, faceSizes[face]));
    first = max(first, faceSizes[face]);
  }
  return f32(first + second) / f32(pointCount);
}

/** Whether a smooth shape would explain the points less well. `cosine` is that of the solid's widest angle. */
export function isConvincing(cosine: f32): bool {
  if (isNoisy) return gainOverSmooth() - 6 * greater(lackOfFit(), 0) > -20;
  // Many small faces at blunt angles are a smooth shape that was sampled from a mesh.
  return bestRadius > 0.7 * CORE && shareOfLargest() > (cosine < 0.3 ? 0.45 : 0.8);
}
