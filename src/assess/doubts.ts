// What a finished mesh gives reason to doubt. Each test is a ratio, so none depends on units.

import { worstPlaces } from "../places.ts";
import type { Doubt, FitReport, MeshMeasures } from "../report.ts";
import { percent } from "../wording.ts";
import type { Support } from "./support.ts";

export interface Evidence {
  fit: FitReport;
  measures: MeshMeasures;
  support: Support;
  /** The diagonal of the points' bulk. */
  size: number;
}

/** A gap this wide, over the cloud's size, can hide a feature; and this much of such gaps can move the volume. */
const WIDE_GAP = 0.025;
const MOST_GUESSED = 0.012;
/** Noise and spacing over the solid's mean depth, its volume for its area, beyond which its thin parts are lost. */
const DEEPEST_NOISE = 0.32;
const WIDEST_SPACING = 1.1;
/** Noise hides whatever is under four times as wide. Over the cloud's size, this much hides whole bores of a stout part. */
const BLURRING_NOISE = 0.0125;

export function findDoubts(evidence: Evidence): Doubt[] {
  return [guessedSurface, deepNoise, fewPoints].flatMap((test) => test(evidence) ?? []);
}

function guessedSurface({ fit, support, size, measures: { area, volume } }: Evidence): Doubt | undefined {
  // The cut end of a thin wall is narrow, however much is missing beyond it.
  const narrowest = Math.min(WIDE_GAP * size, (0.5 * Math.abs(volume ?? Infinity)) / area);
  const wide = support.gaps.filter((gap) => gap[3] > narrowest);
  if (fit.surface !== "closed" || wide.length * support.share < MOST_GUESSED) return undefined;
  return {
    message: `${percent(support.filled)} of the surface was not scanned and has been filled in, so the volume is a guess there. Scan the missing side, or use --surface open.`,
    places: worstPlaces(wide),
  };
}

function deepNoise({ fit, measures: { area, volume }, size }: Evidence): Doubt | undefined {
  if (!volume || fit.noise < Math.min((DEEPEST_NOISE * volume) / area, BLURRING_NOISE * size)) return undefined;
  return {
    message:
      "The noise is deep for this object, so thin parts, narrow holes and the volume are uncertain. Scan from closer by, or align the scans better.",
    places: [],
  };
}

function fewPoints({ fit, measures: { area, volume }, size }: Evidence): Doubt | undefined {
  const isCoarse = volume
    ? fit.spacing * area > WIDEST_SPACING * volume && fit.spacing > 0.015 * size
    : fit.spacing > 0.04 * size;
  if (!isCoarse || fit.surface === "terrain") return undefined;
  return {
    message:
      "The points are too far apart for this shape, so thin parts may be missing or merged. Scan it more densely.",
    places: [],
  };
}
