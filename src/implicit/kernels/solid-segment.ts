// Divides the vicinity into faces, the largest first. Each starts as the best of some planes through its points
// (Fischler and Bolles 1981), and grows for as long as it fits.

import { reserve, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greaterLanes,
  HUGE,
  minus,
  normalized,
  plus,
  plusProduct,
  scaled,
  splat,
  squaredDistance,
  sumLanes,
  times,
} from "../../compute/kernels/vector";
import { faceOf, MOST_FACES } from "./solid";
import { fitFace, memberships, planeThrough, setPlane } from "./solid-face";
import {
  agreements,
  cosineLanes,
  distances,
  faceLanes,
  nearness,
  normalAt,
  placeAt,
  planeLanes,
  pointCount,
  ROW,
} from "./vicinity";

/** Lengths are in the vicinity's unit. */
@unmanaged
export class Trial {
  noise: f32;
  /** How far a point may lie from its face. */
  tolerance: f32;
  /** The radius within which every point should be explained. */
  core: f32;
  /** The fewest points that make a face. */
  fewest: i32;
  mayCurve: bool;
}

/** Normals are blurred at a crease, so they only keep a point off a face that looks the other way. */
export const OPPOSED: f32 = -0.3;
/** The largest face has at least this share of the points. Less is a shape too fine to be told from a smooth one. */
const LARGEST_SHARE: f32 = 0.2;

/** For each point, its face or −1. */
export const labels = reserve<i32>(ROW);
const freeWeights = reserve<f32>(ROW);
const freePoints = reserve<i32>(ROW);
let freeCount = 0;
let freeWeight: f32 = 0;
let randomState: u32 = 0;

function randomFree(): i32 {
  randomState = randomState * 1664525 + 1013904223;
  return freePoints[i32(((randomState >> 16) * u32(freeCount)) >> 16)];
}

/** A free point that is likely to share a face with another. */
function companionOf(point: i32, taken: i32): i32 {
  let best = point;
  let least = HUGE;
  for (let attempt = 0; attempt < 4; attempt++) {
    const other = randomFree();
    const gap =
      squaredDistance(placeAt(point), placeAt(other)) + 0.3 * squaredDistance(normalAt(point), normalAt(other));
    if (other === point || other === taken || gap >= least) continue;
    best = other;
    least = gap;
  }
  return best;
}

function scorePlane(plane: v128, tolerance: f32): f32 {
  const inverse = splat(1 / (tolerance * tolerance));
  let score = splat(0);
  for (let index = 0; index < pointCount; index += 4) {
    const height = planeLanes(plane, index);
    const fit = greaterLanes(minus(splat(1), times(times(height, height), inverse)), splat(0));
    // A plane that slices through other faces gets little from their points.
    const facing = f32x4.pmin(greaterLanes(plus(cosineLanes(plane, index), splat(0.3)), splat(0)), splat(1));
    score = plusProduct(score, times(fit, facing), freeWeights.lanes(index));
  }
  return sumLanes(score);
}

/** The search ends once a plane as good as the best would have come up about this often. */
const ENOUGH: f32 = 2.5;

function bestPlane(tolerance: f32, attempts: i32): v128 {
  let best = splat(0);
  let most: f32 = 0;
  for (let attempt = 0; attempt < attempts && most * f32(attempt) < ENOUGH * freeWeight; attempt++) {
    const first = randomFree();
    const place = placeAt(first);
    let normal = normalAt(first);
    if (attempt % 3 !== 0) {
      const second = companionOf(first, first);
      const third = companionOf(first, second);
      const facing = plus(normal, plus(normalAt(second), normalAt(third)));
      normal = normalized(cross(minus(placeAt(second), place), minus(placeAt(third), place)));
      if (dot(normal, facing) < 0) normal = scaled(normal, -1);
    }
    if (dot(normal, normal) < 0.5) continue;
    const plane = planeThrough(place, normal);
    const score = scorePlane(plane, tolerance);
    if (score <= most) continue;
    most = score;
    best = plane;
  }
  return best;
}

/** From `enlist`: how many of them have the very normal that the face has. */
let exactCount = 0;

/** Weighs the free points that lie on a face, and counts them. */
function enlist(face: Vectors, tolerance: f32): i32 {
  let count = 0;
  exactCount = 0;
  for (let index = 0; index < pointCount; index += 4) {
    const isNear = f32x4.lt(f32x4.abs(faceLanes(face, index)), splat(tolerance));
    const weights = v128.and(freeWeights.lanes(index), v128.and(isNear, f32x4.gt(agreements, splat(OPPOSED))));
    memberships.setLanes(index, weights);
    const members = i32x4.bitmask(f32x4.gt(weights, splat(0)));
    count += popcnt(members);
    exactCount += popcnt(members & i32x4.bitmask(f32x4.lt(f32x4.abs(minus(agreements, splat(1))), splat(2e-5))));
  }
  return count;
}

function growFace(face: Vectors, trial: Trial): i32 {
  let count = enlist(face, trial.tolerance);
  for (let step = 0; step < 6; step++) {
    const before = count;
    fitFace(face, trial.noise, trial.mayCurve);
    count = enlist(face, trial.tolerance);
    if (count <= before + (before >> 5)) break;
  }
  return count;
}

/** Lists the free points, and counts those in the core. */
function listFree(core: f32): i32 {
  let inCore = 0;
  freeCount = 0;
  freeWeight = 0;
  for (let index = 0; index < pointCount; index++) {
    const isFree = labels[index] < 0;
    freeWeights[index] = select<f32>(nearness[index], 0, isFree);
    freeWeight += freeWeights[index];
    freePoints[freeCount] = index;
    freeCount += i32(isFree);
    inCore += i32(isFree) & i32(distances[index] < core);
  }
  freeWeights.setLanes(pointCount, splat(0));
  return inCore;
}

/** From `findFaces`: how many points the smallest has. */
export let smallestFace = 0;

/** Fills the solid's faces and the `labels`, and returns how many faces there are. */
export function findFaces(solid: Vectors, trial: Trial, seed: i32): i32 {
  randomState = u32(seed) * 2654435761;
  for (let index = 0; index < pointCount; index++) labels[index] = -1;
  const fewest = trial.fewest;
  let faces = 0;
  smallestFace = pointCount;
  for (let misses = 0; faces < MOST_FACES && misses < 2 && listFree(trial.core) > 0 && freeCount >= 2; ) {
    const face = faceOf(solid, faces);
    setPlane(face, bestPlane(trial.tolerance, faces < 2 && misses === 0 ? 15 : 30));
    const count = growFace(face, trial);
    // A normal that matches exactly is as good a witness as two more points.
    if (count + 2 * exactCount < fewest || (faces === 0 && f32(count) < LARGEST_SHARE * f32(pointCount))) {
      misses++;
      continue;
    }
    let nearest = HUGE;
    for (let index = 0; index < pointCount; index++) {
      if (memberships[index] === 0) continue;
      labels[index] = faces;
      if (distances[index] < nearest) nearest = distances[index];
    }
    // A face that stays well clear of the core only gives up its points.
    if (nearest > 1.2 * trial.core) {
      for (let index = 0; index < pointCount; index++) if (labels[index] === faces) labels[index] = MOST_FACES;
      continue;
    }
    faces++;
    smallestFace = min(smallestFace, count);
  }
  return faces;
}
