// What one ball's fit is given: its nearest points and a few off-surface pairs, in the ball's own coordinates.

import { Bytes, Optional, reserve, Vectors } from "../../compute/kernels/memory";
import {
  dotLanes,
  greater,
  greaterLanes,
  HUGE,
  lesser,
  lesserLanes,
  minus,
  plus,
  scaled,
  spareOf,
  splat,
  splatX,
  splatY,
  splatZ,
  times,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Patches } from "../../normals/kernels/patches";

import { addSentinels, Guide, SENTINELS } from "./sentinels";

/** A power of two, since a site's number is carried in the low bits of keys. */
export const MOST_SITES = 256;

/** One level of the field while it is being fitted. */
@unmanaged
export class Fitting {
  patches: Patches;
  /** Off-surface pairs in each ball, and how far off the surface they are, in radii. */
  pairs: i32;
  offset: f32;
  /** For each ball, whether it gets sentinels. */
  isGuarded: Bytes;
  /** For a closed surface, what the sentinels' values come from; otherwise 0. */
  guide: Optional<Guide>;
}

/** The loaded ball: its samples and then its off-surface points, each with its value as the spare lane. */
export const sites = reserve<v128>(MOST_SITES);
export const siteNormals = reserve<v128>(MOST_SITES);
/** The same samples, a coordinate to an array: x, y, z and the normal's x, y, z and trust. */
const columns = reserve<f32>(7 * MOST_SITES);
const gaps = reserve<f32>(MOST_SITES);

export function loadedSites(): Vectors {
  return sites;
}

export function loadedNormals(): Vectors {
  return siteNormals;
}

function column(index: i32, site: i32): v128 {
  return columns.lanes(index * MOST_SITES + site);
}

/** Fills `sites` and returns how many there are. */
export function loadBall(fitting: Fitting, ball: i32): i32 {
  const patches = fitting.patches;
  const size = patches.size;
  const centre = withSpare(patches.balls[ball], 0);
  const unit: f32 = 1 / spareOf(patches.balls[ball]);
  const points = patches.samples.points;
  for (let site = 0; site < size; site++) {
    const member = patches.members[ball * size + site];
    const place = scaled(minus(points[member], centre), unit);
    const normal = patches.normals[member];
    sites[site] = place;
    siteNormals[site] = normal;
    const slot = columns.from(site);
    slot[0] = xOf(place);
    slot[MOST_SITES] = yOf(place);
    slot[2 * MOST_SITES] = zOf(place);
    slot[3 * MOST_SITES] = xOf(normal);
    slot[4 * MOST_SITES] = yOf(normal);
    slot[5 * MOST_SITES] = zOf(normal);
    slot[6 * MOST_SITES] = 1 / (1 + 30 * spareOf(normal) * spareOf(normal));
    gaps[site] = HUGE;
  }
  // Pad with copies of the centre, which is chosen first and so never again.
  for (let site = size; site & 3; site++) {
    for (let index = 0; index < 7; index++) columns[index * MOST_SITES + site] = columns[index * MOST_SITES];
    gaps[site] = 0;
  }
  let count = size;
  for (let pair = 0, site = 0; pair < fitting.pairs; pair++) {
    site = addPair(site, size, count, fitting.offset);
    count += 2;
  }
  if (!fitting.isGuarded[ball]) return count;
  addSentinels(fitting.guide, patches.balls[ball], sites, count);
  return count + SENTINELS;
}

/**
 * Adds the pair of a sample, each no further off than keeps that sample the nearest (Carr et al. 2001). Returns the
 * sample that differs most from those used so far, by position and by normal.
 */
function addPair(site: i32, size: i32, count: i32, offset: f32): i32 {
  const place = sites[site];
  const normal = withSpare(siteNormals[site], 0);
  let above = splat(0);
  let below = above;
  let best = i32x4.splat(0);
  for (let other = 0; other < size; other += 4) {
    const x = minus(column(0, other), splatX(place));
    const y = minus(column(1, other), splatY(place));
    const z = minus(column(2, other), splatZ(place));
    const squared = dotLanes(x, y, z, x, y, z);
    const rise = f32x4.div(
      dotLanes(x, y, z, splatX(normal), splatY(normal), splatZ(normal)),
      plus(squared, splat(1e-4)),
    );
    above = greaterLanes(above, rise);
    below = greaterLanes(below, f32x4.neg(rise));
    const alike = dotLanes(
      column(3, other),
      column(4, other),
      column(5, other),
      splatX(normal),
      splatY(normal),
      splatZ(normal),
    );
    const gap = lesserLanes(gaps.lanes(other), plus(squared, greaterLanes(splat(0), minus(splat(0.9999), alike))));
    gaps.setLanes(other, gap);
    const key = v128.and(times(gap, column(6, other)), i32x4.splat(-MOST_SITES));
    best = i32x4.max_s(best, v128.or(key, i32x4.add(i32x4.splat(other), i32x4(0, 1, 2, 3))));
  }
  const outward = offsetUnder(above, offset);
  const inward = offsetUnder(below, offset);
  sites[count] = withSpare(plus(place, scaled(normal, outward)), outward);
  sites[count + 1] = withSpare(minus(place, scaled(normal, inward)), -inward);
  best = i32x4.max_s(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  return min(max(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1)) & (MOST_SITES - 1), size - 1);
}

/** A sample that rises by h at distance d is the nearer one from d²/2h on. */
function offsetUnder(rises: v128, most: f32): f32 {
  const steepest = greater(greater(xOf(rises), yOf(rises)), greater(zOf(rises), spareOf(rises)));
  return greater(most / 8, lesser(most, 0.4 / (steepest + 1e-9)));
}
