// Interpolation with the kernel r³ and a linear polynomial, four balls at a time, one in each lane.
// Four anchor sites carry the polynomial, which leaves a positive definite system over the rest for Cholesky
// (Beatson, Light and Billings 2000).

import { Floats, Integers, reserve, Vectors } from "../memory";
import {
  cross,
  dot,
  dotLanes,
  minus,
  plus,
  plusProduct,
  scaled,
  spareOf,
  splat,
  times,
  xOf,
  yOf,
  zOf,
} from "../vector";
import { SENTINELS } from "./sentinels";
import { Fitting, loadBall, MOST_SITES, sites } from "./subdomain";

/** Enough ridge on the samples to bear near-duplicates in single precision. Guessed points get more. */
const SAMPLE_RIDGE: f32 = 1e-5;
const PAIR_RIDGE_PER_SQUARED_OFFSET: f32 = 0.045;
const SENTINEL_RIDGE_PER_PAIR_RIDGE: f32 = 30;

// For each site, anchors first.
const xs = reserve<v128>(MOST_SITES);
const ys = reserve<v128>(MOST_SITES);
const zs = reserve<v128>(MOST_SITES);
const values = reserve<v128>(MOST_SITES);
const ridges = reserve<v128>(MOST_SITES);
const solution = reserve<v128>(MOST_SITES);
/** Four for each site: the anchors' Lagrange polynomials there, and the kernel to the anchors less half their own. */
const lagrange = reserve<v128>(4 * MOST_SITES);
const toAnchors = reserve<v128>(4 * MOST_SITES);
/** The lower triangle by rows, with the diagonal inverted. */
const factor = reserve<v128>((MOST_SITES * (MOST_SITES + 1)) / 2);
/** x, y, z of the gradients of Lagrange polynomials 1 to 3. */
const slopes = reserve<v128>(9);
const siteRidges = reserve<f32>(MOST_SITES);
const batch = reserve<i32>(4);

/**
 * A ball's fit is stored from `terms[starts[ball]]`: the polynomial (slope, then constant), and for each four sites
 * their x, y, z and coefficient, a register each.
 */
export function solveBalls(start: i32, end: i32, fitting: Fitting, starts: Integers, terms: Vectors): void {
  solveAlike(start, end, fitting, 0, starts, terms);
  solveAlike(start, end, fitting, 1, starts, terms);
}

export function placeTerms(fitting: Fitting, count: i32, starts: Integers): i32 {
  let total = 0;
  for (let ball = 0; ball < count; ball++) {
    starts[ball] = total;
    total += 1 + ((siteCount(fitting, fitting.isGuarded[ball]) + 3) & ~3);
  }
  starts[count] = total;
  return total;
}

function siteCount(fitting: Fitting, isGuarded: i32): i32 {
  return fitting.size + 2 * fitting.pairs + SENTINELS * isGuarded;
}

function solveAlike(start: i32, end: i32, fitting: Fitting, isGuarded: i32, starts: Integers, terms: Vectors): void {
  const count = siteCount(fitting, isGuarded);
  let lanes = 0;
  for (let ball = start; ball <= end; ball++) {
    if (ball < end && i32(fitting.isGuarded[ball]) === isGuarded) {
      loadBall(fitting, ball);
      fillLane(lanes, fitting, count);
      batch[lanes++] = ball;
    }
    if (lanes < 4 && (ball < end || lanes === 0)) continue;
    reduce(count);
    factorize(count);
    substitute(count);
    for (let lane = 0; lane < lanes; lane++) storeLane(lane, count, terms.from(starts[batch[lane]]));
    lanes = 0;
  }
}

function laneOf(vectors: Vectors, lane: i32): Floats {
  return changetype<Floats>(vectors).from(lane);
}

function swapSites(first: i32, second: i32): void {
  const site = sites[first];
  sites[first] = sites[second];
  sites[second] = site;
  const ridge = siteRidges[first];
  siteRidges[first] = siteRidges[second];
  siteRidges[second] = ridge;
}

