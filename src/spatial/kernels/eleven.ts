// The eleven nearest points of all the points of a leaf. They share one list of candidates, which four queries at a time
// pass through a sorting network, so that there is no branch to mispredict.

import { Integers, reserve } from "../../compute/kernels/memory";
import {
  dotLanes,
  minus,
  splatSpare,
  splatX,
  splatY,
  splatZ,
  withSpare,
  xsOf,
  ysOf,
  zsOf,
} from "../../compute/kernels/vector";
import { found, within } from "./search";
import { Tree } from "./tree";

/** A power of two. A key is a squared distance with the candidate's number in its lowest bits, so ties keep tree order. */
const MOST_CANDIDATES = 256;

const candidates = reserve<i32>(MOST_CANDIDATES);
/** Each one's place, with its number in the spare lane. */
const places = reserve<v128>(MOST_CANDIDATES);
let candidateCount = 0;
/** For each rank, the keys of four queries. */
const keys = reserve<v128>(11);

/** Lists the points in a ball. False if there are too few or too many. */
export function listCandidates(tree: Tree, centre: v128, radius: f32, least: i32 = 11): bool {
  const count = within(withSpare(centre, 0), radius * radius);
  if (count < least || count > MOST_CANDIDATES) return false;
  const points = tree.points;
  for (let index = 0; index < count; index++) {
    const point = found[index];
    candidates[index] = point;
    places[index] = i32x4.replace_lane(points[point], 3, index);
  }
  candidateCount = count;
  return true;
}

const unsorted = reserve<v128>(MOST_CANDIDATES);

function keysOf(place: v128, x: v128, y: v128, z: v128): v128 {
  const dx = minus(x, splatX(place));
  const dy = minus(y, splatY(place));
  const dz = minus(z, splatZ(place));
  return v128.or(v128.and(dotLanes(dx, dy, dz, dx, dy, dz), i32x4.splat(-MOST_CANDIDATES)), splatSpare(place));
}

/** Ranks the candidates for four queries. */
export function rankCandidates(a: v128, b: v128, c: v128, d: v128): void {
  const x = xsOf(a, b, c, d);
  const y = ysOf(a, b, c, d);
  const z = zsOf(a, b, c, d);
  const count = candidateCount;
  const own = places;
  const waiting = unsorted;
  // Two passes, so that the network has all the registers.
  for (let index = 0; index < count; index++) waiting[index] = inline.always(keysOf(own[index], x, y, z));
  const none = i32x4.splat(i32.MAX_VALUE);
  // biome-ignore format: one line for the eleven ranks
  let k0 = none, k1 = none, k2 = none, k3 = none, k4 = none, k5 = none, k6 = none, k7 = none, k8 = none, k9 = none, k10 = none;
  for (let index = 0; index < count; index++) {
    const key = waiting[index];
    k10 = i32x4.min_s(k10, i32x4.max_s(k9, key));
    k9 = i32x4.min_s(k9, i32x4.max_s(k8, key));
    k8 = i32x4.min_s(k8, i32x4.max_s(k7, key));
    k7 = i32x4.min_s(k7, i32x4.max_s(k6, key));
    k6 = i32x4.min_s(k6, i32x4.max_s(k5, key));
    k5 = i32x4.min_s(k5, i32x4.max_s(k4, key));
    k4 = i32x4.min_s(k4, i32x4.max_s(k3, key));
    k3 = i32x4.min_s(k3, i32x4.max_s(k2, key));
    k2 = i32x4.min_s(k2, i32x4.max_s(k1, key));
    k1 = i32x4.min_s(k1, i32x4.max_s(k0, key));
    k0 = i32x4.min_s(k0, key);
  }
  keys[0] = k0;
  keys[1] = k1;
  keys[2] = k2;
  keys[3] = k3;
  keys[4] = k4;
  keys[5] = k5;
  keys[6] = k6;
  keys[7] = k7;
  keys[8] = k8;
  keys[9] = k9;
  keys[10] = k10;
}

/** As `rankCandidates`, for the first rank alone. */
export function findFirstCandidates(a: v128, b: v128, c: v128, d: v128): void {
  const x = xsOf(a, b, c, d);
  const y = ysOf(a, b, c, d);
  const z = zsOf(a, b, c, d);
  let first = i32x4.splat(i32.MAX_VALUE);
  for (let index = 0; index < candidateCount; index++)
    first = i32x4.min_s(first, inline.always(keysOf(places[index], x, y, z)));
  keys[0] = first;
}

/** The point of a rank for one of the last four queries. */
export function rankedCandidate(lane: i32, rank: i32): i32 {
  return candidates[changetype<Integers>(keys)[4 * rank + lane] & (MOST_CANDIDATES - 1)];
}
