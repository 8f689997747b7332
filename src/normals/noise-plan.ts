import { quantile } from "../sampling.ts";

export interface NoisePlan {
  /** The typical noise, as estimated and as it will be smoothed. */
  noise: number;
  smoothing: number;
  /** Undefined if the points are to be fitted as they are. */
  resampling?: {
    /** For each region: noise, spacing, points in the smallest fit, and how many points a seed stands for. */
    regions: Float32Array;
    /** The last of those again, as bytes. */
    sizes: Uint8Array;
  };
}

/** Noise below this share of the spacing is rounding, and no smoothing would show. */
const NEGLIGIBLE = 0.004;
/** A noisy region's residuals grow by less than this from one rung of the survey to the next. */
const NOISY_GROWTH = 1.75;
const SMALLEST_FIT = 20;

/** Decides from a survey's regions whether to average the points down, and how far in each region. */
export function planResampling(surveyed: Float32Array, override: number | undefined): NoisePlan {
  const count = surveyed.length / 4;
  const noises = new Float32Array(count);
  let noisy = 0;
  let stringy = 0;
  for (let region = 0; region < count; region++) {
    const [noise, spacing, sheetSize, growth] = surveyed.subarray(4 * region, 4 * region + 4);
    noises[region] = noise > NEGLIGIBLE * spacing ? noise : 0;
    if (noises[region] > 0 && growth < NOISY_GROWTH) noisy++;
    if (sheetSize > 2 * SMALLEST_FIT) stringy++;
  }
  if (noisy < 0.15 * count) noises.fill(0);
  const noise = quantile(noises, 0.5);
  // Where the shape hides the noise, it is taken to be as elsewhere.
  const usualSheet = quantile(
    surveyed.filter((_, at) => at % 4 === 2),
    0.5,
  );
  const usualSpacing = quantile(
    surveyed.filter((_, at) => at % 4 === 1),
    0.5,
  );
  for (let region = 0; region < count; region++) {
    const isLost = surveyed[4 * region + 2] === 0;
    if (isLost) surveyed.set([Math.min(surveyed[4 * region + 1], usualSpacing), usualSheet], 4 * region + 1);
    if (isLost || surveyed[4 * region + 3] > 1.4) noises[region] = Math.max(noises[region], noise);
  }
  if (override !== undefined) noises.fill(override);
  const plan = { noise, smoothing: override ?? noise };
  if (noises.every((value) => value === 0) && (stringy < 0.02 * count || override === 0)) return plan;

  const regions = surveyed.slice();
  const sizes = new Uint8Array(count);
  for (let region = 0; region < count; region++) {
    const ratio = noises[region] / surveyed[4 * region + 1];
    const sheetSize = surveyed[4 * region + 2];
    const fitSize = Math.min(Math.max(20, sheetSize, 60 * ratio), 600);
    const size = Math.max(18 * Math.min(ratio, 2), sheetSize > SMALLEST_FIT ? sheetSize / 4 : 0);
    sizes[region] = size < 2 ? 1 : Math.min(Math.round(size), 48);
    regions.set([noises[region], surveyed[4 * region + 1], fitSize, sizes[region]], 4 * region);
  }
  return { ...plan, resampling: { regions, sizes } };
}
