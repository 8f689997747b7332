// Each oriented seed is estimated by quadrics of four sizes. The differences between
// sizes are bands of detail, and each band is kept as far as its local energy exceeds what noise alone would give it
// (a Wiener filter), so flat parts are smoothed widely and features hardly at all.

import { reserve, Vectors } from "../../compute/kernels/memory";
import {
  clamped,
  dot,
  greater,
  greaterLanes,
  lesserLanes,
  minus,
  plus,
  plusProduct,
  scaled,
  spareOf,
  splat,
  sumEach,
  sumLanes,
  times,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Denoising, falloff, furthest, regionOf } from "../../prepare/kernels/seeds";
import { Graph, LINKS } from "../../spatial/kernels/neighborhoods";
import {
  coefficients,
  findInfluence,
  fitQuadric,
  heights,
  influence,
  loadFrame,
  quadricNormal,
  us,
  vs,
  weights,
} from "../../spatial/kernels/quadric";
import { beginSearch, found, gather, MOST_FOUND, packings } from "../../spatial/kernels/search";
import { LEAF } from "../../spatial/kernels/tree";
import { borrowFit, formGroup, group, groupCentre, groupNormal, groupSize, shareFit } from "./seed-groups";

const SIZES = 4;
/** Each fit's radius over that of the next smaller. */
const STEP: f32 = 1.55;

/** How many times the points of the smallest fit the largest one has. */
const LARGEST_FIT: f32 = 12;

const affinities = reserve<f32>(MOST_FOUND + 32);
const shares = reserve<f32>(MOST_FOUND + 32);
const estimates = reserve<f32>(SIZES + 1);
const variances = reserve<f32>(SIZES);

@unmanaged
export class Bands {
  /** Heights above the seed from the four fits, smallest first. */
  heights: Vectors;
  /** Each band's square over its variance from noise. The first band is the raw point less the smallest fit. */
  energies: Vectors;
  /** The normal from the second fit. The spare lane is the raw point's height. */
  normals: Vectors;
}

/** `start` must be that of a leaf. With `isGrouped`, seeds that lie close together share one search and the largest fit. */
export function measureBands(
  start: i32,
  end: i32,
  plan: Denoising,
  seeds: Graph,
  isGrouped: bool,
  sheets: Vectors,
  bands: Bands,
): void {
  beginSearch(plan.raw);
  for (let first = start; first < end; first += LEAF) {
    let waiting = 0;
    for (let seed = first; seed < min(first + LEAF, end); seed++) {
      bands.heights[seed] = splat(0);
      bands.energies[seed] = splat(1);
      bands.normals[seed] = withSpare(seeds.normals[seed], 0);
      waiting |= i32(xOf(regionOf(plan, seed)) !== 0) << (seed - first);
    }
    while (waiting !== 0) {
      const region = regionOf(plan, first + ctz(waiting));
      // Slight noise has no use for the widest fit, so all four shrink by one step.
      const largest = xOf(region) < 0.08 * yOf(region) ? LARGEST_FIT / (STEP * STEP) : LARGEST_FIT;
      const size = min(i32(zOf(region) * largest), MOST_FOUND / 2);
      const radius = yOf(region) * sqrt<f32>(f32(size) / Mathf.PI);
      waiting = formGroup(seeds, first, waiting, isGrouped ? radius : 0);
      measureGroup(plan, seeds, sheets, bands, size);
    }
  }
}

