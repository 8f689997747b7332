// Makes a few solids from the points of one vicinity, and keeps the one that explains them best.

import { reserve } from "../../compute/kernels/memory";
import { greater, HUGE, lesser } from "../../compute/kernels/vector";
import { faceOf, headOf, SOLID_LENGTH } from "./solid";
import { addBevels } from "./solid-bevel";
import { isCurved } from "./solid-face";
import { joinFaces, measureMisfits, misfits, refitFaces, tabulateFaces } from "./solid-join";
import { findFaces, smallestFace, Trial } from "./solid-segment";
import { distances, pointCount } from "./vicinity";
import { spacing } from "./vicinity-load";

/** A solid holds at most and at least this far, as shares of its vicinity. */
export const CORE: f32 = 0.62;
export const LEAST_CORE: f32 = 0.3;
/** How far clean points may be from their faces, in spacings, and noisy ones, in standard deviations. */
const CLEAN_TOLERANCE: f32 = 0.025;
export const DEVIATIONS: f32 = 3;

export const trial = changetype<Trial>(reserve<i32>(8));
export let isNoisy = false;
const draft = reserve<v128>(SOLID_LENGTH);
export const best = reserve<v128>(SOLID_LENGTH);
/** Of the best solid so far: how far out it holds, or 0; and how badly it and its size explain the core. */
export let bestRadius: f32 = 0;
let bestCost: f32 = 0;

/** The distance of the nearest point that is off the solid. Noise excuses a few. */
function explainedRadius(excused: i32): f32 {
  let radius: f32 = -1;
  for (let passed = 0; passed <= excused; passed++) {
    let next = HUGE;
    for (let index = 0; index < pointCount; index++) {
      const isOff = abs<f32>(misfits[index]) > 1.25 * trial.tolerance;
      if (isOff && distances[index] > radius) next = lesser(next, distances[index]);
    }
    radius = next;
  }
  return radius;
}

/** The mean squared misfit within a radius. */
function meanSquare(radius: f32): f32 {
  let sum: f32 = 0;
  let count: f32 = 1e-9;
  for (let index = 0; index < pointCount; index++) {
    if (distances[index] > radius) continue;
    sum += lesser(misfits[index] * misfits[index], 1.5 * trial.tolerance * trial.tolerance);
    count += 1;
  }
  return sum / count;
}

/** Makes a solid, and keeps it if it is the best so far. Returns whether any of its faces is curved. */
function trySolid(seed: i32): bool {
  const faces = findFaces(draft, trial, seed);
  if (faces === 0) return false;
  let radius: f32 = 0;
  for (let round = 0, rounds = isNoisy ? 3 : 2; round < rounds; round++) {
    if (round > 0) refitFaces(draft, faces, trial);
    headOf(draft)[0] = u8(faces);
    tabulateFaces(draft);
    radius = joinFaces(draft, trial.tolerance);
    if (radius < LEAST_CORE) break;
    measureMisfits(draft, trial.tolerance);
    if (isNoisy) addBevels(draft, trial);
    if (i32(headOf(draft)[0]) === faces) continue;
    tabulateFaces(draft);
    measureMisfits(draft, trial.tolerance);
  }
  let curved = 0;
  for (let face = 0; face < faces; face++) curved += i32(isCurved(faceOf(draft, face)));
  if (radius < LEAST_CORE) return curved > 0;
  radius = lesser(lesser(radius, CORE), explainedRadius(isNoisy ? 1 + (pointCount >> 8) : 0));
  const variance = (trial.tolerance * trial.tolerance) / (DEVIATIONS * DEVIATIONS);
  if (radius < LEAST_CORE || meanSquare(radius) > 1.6 * variance) return curved > 0;
  const cost =
    (meanSquare(CORE) / variance) * CORE * CORE * f32(pointCount) +
    6 * f32(faces) +
    6 * f32(headOf(draft)[0]) +
    5 * f32(curved);
  if (isNoisy ? cost < bestCost : radius > bestRadius) {
    bestCost = cost;
    bestRadius = radius;
    for (let index = 0; index < SOLID_LENGTH; index++) best[index] = draft[index];
  }
  return curved > 0;
}

/** Fills `best`, and leaves its labels and misfits. False if there is none. `noise` is in the vicinity's unit. */
export function explainVicinity(noise: f32, seed: i32): bool {
  isNoisy = DEVIATIONS * noise > CLEAN_TOLERANCE * spacing;
  const fewest = 4 + (pointCount >> 6);
  trial.noise = greater(noise, 0.001 * spacing);
  trial.tolerance = Mathf.hypot(DEVIATIONS * noise, CLEAN_TOLERANCE * spacing);
  trial.core = CORE;
  trial.fewest = fewest;
  trial.mayCurve = true;
  bestRadius = 0;
  bestCost = HUGE;
  const hasCurves = trySolid(seed);
  if (isNoisy && smallestFace < pointCount / 9) {
    // A narrow face may be a chamfer, which is better found as a bevel.
    trial.fewest = pointCount / 9;
    const before = bestCost;
    trySolid(seed);
    if (bestCost === before) trial.fewest = fewest;
  }
  if (isNoisy && hasCurves) {
    // Within the noise a curve can wrap a blunt crease, so planes get a turn of their own.
    trial.mayCurve = false;
    trySolid(seed + 1);
  } else if (bestRadius < 0.8 * CORE) {
    if (!isNoisy) trial.tolerance *= 2;
    trySolid(seed + 1);
  }
  if (bestRadius === 0) return false;
  tabulateFaces(best);
  measureMisfits(best, trial.tolerance);
  return true;
}
