// Interpolation with the kernel r³ and a linear polynomial, four balls at a time, one in each lane.
// Four anchor sites carry the polynomial, which leaves a positive definite system over the rest for Cholesky
// (Beatson, Light and Billings 2000).

import { Floats, Integers, reserve, Vectors } from "../../compute/kernels/memory";
import { dotLanes, minus, plus, plusProduct, scaled, splat, times } from "../../compute/kernels/vector";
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
  return fitting.patches.size + 2 * fitting.pairs + SENTINELS * isGuarded;
}

function solveAlike(start: i32, end: i32, fitting: Fitting, isGuarded: i32, starts: Integers, terms: Vectors): void {
  const count = siteCount(fitting, isGuarded);
  let lanes = 0;
  for (let ball = start; ball <= end; ball++) {
    if (ball < end && i32(fitting.isGuarded[ball]) === isGuarded) {
      loadBall(fitting, ball);
      fillLane(lanes, count);
      batch[lanes++] = ball;
    }
    if (lanes < 4 && (ball < end || lanes === 0)) continue;
    fillRidges(fitting, count);
    chooseAnchors(fitting, count);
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

function fillLane(lane: i32, count: i32): void {
  // biome-ignore format: out of the loop, whose stores would have them loaded anew
  const own = sites, x = laneOf(xs, lane), y = laneOf(ys, lane), z = laneOf(zs, lane), value = laneOf(values, lane);
  for (let index = 0; index < count; index++) {
    const site = own[index];
    v128.store32_lane(x.address(4 * index), site, 0);
    v128.store32_lane(y.address(4 * index), site, 1);
    v128.store32_lane(z.address(4 * index), site, 2);
    v128.store32_lane(value.address(4 * index), site, 3);
  }
}

function fillRidges(fitting: Fitting, count: i32): void {
  const pairRidge: f32 = PAIR_RIDGE_PER_SQUARED_OFFSET * fitting.offset * fitting.offset;
  const guessed = siteCount(fitting, 0);
  for (let site = 0; site < count; site++) {
    const guessRidge = site < guessed ? pairRidge : SENTINEL_RIDGE_PER_PAIR_RIDGE * pairRidge;
    ridges[site] = splat(site < fitting.patches.size ? SAMPLE_RIDGE : guessRidge);
  }
}

function swapInLane(numbers: Vectors, lane: i32, first: i32, second: i32): void {
  const own = laneOf(numbers, lane);
  const number = own[4 * first];
  own[4 * first] = own[4 * second];
  own[4 * second] = number;
}

const chosenSites = reserve<i32>(4);

/** Exchanges the site at `place` with the one that each lane has chosen. */
function swapSites(place: i32, chosen: v128): void {
  chosenSites.setLanes(0, chosen);
  for (let lane = 0; lane < 4; lane++) {
    const other = chosenSites[lane];
    swapInLane(xs, lane, place, other);
    swapInLane(ys, lane, place, other);
    swapInLane(zs, lane, place, other);
    swapInLane(values, lane, place, other);
    swapInLane(ridges, lane, place, other);
  }
}

/** Writes x, y and z of the cross product of the steps from the first site to two others. */
function crossSteps(one: i32, other: i32, product: Vectors): void {
  // biome-ignore format: the two steps
  const ax = minus(xs[one], xs[0]), ay = minus(ys[one], ys[0]), az = minus(zs[one], zs[0]), bx = minus(xs[other], xs[0]), by = minus(ys[other], ys[0]), bz = minus(zs[other], zs[0]);
  product[0] = minus(times(ay, bz), times(az, by));
  product[1] = minus(times(az, bx), times(ax, bz));
  product[2] = minus(times(ax, by), times(ay, bx));
}

/** The dot product of the step from the first site to another with a direction. */
function stepAlong(site: i32, x: v128, y: v128, z: v128): v128 {
  return dotLanes(minus(xs[site], xs[0]), minus(ys[site], ys[0]), minus(zs[site], zs[0]), x, y, z);
}

/** Moves to `place` the site that lies furthest from the point, line or plane through the sites before it. */
function chooseAnchor(place: i32, count: i32): void {
  crossSteps(1, 2, slopes);
  // The line's direction, or the plane's normal.
  const x = place === 3 ? slopes[0] : minus(xs[1], xs[0]);
  const y = place === 3 ? slopes[1] : minus(ys[1], ys[0]);
  const z = place === 3 ? slopes[2] : minus(zs[1], zs[0]);
  const length = dotLanes(x, y, z, x, y, z);
  let best = i32x4.splat(place);
  for (let site = place; site < count; site++) {
    const dx = minus(xs[site], xs[0]);
    const dy = minus(ys[site], ys[0]);
    const dz = minus(zs[site], zs[0]);
    const along = dotLanes(dx, dy, dz, x, y, z);
    const squared = dotLanes(dx, dy, dz, dx, dy, dz);
    const size = place === 1 ? squared : place === 2 ? minus(times(squared, length), times(along, along)) : along;
    best = i32x4.max_s(best, v128.or(v128.and(f32x4.abs(size), i32x4.splat(-MOST_SITES)), i32x4.splat(site)));
  }
  swapSites(place, v128.and(best, i32x4.splat(MOST_SITES - 1)));
}

/** Puts four sites that span much volume first, and fills `slopes`. */
function chooseAnchors(fitting: Fitting, count: i32): void {
  swapSites(0, i32x4.splat(fitting.patches.size - 1));
  for (let place = 1; place < 4; place++) chooseAnchor(place, count);
  crossSteps(2, 3, slopes);
  crossSteps(3, 1, slopes.from(3));
  crossSteps(1, 2, slopes.from(6));
  const volume = stepAlong(1, slopes[0], slopes[1], slopes[2]);
  const inverse = v128.and(f32x4.div(splat(1), volume), f32x4.gt(f32x4.abs(volume), splat(1e-7)));
  for (let index = 0; index < 9; index++) slopes[index] = times(slopes[index], inverse);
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

/** Two passes, so that what each keeps fits in the registers. */
function fillRow(row: Vectors, site: i32, basis: Vectors, links: Vectors): void {
  // biome-ignore format: the site's own numbers
  const b0 = basis[0], b1 = basis[1], b2 = basis[2], b3 = basis[3], l0 = links[0], l1 = links[1], l2 = links[2], l3 = links[3];
  const otherLinks = toAnchors;
  const otherBases = lagrange;
  for (let other = 4; other <= site; other++) {
    const own = otherLinks.address(4 * other);
    const theirs = otherBases.address(4 * other);
    const first = plus(
      plusProduct(times(b0, v128.load(own)), b1, v128.load(own, 16)),
      plusProduct(times(b2, v128.load(own, 32)), b3, v128.load(own, 48)),
    );
    const second = plus(
      plusProduct(times(l0, v128.load(theirs)), l1, v128.load(theirs, 16)),
      plusProduct(times(l2, v128.load(theirs, 32)), l3, v128.load(theirs, 48)),
    );
    row[other - 4] = plus(first, second);
  }
  // biome-ignore format: as above
  const allX = xs, allY = ys, allZ = zs, x = xs[site], y = ys[site], z = zs[site];
  for (let other = 4; other <= site; other++) {
    const dx = minus(x, allX[other]);
    const dy = minus(y, allY[other]);
    const dz = minus(z, allZ[other]);
    const squared = dotLanes(dx, dy, dz, dx, dy, dz);
    row[other - 4] = minus(times(squared, f32x4.sqrt(squared)), row[other - 4]);
  }
}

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
    const basis = lagrange.from(4 * site);
    const links = toAnchors.from(4 * site);
    for (let anchor = 1; anchor < 4; anchor++) {
      const slope = slopes.from(3 * anchor - 3);
      basis[anchor] = stepAlong(site, slope[0], slope[1], slope[2]);
    }
    basis[0] = minus(minus(splat(1), basis[1]), plus(basis[2], basis[3]));
    for (let anchor = 0; anchor < 4; anchor++) {
      links[anchor] = minus(
        anchorKernel[4 * site + anchor],
        scaled(dotFour(basis, anchorKernel.from(4 * anchor)), 0.5),
      );
    }
    fillRow(row, site, basis, links);
    row[site - 4] = plus(row[site - 4], ridges[site]);
    solution[site] = minus(values[site], dotFour(basis, values));
    row = row.from(site - 3);
  }
}

function rowOf(index: i32): Vectors {
  return factor.from((index * (index + 1)) >> 1);
}

/** Rounding can eat a pivot. Its site then adds nothing that the others lack, and a zero drops it. */
function inversePivot(pivot: v128): v128 {
  return v128.and(f32x4.div(splat(1), f32x4.sqrt(pivot)), f32x4.gt(pivot, splat(SAMPLE_RIDGE / 2)));
}

/** Cholesky in blocks of two rows by two columns, which halves the loads. An odd size is padded with whatever follows. */
function factorize(count: i32): void {
  const size = count - 4;
  for (let column = 0; column < size; column += 2) {
    const left = rowOf(column);
    const right = rowOf(column + 1);
    let leftInverse = splat(0);
    let rightInverse = leftInverse;
    let between = leftInverse;
    for (let index = column; index < size; index += 2) {
      const upper = rowOf(index);
      const lower = rowOf(index + 1);
      let upperLeft = upper[column];
      let upperRight = upper[column + 1];
      let lowerLeft = lower[column];
      let lowerRight = lower[column + 1];
      for (let inner = 0; inner < column; inner++) {
        const above = upper[inner];
        const below = lower[inner];
        const first = left[inner];
        const second = right[inner];
        upperLeft = minus(upperLeft, times(above, first));
        upperRight = minus(upperRight, times(above, second));
        lowerLeft = minus(lowerLeft, times(below, first));
        lowerRight = minus(lowerRight, times(below, second));
      }
      if (index === column) {
        leftInverse = inversePivot(upperLeft);
        between = times(lowerLeft, leftInverse);
        rightInverse = inversePivot(minus(lowerRight, times(between, between)));
        upper[column] = leftInverse;
        lower[column] = between;
        lower[column + 1] = rightInverse;
        continue;
      }
      upperLeft = times(upperLeft, leftInverse);
      lowerLeft = times(lowerLeft, leftInverse);
      upper[column] = upperLeft;
      lower[column] = lowerLeft;
      upper[column + 1] = times(minus(upperRight, times(upperLeft, between)), rightInverse);
      lower[column + 1] = times(minus(lowerRight, times(lowerLeft, between)), rightInverse);
    }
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