function measureGroup(plan: Denoising, seeds: Graph, sheets: Vectors, bands: Bands, size: i32): void {
  const points = plan.raw.points;
  const gathered = gather(groupCentre, size, size + size / 3);
  const unit = furthest(gathered) * Mathf.sqrt(f32(min(size, gathered)) / f32(gathered));
  if (weighSheets(sheets, gathered, groupNormal) < 8) return;
  loadFrame(points, found, gathered, groupCentre, groupNormal, unit);
  for (let index = 0; index < gathered; index += 4)
    weights.setLanes(index, times(affinities.lanes(index), falloff(index, splat(1))));
  fitQuadric(gathered, 1);
  findInfluence();
  const power = xOf(findShares(gathered));
  const bend = coefficients[3] + coefficients[5];
  const isShared = groupSize > 1;
  const count = isShared ? shareFit(seeds, gathered, 1 / STEP, affinities) : gathered;
  for (let member = 0; member < groupSize; member++) {
    const seed = group[member];
    const noise = xOf(regionOf(plan, seed)) / unit;
    const place = seeds.tree.points[seed];
    const height = isShared ? borrowFit(member, count, affinities, shares) : coefficients[0];
    const normal = isShared ? withSpare(seeds.normals[seed], 0) : quadricNormal();
    // Noise along the surface pulls a fit toward the centre of curvature.
    const pull = noise * noise * bend;
    estimates[SIZES] = clamped(height - pull, -1, 1);
    const smooth = fitSmaller(count, pull, power, normal);
    const raw = dot(minus(points[plan.origins[seed]], place), seeds.normals[seed]);
    estimates[0] = raw / unit;
    const detail = minus(estimates.lanes(0), estimates.lanes(1));
    bands.heights[seed] = scaled(estimates.lanes(1), unit);
    bands.energies[seed] = f32x4.div(times(detail, detail), scaled(variances.lanes(0), noise * noise));
    bands.normals[seed] = withSpare(smooth, raw);
  }
}

/** Fills `affinities` for the points that were found, and returns how many are on the sheet with this normal. */
function weighSheets(sheets: Vectors, count: i32, normal: v128): i32 {
  const points = found;
  const own = affinities;
  const twice = plus(normal, normal);
  points.setLanes(count, i32x4.splat(points[0]));
  let kept = 0;
  for (let index = 0; index < count; index += 4) {
    const four = points.from(index);
    const alike = sumEach(
      times(sheets[four[0]], twice),
      times(sheets[four[1]], twice),
      times(sheets[four[2]], twice),
      times(sheets[four[3]], twice),
    );
    const affinity = lesserLanes(greaterLanes(minus(alike, splat(0.5)), splat(0)), splat(1));
    own.setLanes(index, affinity);
    kept += popcnt(i32x4.bitmask(f32x4.gt(affinity, splat(0))) & ((1 << min(count - index, 4)) - 1));
  }
  own.setLanes(count, splat(0));
  return kept;
}

/** Fills the rest of `estimates` from 1 on, and `variances`, dropping points as the radius shrinks. */
function fitSmaller(count: i32, pull: f32, outerPower: f32, normal: v128): v128 {
  let radius: f32 = 1 / STEP;
  for (let size = SIZES - 1; size > 0; size--) {
    count = narrow(count, radius);
    if (count < 8) {
      estimates[size] = estimates[size + 1];
      variances[size] = 1;
      continue;
    }
    fitQuadric(count, radius);
    findInfluence();
    const sums = findShares(count);
    estimates[size] = clamped(coefficients[0] - pull, -radius, radius);
    variances[size] = greater(xOf(sums) + outerPower - 2 * yOf(sums), 1e-6);
    outerPower = xOf(sums);
    if (size >= 2) normal = quadricNormal();
    radius /= STEP;
  }
  variances[0] = greater(1 - outerPower, 0.1);
  return normal;
}

/** Replaces each point's share in the last estimate by that in this. Returns the sums of the new ones' squares and of both's products. */
function findShares(count: i32): v128 {
  // biome-ignore format: out of the loop, whose stores would have them loaded anew
  const a = splat(influence[0]), b = splat(influence[1]), c = splat(influence[2]), d = splat(influence[3]), e = splat(influence[4]), f = splat(influence[5]);
  // biome-ignore format: as above
  const allU = us, allV = vs, allWeights = weights, allShares = shares;
  let power = splat(0);
  let overlap = power;
  for (let index = 0; index < count; index += 4) {
    const u = allU.lanes(index);
    const v = allV.lanes(index);
    const value = plusProduct(plusProduct(a, plusProduct(plusProduct(b, d, u), e, v), u), plusProduct(c, f, v), v);
    const share = times(allWeights.lanes(index), value);
    power = plusProduct(power, share, share);
    overlap = plusProduct(overlap, share, allShares.lanes(index));
    allShares.setLanes(index, share);
  }
  return sumEach(power, overlap, power, overlap);
}