/** Moves to `place` the site that lies furthest from the point, line or plane through the sites before it. */
function chooseAnchor(place: i32, count: i32): void {
  const along = minus(sites[1], sites[0]);
  const across = cross(along, minus(sites[2], sites[0]));
  let best = 0;
  for (let site = place; site < count; site++) {
    const offset = minus(sites[site], sites[0]);
    const aside = place === 2 ? cross(along, offset) : offset;
    const size = place === 3 ? abs<f32>(dot(across, offset)) : dot(aside, aside);
    best = max(best, (reinterpret<i32>(size) & -MOST_SITES) | site);
  }
  swapSites(place, best & (MOST_SITES - 1));
}

function fillLane(lane: i32, fitting: Fitting, count: i32): void {
  const pairRidge: f32 = PAIR_RIDGE_PER_SQUARED_OFFSET * fitting.offset * fitting.offset;
  const guessed = siteCount(fitting, 0);
  for (let site = 0; site < count; site++) {
    siteRidges[site] =
      site < fitting.size ? SAMPLE_RIDGE : site < guessed ? pairRidge : SENTINEL_RIDGE_PER_PAIR_RIDGE * pairRidge;
  }
  swapSites(0, fitting.size - 1);
  for (let place = 1; place < 4; place++) inline.always(chooseAnchor(place, count));
  for (let index = 0; index < count; index++) {
    const site = sites[index];
    laneOf(xs, lane)[4 * index] = xOf(site);
    laneOf(ys, lane)[4 * index] = yOf(site);
    laneOf(zs, lane)[4 * index] = zOf(site);
    laneOf(values, lane)[4 * index] = spareOf(site);
    laneOf(ridges, lane)[4 * index] = siteRidges[index];
  }
  const first = minus(sites[1], sites[0]);
  const second = minus(sites[2], sites[0]);
  const third = minus(sites[3], sites[0]);
  const volume = dot(first, cross(second, third));
  const inverse: f32 = abs<f32>(volume) > 1e-7 ? 1 / volume : 0;
  storeSlope(lane, 0, scaled(cross(second, third), inverse));
  storeSlope(lane, 3, scaled(cross(third, first), inverse));
  storeSlope(lane, 6, scaled(cross(first, second), inverse));
}

function storeSlope(lane: i32, index: i32, slope: v128): void {
  laneOf(slopes, lane)[4 * index] = xOf(slope);
  laneOf(slopes, lane)[4 * index + 4] = yOf(slope);
  laneOf(slopes, lane)[4 * index + 8] = zOf(slope);
}

function cubedDistance(x: v128, y: v128, z: v128, site: i32): v128 {
  const dx = minus(x, xs[site]);
  const dy = minus(y, ys[site]);
  const dz = minus(z, zs[site]);
  const squared = dotLanes(dx, dy, dz, dx, dy, dz);
  return times(squared, f32x4.sqrt(squared));
}

function dotFour(a: Vectors, b: Vectors): v128 {
  return plus(plusProduct(times(a[0], b[0]), a[1], b[1]), plusProduct(times(a[2], b[2]), a[3], b[3]));
}

/** The kernel, with its ridge, between each anchor and each site. */
const anchorKernel = reserve<v128>(4 * MOST_SITES);

/** Writes the reduced matrix to `factor` and its right side to `solution`. */
function reduce(count: i32): void {
  for (let site = 0; site < count; site++) {
    for (let anchor = 0; anchor < 4; anchor++) {
      anchorKernel[4 * site + anchor] =
        site === anchor ? ridges[site] : cubedDistance(xs[site], ys[site], zs[site], anchor);
    }
  }
  let row = factor;
  for (let site = 4; site < count; site++) {
    const x = xs[site];
    const y = ys[site];
    const z = zs[site];
    const basis = lagrange.from(4 * site);
    const links = toAnchors.from(4 * site);
    for (let anchor = 1; anchor < 4; anchor++) {
      const slope = slopes.from(3 * anchor - 3);
      basis[anchor] = dotLanes(minus(x, xs[0]), minus(y, ys[0]), minus(z, zs[0]), slope[0], slope[1], slope[2]);
    }
    basis[0] = minus(minus(splat(1), basis[1]), plus(basis[2], basis[3]));
    for (let anchor = 0; anchor < 4; anchor++) {
      links[anchor] = minus(
        anchorKernel[4 * site + anchor],
        scaled(dotFour(basis, anchorKernel.from(4 * anchor)), 0.5),
      );
    }
    for (let other = 4; other <= site; other++) {
      const correction = plus(dotFour(basis, toAnchors.from(4 * other)), dotFour(links, lagrange.from(4 * other)));
      row[other - 4] = minus(cubedDistance(x, y, z, other), correction);
    }
    row[site - 4] = plus(row[site - 4], ridges[site]);
    solution[site] = minus(values[site], dotFour(basis, values));
    row = row.from(site - 3);
  }
}

