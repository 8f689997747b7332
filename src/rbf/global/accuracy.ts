// How closely far sites are summed, and what that costs.

import type { GlobalBasis } from "./model.ts";

export interface Accuracy {
  dimension: number;
  /** The total degree of the series. */
  order: number;
  /** How many differences along an axis the kernel is sampled at. */
  samples: number;
  /** The share of the kernel's size below which a transfer's entries are dropped, between the largest cells. */
  precision: number;
  /** With more sites than this in a cell, series cost less than pairs of sites. */
  crowd: number;
}

/** In one and two dimensions, series as exact as doubles are cheap. */
const USUAL: Accuracy[] = [
  { dimension: 1, order: 23, samples: 32, precision: 1e-15, crowd: 64 },
  { dimension: 2, order: 22, samples: 30, precision: 1e-14, crowd: 120 },
  { dimension: 3, order: 14, samples: 18, precision: 1e-9, crowd: 320 },
];
const FINE: Accuracy = { dimension: 3, order: 20, samples: 24, precision: 1e-13, crowd: 800 };

export function accuracyOf({ dimension, isFine }: GlobalBasis): Accuracy {
  return isFine ? FINE : USUAL[dimension - 1];
}
