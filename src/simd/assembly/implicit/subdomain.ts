// What one ball's fit is given: its nearest points and a few off-surface pairs, in the ball's own coordinates.

import { Bytes, Integers, reserve, Vectors } from "../memory";
import { beginSearch, nearest, neighborDistances, neighbors } from "../spatial/search";
import { Tree } from "../spatial/tree";
import {
  dot,
  dotLanes,
  greater,
  greaterLanes,
  HUGE,
  lesser,
  lesserLanes,
  minus,
  normalized,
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
} from "../vector";

export const MOST_SITES = 64;
const OFFSET: f32 = 0.15;

/** One level of the field while it is being fitted. */
@unmanaged
export class Fitting {
  samples: Tree;
  /** The spare lane is the thickness of the point's neighbourhood, which says how far to trust the normal. */
  normals: Vectors;
  /** Ball centres: a subset of the samples. */
  centres: Tree;
  /** Samples in each ball, and off-surface pairs in a plain ball and in one whose normals vary widely. */
  size: i32;
  plainPairs: i32;
  foldedPairs: i32;
  /** For each ball: its samples, nearest first; */
  members: Integers;
  /** its centre and radius; */
  balls: Vectors;
  /** its mean normal, with how widely the normals vary as the spare lane; */
  ballNormals: Vectors;
  /** and its number of off-surface pairs. */
  pairs: Bytes;
}

export function measureBalls(start: i32, end: i32, fitting: Fitting): void {
  const size = fitting.size;
  beginSearch(fitting.samples);
  for (let ball = start; ball < end; ball++) {
    const centre = fitting.centres.points[ball];
    nearest(centre, size);
    const own = fitting.normals[neighbors[0]];
    let sum = splat(0);
    let alike = sum;
    for (let rank = 0; rank < size; rank++) {
      const normal = fitting.normals[neighbors[rank]];
      fitting.members[ball * size + rank] = neighbors[rank];
      sum = plus(sum, normal);
      if (2 * rank < size) alike = plus(alike, scaled(normal, greater(dot(normal, own), 0)));
    }
    const spread = sqrt<f32>(greater(1 - dot(sum, sum) / f32(size * size), 0));
    fitting.balls[ball] = withSpare(centre, sqrt<f32>(neighborDistances[size - 1]) * 1.02 + 1e-18);
    fitting.ballNormals[ball] = withSpare(normalized(alike), spread);
    fitting.pairs[ball] = u8(spread > 0.35 ? fitting.foldedPairs : fitting.plainPairs);
  }
}

/** The loaded ball: its samples and then its off-surface points, each with its value as the spare lane. */
export const sites = reserve<v128>(MOST_SITES);
export const siteNormals = reserve<v128>(MOST_SITES);
/** The same samples, a coordinate to an array: x, y, z and the normal's x, y, z and trust. */
const columns = reserve<f32>(7 * MOST_SITES);
const gaps = reserve<f32>(MOST_SITES);

export function sitesAddress(): usize {
  return changetype<usize>(sites);
}

export function siteNormalsAddress(): usize {
  return changetype<usize>(siteNormals);
}

function column(index: i32, site: i32): v128 {
  return columns.lanes(index * MOST_SITES + site);
}

/** Fills `sites` and returns how many there are. */
export function loadBall(fitting: Fitting, ball: i32): i32 {
  const size = fitting.size;
  const centre = withSpare(fitting.balls[ball], 0);
  const unit: f32 = 1 / spareOf(fitting.balls[ball]);
  const points = fitting.samples.points;
  for (let site = 0; site < size; site++) {
    const member = fitting.members[ball * size + site];
    const place = scaled(minus(points[member], centre), unit);
    const normal = fitting.normals[member];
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
  for (let pair = 0, site = 0; pair < i32(fitting.pairs[ball]); pair++) {
    site = addPair(site, size, count);
    count += 2;
  }
  return count;
}

/**
 * Adds the pair of a sample, each no further off than keeps that sample the nearest (Carr et al. 2001). Returns the
 * sample that differs most from those used so far, by position and by normal.
 */
function addPair(site: i32, size: i32, count: i32): i32 {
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
    const key = v128.and(times(gap, column(6, other)), i32x4.splat(~63));
    best = i32x4.max_s(best, v128.or(key, i32x4.add(i32x4.splat(other), i32x4(0, 1, 2, 3))));
  }
  const outward = offsetUnder(above);
  const inward = offsetUnder(below);
  sites[count] = withSpare(plus(place, scaled(normal, outward)), outward);
  sites[count + 1] = withSpare(minus(place, scaled(normal, inward)), -inward);
  best = i32x4.max_s(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  return min(max(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1)) & 63, size - 1);
}

/** A sample that rises by h at distance d is the nearer one from d²/2h on. */
function offsetUnder(rises: v128): f32 {
  const steepest = greater(greater(xOf(rises), yOf(rises)), greater(zOf(rises), spareOf(rises)));
  return greater(0.02, lesser(OFFSET, 0.4 / (steepest + 1e-9)));
}
