// Each oriented seed is estimated by quadrics of four sizes. The differences between
// sizes are bands of detail, and each band is kept as far as its local energy exceeds what noise alone would give it
// (a Wiener filter), so flat parts are smoothed widely and features hardly at all.

import { reserve, Vectors } from "../memory";
import { beginSearch, found, gather, MOST_FOUND, packings } from "../spatial/search";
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
  sumLanes,
  times,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../vector";
import { Graph, LINKS } from "./neighborhoods";
import {
  coefficients,
  findInfluence,
  fitQuadric,
  heights,
  influence,
  loadFrame,
  quadraticAt,
  quadricNormal,
  us,
  vs,
  weights,
} from "./quadric";
import { Denoising, falloff, furthest, regionOf } from "./seeds";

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

export function measureBands(
  start: i32,
  end: i32,
  plan: Denoising,
  seeds: Graph,
  normals: Vectors,
  sheets: Vectors,
  bands: Bands,
): void {
  const points = plan.raw.points;
  beginSearch(plan.raw);
  for (let seed = start; seed < end; seed++) {
    const region = regionOf(plan, seed);
    const place = seeds.tree.points[seed];
    const normal = withSpare(normals[seed], 0);
    bands.heights[seed] = splat(0);
    bands.energies[seed] = splat(1);
    bands.normals[seed] = normal;
    if (xOf(region) === 0) continue;
    // Slight noise has no use for the widest fit, so all four shrink by one step.
    const largest = xOf(region) < 0.08 * yOf(region) ? LARGEST_FIT / (STEP * STEP) : LARGEST_FIT;
    const size = min(i32(zOf(region) * largest), MOST_FOUND / 2);
    const gathered = gather(place, size, size + size / 3);
    const unit = furthest(gathered) * Mathf.sqrt(f32(min(size, gathered)) / f32(gathered));
    let count = 0;
    for (let index = 0; index < gathered; index++) {
      const affinity = clamped(dot(sheets[found[index]], normal) * 2 - 0.5, 0, 1);
      found[count] = found[index];
      affinities[count] = affinity;
      count += i32(affinity > 0);
    }
    if (count < 8) continue;
    loadFrame(points, found, count, place, normal, unit);
    const noise = xOf(region) / unit;
    const smooth = fitSizes(count, noise, normal);
    const raw = dot(minus(points[plan.origins[seed]], place), normal);
    estimates[0] = raw / unit;
    const detail = minus(estimates.lanes(0), estimates.lanes(1));
    bands.heights[seed] = scaled(estimates.lanes(1), unit);
    bands.energies[seed] = lesserLanes(
      splat(30),
      f32x4.div(times(detail, detail), scaled(variances.lanes(0), noise * noise)),
    );
    bands.normals[seed] = withSpare(smooth, raw);
  }
}

/** Fills `estimates` from 1 on and `variances`, largest fit first, dropping points as the radius shrinks. */
function fitSizes(count: i32, noise: f32, normal: v128): v128 {
  let radius: f32 = 1;
  let outerPower: f32 = 0;
  let pull: f32 = 0;
  for (let size = SIZES; size > 0; size--) {
    affinities.setLanes(count, splat(0));
    for (let index = 0; index < count; index += 4) {
      weights.setLanes(index, times(affinities.lanes(index), falloff(index, splat(1 / (radius * radius)))));
    }
    if (size < SIZES) count = dropWeightless(count);
    if (count < 8) {
      estimates[size] = estimates[size + 1];
      variances[size] = 1;
      continue;
    }
    fitQuadric(count, radius);
    findInfluence();
    let power = splat(0);
    let overlap = power;
    for (let index = 0; index < count; index += 4) {
      const share = times(weights.lanes(index), quadraticAt(influence, index));
      power = plusProduct(power, share, share);
      if (size < SIZES) overlap = plusProduct(overlap, share, shares.lanes(index));
      shares.setLanes(index, share);
    }
    // Noise along the surface pulls a fit toward the centre of curvature.
    if (size === SIZES) pull = noise * noise * (coefficients[3] + coefficients[5]);
    estimates[size] = clamped(coefficients[0] - pull, -radius, radius);
    if (size < SIZES) variances[size] = greater(sumLanes(power) + outerPower - 2 * sumLanes(overlap), 1e-6);
    outerPower = sumLanes(power);
    if (size >= 2) normal = quadricNormal();
    radius /= STEP;
  }
  variances[0] = greater(1 - outerPower, 0.1);
  return normal;
}

function dropWeightless(count: i32): i32 {
  let kept = 0;
  for (let index = 0; index < count; index += 4) {
    const mask = i32x4.bitmask(f32x4.gt(weights.lanes(index), splat(0)));
    const packing = packings[mask];
    us.setLanes(kept, v128.swizzle(us.lanes(index), packing));
    vs.setLanes(kept, v128.swizzle(vs.lanes(index), packing));
    heights.setLanes(kept, v128.swizzle(heights.lanes(index), packing));
    weights.setLanes(kept, v128.swizzle(weights.lanes(index), packing));
    affinities.setLanes(kept, v128.swizzle(affinities.lanes(index), packing));
    shares.setLanes(kept, v128.swizzle(shares.lanes(index), packing));
    kept += popcnt(mask);
  }
  weights.setLanes(kept, splat(0));
  return kept;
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