/** Weighs the points for a smaller radius, drops those that weigh nothing, and returns how many are left. */
function narrow(count: i32, radius: f32): i32 {
  // biome-ignore format: as in findShares
  const allU = us, allV = vs, allHeights = heights, allWeights = weights, allAffinities = affinities, allShares = shares, shuffles = packings;
  const squaredRadius = splat(radius * radius);
  const scale = splat(1 / (radius * radius * radius * radius));
  let kept = 0;
  for (let index = 0; index < count; index += 4) {
    const u = allU.lanes(index);
    const v = allV.lanes(index);
    const affinity = allAffinities.lanes(index);
    const room = minus(squaredRadius, plusProduct(times(u, u), v, v));
    const weighted = times(room, affinity);
    const mask = i32x4.bitmask(f32x4.gt(weighted, splat(0)));
    const packing = shuffles[mask];
    allU.setLanes(kept, v128.swizzle(u, packing));
    allV.setLanes(kept, v128.swizzle(v, packing));
    allHeights.setLanes(kept, v128.swizzle(allHeights.lanes(index), packing));
    allWeights.setLanes(kept, v128.swizzle(times(times(weighted, room), scale), packing));
    allAffinities.setLanes(kept, v128.swizzle(affinity, packing));
    allShares.setLanes(kept, v128.swizzle(allShares.lanes(index), packing));
    kept += popcnt(mask);
  }
  allWeights.setLanes(kept, splat(0));
  allAffinities.setLanes(kept, splat(0));
  return kept;
}

/** Divides the energies by what noise alone gives each band, and keeps one feature from spreading too far. */
export function limitEnergies(start: i32, end: i32, usual: Vectors, energies: Vectors): void {
  for (let seed = start; seed < end; seed++)
    energies[seed] = lesserLanes(splat(30), f32x4.div(energies[seed], usual[0]));
}

/** One step of averaging over the graph. */
export function spreadEnergies(start: i32, end: i32, graph: Graph, source: Vectors, target: Vectors): void {
  for (let seed = start; seed < end; seed++) {
    let sum = source[seed];
    for (let link = 0; link < LINKS; link++) sum = plus(sum, source[graph.links[seed * LINKS + link]]);
    target[seed] = scaled(sum, 1 / f32(LINKS + 1));
  }
}

/**
 * The share of each band to keep. Detail shows in a band's own excess energy, and more reliably in the next coarser
 * band's, where the same feature stands further above the noise.
 */
function gainsFor(energies: v128): v128 {
  const excess = greaterLanes(minus(energies, splat(1)), splat(0));
  const coarser = times(v128.shuffle<f32>(excess, excess, 1, 2, 3, 3), f32x4(0.08, 0.08, 0.08, 0.45));
  const signal = plusProduct(coarser, splat(0.2), greaterLanes(minus(excess, splat(2)), splat(0)));
  const odds = times(times(signal, signal), f32x4.sqrt(signal));
  return f32x4.div(odds, plus(odds, splat(1)));
}

export function combineBands(
  start: i32,
  end: i32,
  plan: Denoising,
  bands: Bands,
  points: Vectors,
  normals: Vectors,
): void {
  for (let seed = start; seed < end; seed++) {
    // A fin that was rebuilt as a wall would collapse onto its points again.
    if (spareOf(normals[seed]) < 0) continue;
    const gains = gainsFor(bands.energies[seed]);
    // A band is kept at least as fully as the finer ones.
    const raw: f32 = spareOf(regionOf(plan, seed)) > 1 ? 0 : xOf(gains);
    const fine = greater(raw, yOf(gains));
    const middle = greater(fine, zOf(gains));
    const fits = bands.heights[seed];
    const finer = v128.shuffle<f32>(fits, bands.normals[seed], 7, 0, 1, 2);
    const kept = times(minus(finer, fits), f32x4(raw, fine, middle, greater(middle, spareOf(gains))));
    points[seed] = plus(points[seed], scaled(withSpare(normals[seed], 0), spareOf(fits) + sumLanes(kept)));
    normals[seed] = withSpare(bands.normals[seed], spareOf(normals[seed]));
  }
}
