// Neighbour searches for queries that arrive in tree order. The leaves around one query are remembered for the
// next, and the radius that held enough points is the next one's first guess, so most queries never descend the tree.

import { Integers, reserve, Vectors } from "../../compute/kernels/memory";
import {
  dot,
  dotLanes,
  greater,
  greaterLanes,
  HUGE,
  lesser,
  minus,
  splat,
  splatX,
  splatY,
  splatZ,
  squaredDistance,
  sumEach,
  times,
  withSpare,
} from "../../compute/kernels/vector";
import { boxIndex, LEAF, Tree } from "./tree";

export const MOST_FOUND = 8192;
const MOST_LEAVES = 256;
/** Leaves are remembered beyond a query's reach by the radius that holds this many points. */
const MARGIN_POINTS: f32 = 80;

/** What `within` and `gather` found, in tree order, and the squared distances. */
export const found = reserve<i32>(MOST_FOUND + LEAF);
export const foundDistances = reserve<f32>(MOST_FOUND + LEAF);
/** What `nearest` found, nearest first, and the squared distances. */
export const neighbors = reserve<i32>(132);
export const neighborDistances = reserve<f32>(132);

const keys = reserve<i32>(132);
const ranking = reserve<i32>(132);
const leafNumbers = reserve<i32>(MOST_LEAVES + 16);
/** For each four leaves: low x, y, z and high x, y, z, a register each. */
const leafBoxes = reserve<f32>(6 * (MOST_LEAVES + 4));
/** For each four-bit mask, the shuffle that packs the chosen lanes to the front and zeroes the rest. */
export const packings = reserve<v128>(16);
for (let mask = 0; mask < 16; mask++) {
  packings[mask] = i32x4.splat(-1);
  for (let lane = 0, place = 0; lane < 4; lane++) {
    if ((mask >> lane) & 1) store<i32>(packings.address(mask) + 4 * place++, 0x03020100 + 0x04040404 * lane);
  }
}

let tree = changetype<Tree>(0);
let leafCount = 0;
let leafCentre = splat(0);
let leafReach: f32 = -1;
/** The squared radius that holds one point, going by recent queries. */
let sparseness: f32 = 0;
/** The last query that ended among ties, with its `most` in the spare lane, and the squared radius that held them. */
let tiedQuery = splat(0);
let tiedLimit: f32 = 0;

/** Must open every chunk of work, so that results never depend on what the thread did before. */
export function beginSearch(searched: Tree): void {
  tree = searched;
  leafReach = -1;
  sparseness = 0;
  tiedQuery = splat(-1);
}

export function boxDistance(low: v128, high: v128, query: v128): f32 {
  const outside = greaterLanes(greaterLanes(minus(low, query), minus(query, high)), splat(0));
  return dot(outside, outside);
}

function nodeDistance(first: i32, last: i32, query: v128): f32 {
  const box = boxIndex(first, last);
  return boxDistance(tree.boxes[box], tree.boxes[box + 1], query);
}

/** Below this many leaves, testing them all costs less than the mispredicted branches of descending. */
const FEW_LEAVES = 8;

function rememberLeaves(first: i32, last: i32, query: v128, limit: f32): void {
  while (last - first > FEW_LEAVES) {
    const middle = (first + last) >> 1;
    const goesLeft = nodeDistance(first, middle, query) <= limit;
    if (nodeDistance(middle, last, query) > limit) {
      if (!goesLeft) return;
      last = middle;
      continue;
    }
    if (goesLeft) rememberLeaves(first, middle, query, limit);
    first = middle;
    if (leafCount > MOST_LEAVES) return;
  }
  let count = leafCount;
  for (let leaf = first; leaf < last; leaf++) {
    leafNumbers[count] = leaf;
    count += i32(boxDistance(tree.boxes[4 * leaf + 2], tree.boxes[4 * leaf + 3], query) <= limit);
  }
  leafCount = count;
}

