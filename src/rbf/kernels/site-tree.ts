// A kd-tree in double precision that ranks sites from coarse to fine, and finds the nearest among those up to a rank.
// Node 1 holds all of `order`, and nodes 2n and 2n + 1 hold the halves of node n.

import { Doubles, Integers, reserve } from "../../compute/kernels/memory";
import { SiteColumns } from "./records";

@unmanaged
export class SiteTree {
  sites: SiteColumns;
  order: Integers;
  /** The first leaf, a power of two. */
  leaves: i32;
  /** The low and the high corner of each node. */
  boxes: Doubles;
  /** Each site's rank, and the lowest in each node. */
  ranks: Integers;
  firstRanks: Integers;
  /** The squared distance from the ranked sites, −1 for one of them: of each site, and the greatest in each node. */
  gaps: Doubles;
  widestGaps: Doubles;
}

export const MOST_NEAREST = 256;
export const nearest = reserve<i32>(MOST_NEAREST);
const distances = reserve<f64>(MOST_NEAREST);

let x: f64 = 0;
let y: f64 = 0;
let z: f64 = 0;

function toSite(sites: SiteColumns, site: i32): f64 {
  const dx = sites.xs[site] - x;
  const dy = sites.ys[site] - y;
  const dz = sites.zs[site] - z;
  return dx * dx + dy * dy + dz * dz;
}

function beyond(low: f64, high: f64, at: f64): f64 {
  const gap = at < low ? low - at : at > high ? at - high : 0;
  return gap * gap;
}

function toNode(tree: SiteTree, node: i32): f64 {
  const box = tree.boxes.from(6 * node);
  return beyond(box[0], box[3], x) + beyond(box[1], box[4], y) + beyond(box[2], box[5], z);
}

function aimAt(sites: SiteColumns, site: i32): void {
  x = sites.xs[site];
  y = sites.ys[site];
  z = sites.zs[site];
}

function columnOf(sites: SiteColumns, axis: i32): Doubles {
  return axis === 0 ? sites.xs : axis === 1 ? sites.ys : sites.zs;
}

/** Hoare's selection. */
function placeMedian(order: Integers, keys: Doubles, start: i32, end: i32): void {
  const middle = (start + end) >> 1;
  for (let low = start, high = end - 1; low < high; ) {
    const pivot = keys[order[middle]];
    let up = low;
    let down = high;
    while (up <= down) {
      while (keys[order[up]] < pivot) up++;
      while (keys[order[down]] > pivot) down--;
      if (up > down) break;
      const site = order[up];
      order[up++] = order[down];
      order[down--] = site;
    }
    if (down < middle) low = up;
    if (middle < up) high = down;
  }
}

function plant(tree: SiteTree, node: i32, start: i32, end: i32): void {
  const box = tree.boxes.from(6 * node);
  let widest = 0;
  for (let axis = 0; axis < 3; axis++) {
    const keys = columnOf(tree.sites, axis);
    let low = Infinity;
    let high = -Infinity;
    for (let at = start; at < end; at++) {
      const key = keys[tree.order[at]];
      if (key < low) low = key;
      if (key > high) high = key;
    }
    box[axis] = low;
    box[3 + axis] = high;
    if (high - low > box[3 + widest] - box[widest]) widest = axis;
  }
  tree.firstRanks[node] = i32.MAX_VALUE;
  tree.widestGaps[node] = Infinity;
  if (node >= tree.leaves) return;
  placeMedian(tree.order, columnOf(tree.sites, widest), start, end);
  plant(tree, 2 * node, start, (start + end) >> 1);
  plant(tree, 2 * node + 1, (start + end) >> 1, end);
}

export function plantSiteTree(tree: SiteTree): void {
  for (let site = 0; site < tree.sites.count; site++) {
    tree.order[site] = site;
    tree.ranks[site] = i32.MAX_VALUE;
    tree.gaps[site] = Infinity;
  }
  plant(tree, 1, 0, tree.sites.count);
}

