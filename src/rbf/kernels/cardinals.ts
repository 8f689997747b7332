// Small fits on a site's neighbours and the anchors. They give the preconditioner of Faul, Goodsell and Powell (2005),
// and stand in for the whole system where the diagonal of its inverse or its power function is wanted.

import { Doubles, Integers, reserve } from "../../compute/kernels/memory";
import { bothLanes, multiplyAdd, radialValue } from "./radial";
import { SiteColumns } from "./records";
import { MOST_NEAREST, nearest, SiteTree, searchRanks } from "./site-tree";

/** Places with what makes the kernel positive definite among them: K(x, y) − basis(x)·coupling(y) − the reverse. */
@unmanaged
export class AnchoredPlaces {
  places: SiteColumns;
  /** For each place, its basis and then its coupling, with a number for each anchor. */
  factors: Doubles;
}

@unmanaged
export class LocalSystems {
  radial: i32;
  /** The squared shape, and the ridge. */
  numbers: Doubles;
  tree: SiteTree;
  /** They have the first ranks. */
  anchorCount: i32;
  anchored: AnchoredPlaces;
}

const members = reserve<i32>(MOST_NEAREST);
/** Cholesky's factor, a row after another, with the reciprocals of its diagonal. */
const triangle = reserve<f64>(((MOST_NEAREST + 1) * (MOST_NEAREST + 2)) / 2);

function rowOf(member: i32): Doubles {
  return triangle.from((member * (member + 1)) >> 1);
}

function dotOf(first: Doubles, second: Doubles, length: i32): f64 {
  let sums = f64x2.splat(0);
  for (let at = 1; at < length; at += 2) sums = multiplyAdd(first.lanes(at - 1), second.lanes(at - 1), sums);
  return bothLanes(sums) + (length & 1 ? first[length - 1] * second[length - 1] : 0);
}

function entry(systems: LocalSystems, first: AnchoredPlaces, a: i32, second: AnchoredPlaces, b: i32): f64 {
  const dx = first.places.xs[a] - second.places.xs[b];
  const dy = first.places.ys[a] - second.places.ys[b];
  const dz = first.places.zs[a] - second.places.zs[b];
  const squared = f64x2.splat(systems.numbers[0] * (dx * dx + dy * dy + dz * dz));
  const count = systems.anchorCount;
  const own = first.factors.from(2 * count * a);
  const other = second.factors.from(2 * count * b);
  const value = f64x2.extract_lane(radialValue(systems.radial, squared), 0);
  return value - dotOf(own, other.from(count), count) - dotOf(own.from(count), other, count);
}

/** Replaces a row by L⁻¹ times it, and returns the square of its length. */
function eliminate(row: Doubles, size: i32): f64 {
  for (let member = 0; member < size; member++) {
    row[member] = (row[member] - inline.always(dotOf(row, rowOf(member), member))) * rowOf(member)[member];
  }
  return dotOf(row, row, size);
}

/** The squared power function at a place, given the first `size` members. It fills the next row of the factor. */
function variance(systems: LocalSystems, size: i32, places: AnchoredPlaces, place: i32): f64 {
  const row = rowOf(size);
  const sites = systems.anchored;
  for (let member = 0; member < size; member++) {
    row[member] = inline.always(entry(systems, places, place, sites, members[member]));
  }
  return entry(systems, places, place, places, place) - eliminate(row, size);
}

function factor(systems: LocalSystems, size: i32): void {
  for (let member = 0; member < size; member++) {
    const ridge = systems.numbers[1];
    const pivot = variance(systems, member, systems.anchored, members[member]) + ridge;
    // Only rounding brings a pivot below the ridge. The member then adds nothing, and is left out.
    rowOf(member)[member] = pivot > ridge / 2 ? 1 / sqrt(pivot) : 0;
  }
}

/** The same for a site, with its ridge. */
function siteVariance(systems: LocalSystems, size: i32, site: i32): f64 {
  return max(variance(systems, size, systems.anchored, site), 0) + systems.numbers[1];
}

