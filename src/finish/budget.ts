import type { Options } from "../options.ts";

/** A texture carries the detail, so by default its mesh has a triangle for this many pixels. */
const PIXELS_IN_TRIANGLE = 200;
const [FEWEST, MOST] = [2000, 100_000];

/** How many triangles the finished mesh may have. */
export function triangleBudget({ triangles, deviation, texture }: Options): number {
  if (triangles !== "auto") return triangles;
  if (deviation !== "auto" || texture === 0) return Number.POSITIVE_INFINITY;
  return Math.min(Math.max(Math.round(texture ** 2 / PIXELS_IN_TRIANGLE), FEWEST), MOST);
}
