// The search for creases. It starts from a few probes among the bent balls, and spreads along what they find.

import { Bytes, Floats, Vectors } from "../../compute/kernels/memory";
import { scaled, spareOf, splat, squaredDistance, withSpare } from "../../compute/kernels/vector";
import { REBUILT } from "../../normals/kernels/fins";
import { Patches } from "../../normals/kernels/patches";
import { beginSearch, found, within } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";
import { Field, unfocus } from "./field";
import { headOf, SOLID_LENGTH } from "./solid";
import { ghostRadius, isConvincing, leastCosine, thinnest } from "./solid-checks";
import { best, explainVicinity, isNoisy, LEAST_CORE } from "./solid-trial";
import { beginVicinities, centre, Evidence, loadVicinity, unit } from "./vicinity-load";

@unmanaged
export class Creasing {
  /** The smooth field. */
  field: Field;
  evidence: Evidence;
  /** The bent balls' centres. */
  centres: Tree;
  /** For each: its radius, and the noise there; */
  radii: Floats;
  noises: Floats;
  /** what became of it; */
  outcomes: Bytes;
  /** and, if it has creases, its solid, where that holds, and the width of its thinnest wall or slot. */
  solids: Vectors;
  balls: Vectors;
  widths: Floats;
}

const UNTRIED: u8 = 0;
/** Near a solid that has just been found. */
const NOTICED: u8 = 1;
const DUE: u8 = 2;
/** Convincing, and not yet told to its neighbours. */
const FRESH: u8 = 3;
const CONVINCING: u8 = 4;
/** Its solid fits, but a smooth shape might fit as well. */
const DOUBTFUL: u8 = 5;
/** Well within another's solid. */
const COVERED: u8 = 6;
const SMOOTH: u8 = 7;
const FAILED: u8 = 8;

/** The cosine of the least turn that is a crease: 25 degrees. */
const LEAST_TURN: f32 = 0.906;
/** More noise than this share of a vicinity would hide any crease. */
const MOST_NOISE: f32 = 0.08;
/** Balls within this many radii are neighbours. */
const REACH: f32 = 4;
/** A ball is covered within this share of a solid's radius. */
const COVERING: f32 = 0.5;

/** A ball may hold a crease if its normals spread this much, as they do across a turn of 20 degrees. */
const BENT: f32 = 0.17;

/** Marks with 1 the balls that may hold a crease. Samples that were moved, to give a fin two sides, show no true faces. */
export function markBent(start: i32, end: i32, patches: Patches, hasFins: bool, marks: Bytes): void {
  for (let ball = start; ball < end; ball++) {
    let isBent = spareOf(patches.ballNormals[ball]) > BENT;
    for (let rank = 0; hasFins && isBent && rank < patches.size; rank++)
      isBent = spareOf(patches.normals[patches.members[ball * patches.size + rank]]) !== REBUILT;
    marks[ball] = u8(isBent);
  }
}

/** Copies the best solid out of the vicinity's frame. */
function storeSolid(solid: Vectors): void {
  solid[0] = splat(0);
  memory.copy(solid.address(0), best.address(0), 2 + headOf(best)[1]);
  for (let index = 1; index < SOLID_LENGTH; index++) {
    const own = index <= 3 * i32(headOf(best)[0]) ? best[index] : splat(0);
    solid[index] = index % 3 === 1 ? withSpare(own, spareOf(own) * unit) : scaled(own, 1 / unit);
  }
}

function tryBall(creasing: Creasing, ball: i32): u8 {
  loadVicinity(creasing.evidence, creasing.centres.points[ball], creasing.noises[ball]);
  const noise = creasing.noises[ball] / unit;
  if (noise > MOST_NOISE || !explainVicinity(noise, ball)) return FAILED;
  const cosine = leastCosine();
  const isSure = isConvincing(cosine);
  if (cosine > LEAST_TURN) return isSure || !isNoisy ? SMOOTH : FAILED;
  const radius = ghostRadius();
  if (radius < LEAST_CORE) return FAILED;
  storeSolid(creasing.solids.from(SOLID_LENGTH * ball));
  creasing.balls[ball] = withSpare(centre, radius * unit);
  creasing.widths[ball] = thinnest * unit;
  return isSure ? FRESH : DOUBTFUL;
}