function rowOf(index: i32): Vectors {
  return factor.from((index * (index + 1)) >> 1);
}

/** Cholesky by columns, two rows at a time so that two sums are in flight. */
function factorize(count: i32): void {
  const size = count - 4;
  for (let column = 0; column < size; column++) {
    const pivotRow = rowOf(column);
    let pivot = pivotRow[column];
    for (let inner = 0; inner < column; inner++) pivot = minus(pivot, times(pivotRow[inner], pivotRow[inner]));
    // Rounding can eat a pivot. Its site then adds nothing that the others lack, and a zero drops it.
    const isSound = f32x4.gt(pivot, splat(SAMPLE_RIDGE / 2));
    const inverse = v128.and(f32x4.div(splat(1), f32x4.sqrt(pivot)), isSound);
    for (let index = column + 1; index < size; index += 2) {
      const upper = rowOf(index);
      const lower = rowOf(index + 1);
      let upperSum = upper[column];
      let lowerSum = lower[column];
      for (let inner = 0; inner < column; inner++) {
        const entry = pivotRow[inner];
        upperSum = minus(upperSum, times(upper[inner], entry));
        lowerSum = minus(lowerSum, times(lower[inner], entry));
      }
      upper[column] = times(upperSum, inverse);
      if (index + 1 < size) lower[column] = times(lowerSum, inverse);
    }
    pivotRow[column] = inverse;
  }
}

/** Solves for the coefficients, then recovers the anchors' own and the polynomial's values at the anchors. */
function substitute(count: i32): void {
  const size = count - 4;
  const unknowns = solution.from(4);
  for (let index = 0; index < size; index++) {
    const row = rowOf(index);
    let sum = unknowns[index];
    for (let inner = 0; inner < index; inner++) sum = minus(sum, times(row[inner], unknowns[inner]));
    unknowns[index] = times(sum, row[index]);
  }
  for (let index = size - 1; index >= 0; index--) {
    const row = rowOf(index);
    const unknown = times(unknowns[index], row[index]);
    unknowns[index] = unknown;
    for (let inner = 0; inner < index; inner++) unknowns[inner] = minus(unknowns[inner], times(row[inner], unknown));
  }
  for (let anchor = 0; anchor < 4; anchor++) {
    let sum = splat(0);
    for (let site = 4; site < count; site++) sum = minus(sum, times(lagrange[4 * site + anchor], solution[site]));
    solution[anchor] = sum;
  }
  for (let anchor = 0; anchor < 4; anchor++) {
    let rest = values[anchor];
    for (let site = 0; site < count; site++) rest = minus(rest, times(anchorKernel[4 * site + anchor], solution[site]));
    values[anchor] = rest;
  }
  for (let axis = 0; axis < 3; axis++) {
    let slope = splat(0);
    for (let anchor = 1; anchor < 4; anchor++) {
      slope = plusProduct(slope, minus(values[anchor], values[0]), slopes[3 * anchor - 3 + axis]);
    }
    polynomial[axis] = slope;
  }
  polynomial[3] = minus(values[0], dotLanes(xs[0], ys[0], zs[0], polynomial[0], polynomial[1], polynomial[2]));
}

const polynomial = reserve<v128>(4);

function laneOfFour(vectors: Vectors, lane: i32, index: i32): v128 {
  const floats = laneOf(vectors.from(index), lane);
  return f32x4(floats[0], floats[4], floats[8], floats[12]);
}

function storeLane(lane: i32, count: i32, terms: Vectors): void {
  for (let site = count; site & 3; site++) xs[site] = ys[site] = zs[site] = solution[site] = splat(0);
  terms[0] = laneOfFour(polynomial, lane, 0);
  for (let site = 0; site < count; site += 4) {
    terms[site + 1] = laneOfFour(xs, lane, site);
    terms[site + 2] = laneOfFour(ys, lane, site);
    terms[site + 3] = laneOfFour(zs, lane, site);
    terms[site + 4] = laneOfFour(solution, lane, site);
  }
}
