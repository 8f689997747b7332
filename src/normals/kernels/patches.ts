// A patch is a ball round one oriented sample that holds its nearest others. Its shape tells folds and rims.

import { Bytes, Integers, Optional, Vectors } from "../../compute/kernels/memory";
import {
  dot,
  greater,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  squaredDistance,
  withSpare,
} from "../../compute/kernels/vector";
import { beginSearch, nearest, neighborDistances, neighbors, within } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";
import { Winding, windingAt } from "./winding";

/** A ball is lopsided beyond this squared offset of its samples' centroid, in radii. */
const LOPSIDED: f32 = 0.13;

/** And folded beyond this spread of its normals, which is 0.7 across a right angle. */
const FOLDED: f32 = 0.4;

@unmanaged
export class Patches {
  samples: Tree;
  /** The spare lane is the thickness of the point's neighbourhood, which says how far to trust the normal. */
  normals: Vectors;
  /** Ball centres: a subset of the samples. */
  centres: Tree;
  /** Samples in each ball. */
  size: i32;
  /** For each ball: its samples, nearest first; */
  members: Integers;
  /** its centre and radius; */
  balls: Vectors;
  /** its mean normal, with how widely the normals vary as the spare lane; */
  ballNormals: Vectors;
  /** where its samples' centroid lies along the surface, in radii; */
  leanings: Vectors;
  /** and whether it is folded or lopsided. */
  isUneven: Optional<Bytes>;
}

export function measurePatches(start: i32, end: i32, patches: Patches): void {
  const size = patches.size;
  beginSearch(patches.samples);
  for (let ball = start; ball < end; ball++) {
    const centre = patches.centres.points[ball];
    nearest(centre, size);
    const own = patches.normals[neighbors[0]];
    let sum = splat(0);
    let alike = sum;
    let middle = sum;
    for (let rank = 0; rank < size; rank++) {
      const normal = patches.normals[neighbors[rank]];
      patches.members[ball * size + rank] = neighbors[rank];
      sum = plus(sum, normal);
      middle = plus(middle, minus(patches.samples.points[neighbors[rank]], centre));
      if (2 * rank < size) alike = plus(alike, scaled(normal, greater(dot(normal, own), 0)));
    }
    const spread = sqrt<f32>(greater(1 - dot(sum, sum) / f32(size * size), 0));
    patches.balls[ball] = withSpare(centre, sqrt<f32>(neighborDistances[size - 1]) * 1.02 + 1e-18);
    patches.ballNormals[ball] = withSpare(normalized(alike), spread);
    const radius = spareOf(patches.balls[ball]);
    const mean = normalized(alike);
    patches.leanings[ball] = scaled(minus(middle, scaled(mean, dot(middle, mean))), 1 / (radius * f32(size)));
    // A ball that holds a fold, or the rim of a hole, is mostly empty, and its fit could do anything there.
    const isLopsided = dot(middle, middle) > LOPSIDED * f32(size * size) * neighborDistances[size - 1];
    if (patches.isUneven.exists) patches.isUneven[ball] = u8(spread > FOLDED || isLopsided);
  }
}

/** That spares most balls a search. Their furthest samples are tried first. */
function hasMemberWithin(patches: Patches, ball: i32, place: v128, limit: f32): bool {
  const members = patches.members.from(ball * patches.size);
  for (let rank = patches.size - 1; rank >= 0; rank--)
    if (squaredDistance(patches.samples.points[members[rank]], place) <= limit) return true;
  return false;
}

/**
 * Marks the balls that lean away from an empty place where the surface should go on: with 1, or with 2 if the winding
 * number there is over `flare` short of a half, as at a lip that turns outward. Within the mouth of a bore it is more.
 */
export function markRims(
  start: i32,
  end: i32,
  patches: Patches,
  winding: Winding,
  outside: f32,
  flare: f32,
  marks: Bytes,
): void {
  beginSearch(patches.samples);
  for (let index = start; index < end; index++) {
    marks[index] = 0;
    const leaning = patches.leanings[index];
    if (dot(leaning, leaning) < 0.01) continue;
    const radius = spareOf(patches.balls[index]);
    const beyond = withSpare(minus(patches.balls[index], scaled(normalized(leaning), radius)), 0);
    const limit: f32 = 0.36 * radius * radius;
    if (hasMemberWithin(patches, index, beyond, limit) || within(beyond, limit) > 0) continue;
    // Beyond a sharp edge it is empty too, but there the normals fold and the winding number is whole.
    const fold = spareOf(patches.ballNormals[index]);
    const shortfall: f32 = 0.5 - outside * spareOf(windingAt(winding, beyond, 0));
    if (fold < 0.3 || abs<f32>(shortfall) < (fold < 0.65 ? 0.45 : 0.35)) marks[index] = shortfall > flare ? 2 : 1;
  }
}