function covers(creasing: Creasing, creased: i32, ball: i32): bool {
  const reach = COVERING * spareOf(creasing.balls[creased]);
  return squaredDistance(creasing.balls[creased], creasing.centres.points[ball]) < reach * reach;
}

function gatherBalls(creasing: Creasing, ball: i32): i32 {
  const reach = REACH * creasing.radii[ball];
  return within(creasing.centres.points[ball], reach * reach);
}

/** Makes every `stride`th ball due, if it is untried. */
export function chooseProbes(creasing: Creasing, stride: i32): void {
  for (let ball = 0; ball < creasing.centres.count; ball += stride)
    if (creasing.outcomes[ball] === UNTRIED) creasing.outcomes[ball] = DUE;
}

export function countFresh(creasing: Creasing): i32 {
  let count = 0;
  for (let ball = 0; ball < creasing.centres.count; ball++) count += i32(creasing.outcomes[ball] === FRESH);
  return count;
}

export function noticeBalls(start: i32, end: i32, creasing: Creasing): void {
  beginSearch(creasing.centres);
  const outcomes = creasing.outcomes;
  for (let ball = start; ball < end; ball++) {
    if (outcomes[ball] !== FRESH) continue;
    outcomes[ball] = CONVINCING;
    for (let index = gatherBalls(creasing, ball) - 1; index >= 0; index--)
      if (outcomes[found[index]] === UNTRIED) outcomes[found[index]] = NOTICED;
  }
}

/** From `poll`: how many of a ball's neighbours speak for creases and how many against, and whether one covers it. */
let ayes = 0;
let noes = 0;
let isCovered = false;

function poll(creasing: Creasing, ball: i32): void {
  ayes = noes = 0;
  isCovered = false;
  for (let index = gatherBalls(creasing, ball) - 1; index >= 0; index--) {
    const outcome = creasing.outcomes[found[index]];
    const isFor = outcome === CONVINCING || outcome === FRESH;
    ayes += i32(isFor);
    noes += i32(outcome === FAILED || outcome === DOUBTFUL);
    isCovered = isCovered || (isFor && covers(creasing, found[index], ball));
  }
}

/** Makes the noticed balls due, unless their neighbours have mostly failed. */
export function screenBalls(start: i32, end: i32, creasing: Creasing): void {
  beginSearch(creasing.centres);
  for (let ball = start; ball < end; ball++) {
    if (creasing.outcomes[ball] !== NOTICED) continue;
    poll(creasing, ball);
    creasing.outcomes[ball] = 2 * ayes <= noes ? UNTRIED : isCovered ? COVERED : DUE;
  }
}

export function findCreases(start: i32, end: i32, creasing: Creasing): void {
  beginVicinities(creasing.evidence);
  unfocus(creasing.field);
  const outcomes = creasing.outcomes;
  for (let ball = start; ball < end; ball++) {
    if (outcomes[ball] !== DUE) continue;
    let other = max(start, ball - 32);
    while (other < ball && !(outcomes[other] === FRESH && covers(creasing, other, ball))) other++;
    outcomes[ball] = other < ball ? COVERED : tryBall(creasing, ball);
  }
}

/** Creases run on, so a solid is believed only among convincing ones. Marks those with 1, and covered balls with 2. */
export function confirmCreases(start: i32, end: i32, creasing: Creasing, marks: Bytes): void {
  beginSearch(creasing.centres);
  for (let ball = start; ball < end; ball++) {
    const own = creasing.outcomes[ball];
    marks[ball] = 0;
    if (own < FRESH || own > COVERED) continue;
    poll(creasing, ball);
    if (ayes >= 5 && 3 * ayes > 2 * noes) marks[ball] = own === COVERED ? 2 : 1;
  }
}

export function solidLength(): i32 {
  return SOLID_LENGTH;
}
