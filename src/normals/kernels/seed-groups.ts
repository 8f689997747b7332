// The largest of a seed's fits holds most of the points and hardly differs from its neighbours'. So seeds that lie close
// together and face alike share it, and each reads it off over its own place.

import { Floats, reserve } from "../../compute/kernels/memory";
import {
  dot,
  greater,
  greaterLanes,
  minus,
  normalized,
  plus,
  plusProduct,
  scaled,
  splat,
  splatX,
  splatY,
  splatZ,
  squaredDistance,
  times,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Graph } from "../../spatial/kernels/neighborhoods";
import { coefficients, findInfluenceAt, heights, inFrame, us, vs } from "../../spatial/kernels/quadric";
import { MOST_FOUND, packings } from "../../spatial/kernels/search";
import { LEAF } from "../../spatial/kernels/tree";

/** A seed joins a group within this share of the fit's radius from its centre, if it faces its way by this cosine. */
const CLOSE: f32 = 0.28;
const ALIKE: f32 = 0.97;

export const group = reserve<i32>(LEAF);
export let groupSize = 0;
export let groupCentre = splat(0);
export let groupNormal = splat(0);

/** Groups the first of the waiting seeds, a bit each from `first` on, with others. Returns those that are left. */
export function formGroup(seeds: Graph, first: i32, waiting: i32, radius: f32): i32 {
  const points = seeds.tree.points;
  let places = splat(0);
  let normals = places;
  groupSize = 0;
  for (let rest = waiting; rest !== 0 && (groupSize === 0 || radius > 0); rest &= rest - 1) {
    const seed = first + ctz(rest);
    const normal = withSpare(seeds.normals[seed], 0);
    const isClose = squaredDistance(points[seed], groupCentre) < CLOSE * CLOSE * radius * radius;
    if (groupSize > 0 && !(isClose && dot(normal, groupNormal) > ALIKE)) continue;
    group[groupSize++] = seed;
    waiting &= ~(1 << (seed - first));
    places = plus(places, points[seed]);
    normals = plus(normals, normal);
    groupCentre = scaled(places, 1 / f32(groupSize));
    groupNormal = groupSize === 1 ? normal : normalized(normals);
  }
  return waiting;
}

/** For each member: its place in the frame, the fit's height over it, and the influence on that. */
const offsets = reserve<v128>(LEAF);
const rises = reserve<f32>(LEAF);
const influences = reserve<f32>(6 * LEAF);
/** The points that any member's smaller fits need. */
const keptU = reserve<f32>(MOST_FOUND + 32);
const keptV = reserve<f32>(MOST_FOUND + 32);
const keptHeights = reserve<f32>(MOST_FOUND + 32);
const keptAffinities = reserve<f32>(MOST_FOUND + 32);

/** Reads the last fit off for each member, and puts aside the loaded points within a radius of any. Returns how many. */
export function shareFit(seeds: Graph, count: i32, radius: f32, affinities: Floats): i32 {
  const c = coefficients;
  let widest: f32 = 0;
  for (let member = 0; member < groupSize; member++) {
    const offset = inFrame(seeds.tree.points[group[member]]);
    const u = xOf(offset);
    const v = yOf(offset);
    offsets[member] = offset;
    rises[member] = c[0] + u * (c[1] + c[3] * u + c[4] * v) + v * (c[2] + c[5] * v) - zOf(offset);
    findInfluenceAt(u, v, influences.from(6 * member));
    widest = greater(widest, u * u + v * v);
  }
  const reach = radius + sqrt<f32>(widest);
  let kept = 0;
  for (let index = 0; index < count; index += 4) {
    const u = us.lanes(index);
    const v = vs.lanes(index);
    const affinity = affinities.lanes(index);
    const room = minus(splat(reach * reach), plusProduct(times(u, u), v, v));
    const mask = i32x4.bitmask(f32x4.gt(times(room, affinity), splat(0)));
    const packing = packings[mask];
    keptU.setLanes(kept, v128.swizzle(u, packing));
    keptV.setLanes(kept, v128.swizzle(v, packing));
    keptHeights.setLanes(kept, v128.swizzle(heights.lanes(index), packing));
    keptAffinities.setLanes(kept, v128.swizzle(affinity, packing));
    kept += popcnt(mask);
  }
  keptAffinities.setLanes(kept, splat(0));
  return kept;
}

/** Loads those points about one member, with their shares in the fit's height over it, and returns that height. */
export function borrowFit(member: i32, count: i32, affinities: Floats, shares: Floats): f32 {
  const own = influences.from(6 * member);
  const offset = offsets[member];
  // biome-ignore format: out of the loop, whose stores would have them loaded anew
  const a = splat(own[0]), b = splat(own[1]), c = splat(own[2]), d = splat(own[3]), e = splat(own[4]), f = splat(own[5]);
  // biome-ignore format: as above
  const fromU = keptU, fromV = keptV, fromHeights = keptHeights, fromAffinities = keptAffinities, toU = us, toV = vs, toHeights = heights;
  for (let index = 0; index < count; index += 4) {
    const u = fromU.lanes(index);
    const v = fromV.lanes(index);
    const affinity = fromAffinities.lanes(index);
    const room = greaterLanes(minus(splat(1), plusProduct(times(u, u), v, v)), splat(0));
    const value = plusProduct(plusProduct(a, plusProduct(plusProduct(b, d, u), e, v), u), plusProduct(c, f, v), v);
    toU.setLanes(index, minus(u, splatX(offset)));
    toV.setLanes(index, minus(v, splatY(offset)));
    toHeights.setLanes(index, minus(fromHeights.lanes(index), splatZ(offset)));
    affinities.setLanes(index, affinity);
    shares.setLanes(index, times(times(affinity, value), times(room, room)));
  }
  return rises[member];
}