/** Copies the remembered leaves' boxes to where four can be tested at once. */
function transposeBoxes(): void {
  leafNumbers.setLanes(leafCount, i32x4.splat(0));
  for (let group = 0; group < leafCount; group += 4) {
    for (let corner = 0; corner < 2; corner++) {
      const corners = tree.boxes.from(2 + corner);
      const a = corners[4 * leafNumbers[group]];
      const b = corners[4 * leafNumbers[group + 1]];
      const c = corners[4 * leafNumbers[group + 2]];
      const d = corners[4 * leafNumbers[group + 3]];
      const first = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const second = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      const box = leafBoxes.from(6 * group + 12 * corner);
      box.setLanes(0, v128.shuffle<f32>(first, second, 0, 1, 4, 5));
      box.setLanes(4, v128.shuffle<f32>(first, second, 2, 3, 6, 7));
      box.setLanes(
        8,
        v128.shuffle<f32>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 0, 1, 4, 5),
      );
    }
  }
}

function scanLeaf(leaf: i32, query: v128, limit: v128, count: i32): i32 {
  const points = tree.points.from(leaf * LEAF);
  const indices = found;
  const distances = foundDistances;
  const shuffles = packings;
  let numbers = i32x4.add(i32x4.splat(leaf * LEAF), i32x4(0, 1, 2, 3));
  for (let index = 0; index < LEAF; index += 4) {
    const a = minus(points[index], query);
    const b = minus(points[index + 1], query);
    const c = minus(points[index + 2], query);
    const d = minus(points[index + 3], query);
    const squared = sumEach(times(a, a), times(b, b), times(c, c), times(d, d));
    const mask = i32x4.bitmask(f32x4.le(squared, limit));
    indices.setLanes(count, v128.swizzle(numbers, shuffles[mask]));
    distances.setLanes(count, v128.swizzle(squared, shuffles[mask]));
    count += popcnt(mask);
    numbers = i32x4.add(numbers, i32x4.splat(4));
  }
  return count;
}

function scanNode(first: i32, last: i32, query: v128, limit: f32, count: i32): i32 {
  if (count >= MOST_FOUND || nodeDistance(first, last, query) > limit) return count;
  if (last - first === 1) return scanLeaf(first, query, splat(limit), count);
  const middle = (first + last) >> 1;
  return scanNode(middle, last, query, limit, scanNode(first, middle, query, limit, count));
}

function gap(low: v128, high: v128, coordinate: v128): v128 {
  return greaterLanes(greaterLanes(minus(low, coordinate), minus(coordinate, high)), splat(0));
}

/** Finds the points within a squared distance, stopping at about MOST_FOUND. The query's spare lane must be 0. */
export function within(query: v128, limit: f32): i32 {
  const radius = sqrt<f32>(limit);
  const slack = leafReach - radius;
  const reach = radius + (sparseness > 0 ? lesser(sqrt<f32>(MARGIN_POINTS * sparseness), 4 * radius) : radius);
  if (slack < 0 || squaredDistance(query, leafCentre) > slack * slack || leafReach > 3 * reach) {
    leafCount = 0;
    rememberLeaves(0, tree.leaves, query, reach * reach * 1.001);
    leafCentre = query;
    leafReach = leafCount > MOST_LEAVES ? -1 : reach;
    if (leafReach < 0) return scanNode(0, tree.leaves, query, limit, 0);
    transposeBoxes();
  }
  const limits = splat(limit);
  const leaves = leafCount;
  let count = 0;
  for (let base = 0; base < leaves; base += 32) {
    let touched = 0;
    const size = min(leaves - base, 32);
    for (let group = 0; group < size; group += 4) {
      const box = leafBoxes.from(6 * (base + group));
      const x = gap(box.lanes(0), box.lanes(12), splatX(query));
      const y = gap(box.lanes(4), box.lanes(16), splatY(query));
      const z = gap(box.lanes(8), box.lanes(20), splatZ(query));
      touched |= i32x4.bitmask(f32x4.le(dotLanes(x, y, z, x, y, z), limits)) << group;
    }
    for (touched &= -1 >>> (32 - size); touched !== 0; touched &= touched - 1) {
      count = inline.always(scanLeaf(leafNumbers[base + ctz(touched)], query, limits, count));
    }
  }
  return count;
}

function firstGuess(query: v128): f32 {
  let first = 0;
  let last = tree.leaves;
  while (last - first > 1) {
    const middle = (first + last) >> 1;
    if (nodeDistance(first, middle, query) <= nodeDistance(middle, last, query)) last = middle;
    else first = middle;
  }
  const box = boxIndex(first, last);
  return (nodeDistance(first, last, query) + squaredDistance(tree.boxes[box], tree.boxes[box + 1]) / 4) / f32(LEAF);
}