/** Adds the sites that are nearest to a place, among those below a rank, until there are `most` members. */
function enlist(
  systems: LocalSystems,
  places: SiteColumns,
  place: i32,
  rank: i32,
  before: i32,
  most: i32,
  except: i32,
): i32 {
  const found = searchRanks(systems.tree, places, place, most, systems.anchorCount, rank);
  let size = before;
  for (let at = 0; at < found && size < most; at++) {
    let member = 0;
    while (member < before && members[member] !== nearest[at]) member++;
    if (member === before && nearest[at] !== except) members[size++] = nearest[at];
  }
  return size;
}

/**
 * For each site, the function of norm 1 that is 0 at its nearest coarser sites: `width` sites, and their weights.
 * `distant` of them come from each of three sets that are coarser still, which halves the iterations in three dimensions.
 */
export function findCardinals(
  start: i32,
  end: i32,
  systems: LocalSystems,
  width: i32,
  distant: i32,
  neighbors: Integers,
  weights: Doubles,
): void {
  const tree = systems.tree;
  for (let site = start; site < end; site++) {
    const own = weights.from(site * width);
    own.clear(width);
    for (let member = 0; member < width; member++) neighbors[site * width + member] = site;
    const rank = tree.ranks[site];
    if (rank < systems.anchorCount) continue;
    let size = 0;
    for (let shift = 9; shift > 0 && distant > 0; shift -= 3) {
      size = enlist(systems, tree.sites, site, rank >> shift, size, size + distant, -1);
    }
    size = enlist(systems, tree.sites, site, rank, size, width - 1, -1);
    for (let member = 0; member < size; member++) neighbors[site * width + member] = members[member];
    factor(systems, size);
    own[size] = 1 / sqrt(siteVariance(systems, size, site));
    for (let member = size; member > 0; member--) {
      const row = rowOf(member);
      for (let other = 0; other < member; other++) own[other] -= row[other] * own[member];
      own[member - 1] *= rowOf(member - 1)[member - 1];
    }
  }
}

/** Sums the cardinal functions, each times its scalar product with the residuals. */
export function applyCardinals(
  count: i32,
  width: i32,
  neighbors: Integers,
  weights: Doubles,
  residuals: Doubles,
  result: Doubles,
): void {
  result.clear(count);
  for (let first = 0; first < count * width; first += width) {
    let product: f64 = 0;
    for (let at = first; at < first + width; at++) product += weights[at] * residuals[neighbors[at]];
    for (let at = first; at < first + width; at++) result[neighbors[at]] += product * weights[at];
  }
}

/** Factors the sites nearest to a place at every scale, so that it sees past the line or the clump beside it. */
function factorAround(systems: LocalSystems, places: SiteColumns, place: i32, nearby: i32, except: i32): i32 {
  let size = 0;
  for (let rank = systems.tree.sites.count, wanted = nearby; rank > 0; rank >>= 2, wanted = nearby >> 2) {
    size = enlist(systems, places, place, rank, size, min(size + wanted, MOST_NEAREST), except);
  }
  factor(systems, size);
  return size;
}

/** An upper bound on the power function at each place. */
export function findPowers(start: i32, end: i32, systems: LocalSystems, at: AnchoredPlaces, powers: Doubles): void {
  for (let place = start; place < end; place++) {
    const size = factorAround(systems, at.places, place, 64, -1);
    powers[place] = sqrt(max(variance(systems, size, at, place), 0));
  }
}

/** A lower bound on each site's entry on the diagonal of the system's inverse. */
export function findPrecisions(start: i32, end: i32, systems: LocalSystems, precisions: Doubles): void {
  const anchors = systems.anchorCount;
  for (let site = start; site < end; site++) {
    const rank = systems.tree.ranks[site];
    const size = factorAround(systems, systems.tree.sites, site, rank < anchors ? 64 : 32, site);
    if (rank >= anchors) precisions[site] = 1 / siteVariance(systems, size, site);
    else {
      const row = rowOf(size);
      for (let at = 0; at < size; at++) row[at] = systems.anchored.factors[2 * anchors * members[at] + rank];
      precisions[site] = eliminate(row, size);
    }
  }
}