function narrowGaps(tree: SiteTree, node: i32, start: i32, end: i32): void {
  if (toNode(tree, node) > tree.widestGaps[node]) return;
  let widest: f64 = -1;
  let first = i32.MAX_VALUE;
  if (node < tree.leaves) {
    narrowGaps(tree, 2 * node, start, (start + end) >> 1);
    narrowGaps(tree, 2 * node + 1, (start + end) >> 1, end);
    widest = max(tree.widestGaps[2 * node], tree.widestGaps[2 * node + 1]);
    first = min(tree.firstRanks[2 * node], tree.firstRanks[2 * node + 1]);
  } else {
    for (let at = start; at < end; at++) {
      const site = tree.order[at];
      const distance = toSite(tree.sites, site);
      if (distance < tree.gaps[site]) tree.gaps[site] = distance;
      if (tree.gaps[site] > widest) widest = tree.gaps[site];
      first = min(first, tree.ranks[site]);
    }
  }
  tree.widestGaps[node] = widest;
  tree.firstRanks[node] = first;
}

function farthestSite(tree: SiteTree): i32 {
  let start = 0;
  let end = tree.sites.count;
  for (let node = 1; node < tree.leaves; ) {
    node *= 2;
    if (tree.widestGaps[node] === tree.widestGaps[1]) end = (start + end) >> 1;
    else {
      start = (start + end) >> 1;
      node++;
    }
  }
  while (start < end - 1 && tree.gaps[tree.order[start]] !== tree.widestGaps[1]) start++;
  return tree.order[start];
}

/** Gives out the ranks from `first` on: to the leading sites, and then each to the farthest from all before. One chunk. */
export function rankSites(start: i32, end: i32, tree: SiteTree, first: i32, leading: Integers, leaders: i32): void {
  for (let rank = first + start; rank < first + end; rank++) {
    const site = rank < leaders ? leading[rank] : farthestSite(tree);
    tree.ranks[site] = rank;
    tree.gaps[site] = -1;
    aimAt(tree.sites, site);
    narrowGaps(tree, 1, 0, tree.sites.count);
  }
}

let found = 0;
let wanted = 0;
let lowestRank = 0;
let rankLimit = 0;

function search(tree: SiteTree, node: i32, start: i32, end: i32, distance: f64): void {
  if (tree.firstRanks[node] >= rankLimit || (found === wanted && distance >= distances[found - 1])) return;
  if (node < tree.leaves) {
    const middle = (start + end) >> 1;
    const toLeft = toNode(tree, 2 * node);
    const toRight = toNode(tree, 2 * node + 1);
    if (toLeft <= toRight) search(tree, 2 * node, start, middle, toLeft);
    search(tree, 2 * node + 1, middle, end, toRight);
    if (toLeft > toRight) search(tree, 2 * node, start, middle, toLeft);
    return;
  }
  for (let at = start; at < end; at++) {
    const site = tree.order[at];
    if (tree.ranks[site] >= rankLimit || tree.ranks[site] < lowestRank) continue;
    const squared = toSite(tree.sites, site);
    if (found === wanted && squared >= distances[found - 1]) continue;
    let slot = found < wanted ? found++ : found - 1;
    for (; slot > 0 && distances[slot - 1] > squared; slot--) {
      distances[slot] = distances[slot - 1];
      nearest[slot] = nearest[slot - 1];
    }
    distances[slot] = squared;
    nearest[slot] = site;
  }
}

/** Fills `nearest` with up to `count` sites whose ranks run from `low` up to `high`, and returns how many. */
export function searchRanks(tree: SiteTree, places: SiteColumns, place: i32, count: i32, low: i32, high: i32): i32 {
  aimAt(places, place);
  found = 0;
  wanted = count;
  lowestRank = low;
  rankLimit = high;
  search(tree, 1, 0, tree.sites.count, 0);
  return found;
}

/** For each place, the nearest of the sites whose rank is below the limit. */
export function findNearestSites(
  start: i32,
  end: i32,
  tree: SiteTree,
  places: SiteColumns,
  limit: i32,
  results: Integers,
): void {
  for (let place = start; place < end; place++) {
    searchRanks(tree, places, place, 1, 0, limit);
    results[place] = nearest[0];
  }
}