/** Finds all points in some ball that holds from `least` to `most` of them, or every point if there are fewer. */
export function gather(centre: v128, least: i32, most: i32): i32 {
  const query = withSpare(centre, 0);
  // A point that is repeated thousands of times asks the same each time.
  if (i32x4.all_true(f32x4.eq(withSpare(query, f32(most)), tiedQuery))) return keepClosest(query, tiedLimit, most);
  const wanted = min(least, tree.count);
  const aim = f32(wanted) + f32(most - wanted) * 0.33;
  const isFirst = sparseness === 0;
  let limit = greater((isFirst ? firstGuess(query) : sparseness) * aim, 1e-30);
  let tooSmall: f32 = 0;
  let tooLarge = HUGE;
  for (let attempt = 0; attempt < 200; attempt++) {
    const count = within(query, limit);
    if (count >= wanted && count <= most) {
      const seen = limit / f32(count);
      sparseness = isFirst || attempt > 1 ? seen : (seen + 2 * sparseness) / 3;
      return count;
    }
    if (count < wanted) tooSmall = limit;
    else tooLarge = limit;
    // Ties, as among duplicates, can leave no such ball.
    if (tooLarge <= tooSmall * 1.00001 || tooLarge <= 1e-30 || limit >= HUGE) break;
    limit = lesser(limit * (count === 0 ? f32(attempt + 2) * 2 : aim / f32(count)), HUGE);
    if (tooSmall > 0 && tooLarge < HUGE) limit = sqrt<f32>(tooSmall) * sqrt<f32>(tooLarge);
  }
  tiedQuery = withSpare(query, f32(most));
  tiedLimit = tooLarge;
  return keepClosest(query, tooLarge, most);
}

function keepClosest(query: v128, limit: f32, most: i32): i32 {
  const count = within(query, limit);
  const tied = limit * 0.99998;
  let spare = most;
  for (let index = 0; index < count; index++) spare -= i32(foundDistances[index] < tied);
  let kept = 0;
  for (let index = 0; index < count && kept < most; index++) {
    if (foundDistances[index] >= tied && spare-- <= 0) continue;
    found[kept] = found[index];
    foundDistances[kept++] = foundDistances[index];
  }
  sparseness = 0;
  return kept;
}

/** Finds up to 48 nearest points. Distances within 2e-5 of each other count as ties, in tree order. */
export function nearest(query: v128, wanted: i32): i32 {
  const count = gather(query, wanted, 2 * wanted + 12);
  const sorted = keys;
  // A key is a distance with the candidate's number in its lowest bits, so no two are equal and each has one rank.
  let numbers = i32x4(0, 1, 2, 3);
  for (let index = 0; index < count; index += 4) {
    sorted.setLanes(index, v128.or(v128.and(foundDistances.lanes(index), i32x4.splat(~127)), numbers));
    numbers = i32x4.add(numbers, i32x4.splat(4));
  }
  const ranks = ranking;
  for (let index = 0; index < count; index += 12) {
    const first = sorted.lanes(index);
    const second = sorted.lanes(index + 4);
    const third = sorted.lanes(index + 8);
    let firstRanks = i32x4.splat(0);
    let secondRanks = firstRanks;
    let thirdRanks = firstRanks;
    for (let other = 0; other < count; other++) {
      const key = v128.load32_splat(sorted.address(other));
      firstRanks = i32x4.sub(firstRanks, i32x4.gt_s(first, key));
      secondRanks = i32x4.sub(secondRanks, i32x4.gt_s(second, key));
      thirdRanks = i32x4.sub(thirdRanks, i32x4.gt_s(third, key));
    }
    ranks.setLanes(index, firstRanks);
    ranks.setLanes(index + 4, secondRanks);
    ranks.setLanes(index + 8, thirdRanks);
  }
  for (let index = 0; index < count; index++) {
    const rank = ranks[index];
    neighbors[rank] = found[index];
    neighborDistances[rank] = foundDistances[index];
  }
  return min(count, wanted);
}

/** Writes the `count` nearest points of each query, or -1 past the last. */
export function findNearest(start: i32, end: i32, searched: Tree, queries: Vectors, count: i32, out: Integers): void {
  beginSearch(searched);
  for (let query = start; query < end; query++) {
    const size = nearest(queries[query], count);
    for (let rank = 0; rank < count; rank++) out[query * count + rank] = rank < size ? neighbors[rank] : -1;
  }
}
