import { quantile } from "../sampling.ts";

/** What probing found in each region, a run of `1 << shift` points in tree order. */
export interface Survey {
  shift: number;
  points: number;
  /** Four numbers for each: noise, spacing, how many neighbours it takes to see a sheet (0 if none do), and growth. */
  regions: Float32Array;
}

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
    /** Whether the points lie along lines, between which the fits have to reach. */
    isLined: boolean;
  };
}

/** Noise below this share of the spacing is rounding, and no smoothing would show. */
const NEGLIGIBLE = 0.004;
/** Growth is how much a quadric's residual variance rises as its neighbourhood doubles. Noise alone gives 1. */
const NOISY_GROWTH = 1.75;
const HIDING_GROWTH = 1.4;
const SMALLEST_FIT = 20;
/** In spacings. */
const HEAVY_NOISE = 0.6;

/** More points than this are thinned evenly before the fit, which would otherwise outgrow the engine's memory. */
export const MOST_FITTED = 11_000_000;

function column(regions: Float32Array, index: number): Float32Array {
  const values = new Float32Array(regions.length / 4);
  for (let region = 0; region < values.length; region++) values[region] = regions[4 * region + index];
  return values;
}

/** Decides from a survey whether to average the points down, and how far in each region. */
export function planResampling({ regions: surveyed, points }: Survey, override: number | undefined): NoisePlan {
  const [noises, spacings, sheets, growths] = [0, 1, 2, 3].map((index) => column(surveyed, index));
  const count = noises.length;
  let [noisy, stringy] = [0, 0];
  for (let region = 0; region < count; region++) {
    if (noises[region] <= NEGLIGIBLE * spacings[region]) noises[region] = 0;
    else if (growths[region] < NOISY_GROWTH) noisy++;
    if (sheets[region] > SMALLEST_FIT) stringy++;
  }
  if (noisy < 0.15 * count) noises.fill(0);
  const noise = quantile(noises, 0.5);
  const plan = { noise, smoothing: override ?? noise };
  const isClean = override === undefined && noises.every((value) => value === 0);
  // A seed that covers n points stands for more than half of n.
  const least = points > MOST_FITTED ? Math.ceil(points / MOST_FITTED / 0.5) : 1;
  if (least === 1 && (override === 0 || (isClean && stringy < 0.05 * count))) return plan;

  const [usualSpacing, usualSheet] = [spacings, sheets].map((values) => quantile(values, 0.5));
  const regions = new Float32Array(4 * count);
  const sizes = new Uint8Array(count);
  for (let region = 0; region < count; region++) {
    // Where the shape hides the noise, it is taken to be as elsewhere.
    const isLost = sheets[region] === 0;
    const isHidden = isLost || growths[region] > HIDING_GROWTH;
    const level = override ?? (isHidden ? Math.max(noises[region], noise) : noises[region]);
    const spacing = isLost ? Math.min(spacings[region], usualSpacing) : spacings[region];
    const sheet = isLost ? usualSheet : sheets[region];
    const { size, fitSize } = seedSizes(level / spacing, sheet);
    sizes[region] = Math.max(size < 2 ? 1 : Math.min(Math.round(size), 48), least);
    regions.set([level, spacing, fitSize, sizes[region]], 4 * region);
  }
  const isLined = usualSheet > 2 * SMALLEST_FIT && noise < HEAVY_NOISE * usualSpacing;
  return { ...plan, resampling: { regions, sizes, isLined } };
}

/** How many points a seed covers and its smallest fit takes, from the noise in spacings and the size of a sheet. */
function seedSizes(ratio: number, sheet: number): { size: number; fitSize: number } {
  const forNoise = Math.min(17 * ratio, 8 + 4 * ratio);
  // Under heavy noise the fit stays small, to keep thin parts apart. Otherwise a large sheet means scan lines to bridge.
  const [forSheet, sheetFit] =
    ratio > HEAVY_NOISE ? [sheet / 8, 0.7 * sheet] : [sheet > SMALLEST_FIT ? sheet / 4 : 0, sheet];
  return { size: Math.max(forNoise, forSheet), fitSize: Math.min(Math.max(SMALLEST_FIT, sheetFit, 60 * ratio), 600) };
}
