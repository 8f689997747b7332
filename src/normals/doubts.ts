// What is still wrong with the best samples that could be made.

import { worstPlaces } from "../places.ts";
import type { Doubt } from "../report.ts";
import { percent } from "../wording.ts";
import { MOST_MISSED } from "./attempts.ts";
import type { Oriented } from "./orient.ts";

/** Creases and thin parts tangle some samples of a sound scan, and in a solid the winding number puts most of them right. */
const MOST_TANGLED = { open: 0.06, closed: 0.17 };

export function sampleDoubts(oriented: Oriented): Doubt[] {
  return [tangles, innerWalls].flatMap((test) => test(oriented) ?? []);
}

function tangles({ flaws, isClosed, thickened }: Oriented): Doubt | undefined {
  if (thickened > 0 || flaws.tangled <= MOST_TANGLED[isClosed ? "closed" : "open"]) return undefined;
  return {
    message: `${percent(flaws.tangled)} of the points form no clear surface: the shape there is finer than their spacing or noise, or is foliage, glass or scans out of place. Crop those places, align the scans, or scan them more densely.`,
    places: worstPlaces(flaws.places),
  };
}

function innerWalls({ flaws }: Oriented): Doubt | undefined {
  if (flaws.missed <= MOST_MISSED) return undefined;
  return {
    message: `The noise is so deep that only the outside could be found, and ${percent(flaws.missed)} of the points lie well within it. Hollows and inner walls are missing. Scan from closer by, or align the scans better.`,
    places: [],
  };
}
