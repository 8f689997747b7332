// How a cloud's density rises behind its envelope, which tells its noise and where its surface lies.

import { spreadIndices } from "../sampling.ts";
import type { Volume } from "../spatial/volume.ts";
import { BLUR_CELLS, type Envelope } from "./envelope.ts";

/** Profiles of the density run inward from this far outside the envelope, in steps of this many cells. */
const [OUTERMOST, STEP] = [-6, 0.5];
const STEPS = 48;
/** A Gaussian is at half its height this many deviations out, and at 15% this many more. */
const [HALF_WIDTH, FADE_WIDTH] = [1.18, 0.77];
/** What the grid alone adds to the deviation of an edge, in cells. */
const GRID_BLUR = 0.95;
/** A filled cloud is still dense this many cells behind its densest layer. */
const THINNEST = 2;

type Crossing = Envelope["crossings"][number];

function profileOf(
  volume: Volume,
  values: Float32Array,
  { place, normal }: Crossing,
  profile: Float32Array,
): Float32Array {
  for (let step = 0; step < profile.length; step++) {
    const depth = OUTERMOST + STEP * step;
    profile[step] = volume.sample(
      values,
      place[0] - depth * normal[0],
      place[1] - depth * normal[1],
      place[2] - depth * normal[2],
    );
  }
  return profile;
}

/** The depth at which a profile, going outward from a step, last has a value. */
function depthAtLevel(profile: Float32Array, from: number, level: number): number | undefined {
  let step = from;
  while (step > 0 && profile[step - 1] >= level) step--;
  if (step === 0) return undefined;
  return OUTERMOST + STEP * (step - (profile[step] - level) / (profile[step] - profile[step - 1]));
}

/** The step at which a profile is highest, from the envelope to a depth. */
function peakOf(profile: Float32Array, deepest: number): number {
  let peak = -OUTERMOST / STEP;
  for (let step = peak; step < STEPS && OUTERMOST + STEP * step <= deepest; step++)
    if (profile[step] > profile[peak]) peak = step;
  return peak;
}

/** From the mean of the unblurred profiles: the noise in cells, by how it fades, and whether it ends again at once. */
export function measureEdge({ volume, counts, crossings }: Envelope): { noise: number; isThin: boolean } {
  const [mean, profile] = [new Float32Array(STEPS), new Float32Array(STEPS)];
  for (const index of spreadIndices(crossings.length, 5000)) {
    profileOf(volume, counts, crossings[index], profile);
    for (let step = 0; step < STEPS; step++) mean[step] += profile[step];
  }
  const peak = peakOf(mean, 8);
  const [half, faint] = [0.5, 0.15].map((share) => depthAtLevel(mean, peak, share * mean[peak]) ?? OUTERMOST);
  return {
    noise: Math.sqrt(Math.max(((half - faint) / FADE_WIDTH) ** 2 - GRID_BLUR ** 2, 0)),
    isThin: mean[peak + THINNEST / STEP] < 0.25 * mean[peak],
  };
}

const scratch = new Float32Array(STEPS);

/** How far behind the envelope the surface lies, in cells. */
export function surfaceDepth({ volume, density, inside }: Envelope, crossing: Crossing, noise: number): number {
  const width = HALF_WIDTH * Math.hypot(noise, BLUR_CELLS);
  const exit = profileOf(volume, inside, crossing, scratch).findIndex(
    (value, step) => OUTERMOST + STEP * step > 0.6 && value < 0.5,
  );
  const middle = exit < 0 ? Infinity : (OUTERMOST + STEP * exit) / 2;
  const profile = profileOf(volume, density, crossing, scratch);
  const peak = peakOf(profile, Math.min(1.8 * width, middle + STEP));
  const half = Math.max(
    Math.min(depthAtLevel(profile, peak, profile[peak] / 2) ?? 0, width / 2, middle / 3),
    -width / 2,
  );
  // Two faces that noise has merged lie about halfway from the envelope to their middle.
  return half + Math.min(width * Math.min(noise / (0.6 * BLUR_CELLS), 1) ** 2, (middle - half) / 2);
}
