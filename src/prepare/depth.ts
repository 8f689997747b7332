// How deep the points lie about their surface. Whatever spreads them, be it noise, rounding or a second scan out of
// place, a quadric's residuals stop growing once its neighbourhood is wide enough to take it all in.

import { quantile } from "../sampling.ts";
import type { Rung } from "./survey.ts";

/** On a clean surface the variance grows 2.4 times or more from rung to rung, and over a crease 2 times. */
const LEVEL_GROWTH = 1.5;
const SHEET_THICKNESS = 0.42;
const SHEET_WIDTH = 0.45;
/** A region may lie this many times as deep as is typical, in spacings. Anything deeper is a shape, such as furniture. */
const MOST_UNUSUAL = 2;

export interface Depth {
  /** The standard deviation about the surface. */
  noise: number;
  spacing: number;
  /** How many points it takes to see the sheet. */
  sheet: number;
}

export interface Depths {
  regions: Depth[];
  /** The median of noise over spacing. */
  ratio: number;
  /** The share of the regions that are a sheet at no size. */
  lost: number;
}

const isSheet = ({ thickness, width }: Rung): boolean => thickness < SHEET_THICKNESS && width > SHEET_WIDTH;

/** The deepest level stretch of a ladder that is no deeper than so many spacings, or else its first sheet. */
function depthOf(ladder: Rung[], mostRatio: number): Depth | undefined {
  const growth = (rung: number): number => ladder[rung].variance / (ladder[rung - 1].variance + 1e-37);
  const isPlausible = (rung: Rung): boolean => isSheet(rung) && rung.variance <= mostRatio ** 2 * rung.area;
  const isLevel = (rung: number): boolean => rung > 0 && isPlausible(ladder[rung]) && growth(rung) < LEVEL_GROWTH;
  let best = ladder.findLastIndex((_, rung) => isLevel(rung));
  for (let rung = best - 1; isLevel(rung); rung--) if (growth(rung) < growth(best) + 0.05) best = rung;
  if (best < 0)
    best = ladder.findIndex((rung, at) => isPlausible(rung) && (at === ladder.length - 1 || isSheet(ladder[at + 1])));
  if (best < 0) return undefined;
  let first = best;
  while (first > 0 && isSheet(ladder[first - 1])) first--;
  const { variance, area } = ladder[best];
  return { noise: Math.sqrt(variance), spacing: Math.sqrt(area), sheet: ladder[first].points };
}

/** Undefined if no region is a sheet. */
export function findDepths(ladders: Rung[][]): Depths | undefined {
  const median = (depths: Depth[], measure: (depth: Depth) => number): number => quantile(depths.map(measure), 0.5);
  const seen = ladders.flatMap((ladder) => depthOf(ladder, Infinity) ?? []);
  if (seen.length === 0) return undefined;
  const ratio = median(seen, ({ noise, spacing }) => noise / spacing);
  const [usualSpacing, sheet] = [median(seen, (depth) => depth.spacing), median(seen, (depth) => depth.sheet)];
  const usualRung = Math.round(Math.log2(sheet / ladders[0][0].points));
  const regions = ladders.map((ladder) => {
    const spacing = Math.min(Math.sqrt(ladder[usualRung].area), 4 * usualSpacing);
    // Where the shape hides the noise, it is taken to be as elsewhere.
    const own = depthOf(ladder, MOST_UNUSUAL * ratio);
    return own && own.noise * MOST_UNUSUAL ** 2 > ratio * own.spacing
      ? own
      : { noise: ratio * Math.min(spacing, usualSpacing), spacing, sheet };
  });
  // A faint sheet beside a dense one reads as one very deep layer.
  const deepest = quantile(
    regions.map(({ noise }) => noise),
    0.9,
  );
  for (const region of regions) region.noise = Math.min(region.noise, deepest);
  return { regions, ratio, lost: 1 - seen.length / ladders.length };
}
