import type { Graph } from "../compute/generated.ts";
import { LINKS } from "../spatial/graph.ts";
import { dot, minus, vectorAt } from "../vector.ts";

const AVERAGING_PASSES = 6;
/** Placing the samples behind the envelope has made up for the rest. */
const SHARE = 0.6;

/**
 * Blurring a shape by a deviation moves it toward its centres of curvature, by the variance times the mean curvature.
 * This moves the samples back. Their tree's boxes must be fitted again.
 */
export function unshrink({ tree, normals, links }: Graph, deviation: number): void {
  if (!links) return;
  const [points, facing, linked] = [tree.points.view, normals.view, links.view];
  const meanOverLinks = (measure: (sample: number, other: number) => number): Float32Array =>
    Float32Array.from({ length: tree.count }, (_, sample) =>
      linked
        .subarray(LINKS * sample, LINKS * (sample + 1))
        .reduce((sum, other) => sum + measure(sample, other) / LINKS, 0),
    );
  let curvatures = meanOverLinks((sample, other) => {
    const step = minus(vectorAt(points, other), vectorAt(points, sample));
    return dot(minus(vectorAt(facing, other), vectorAt(facing, sample)), step) / (dot(step, step) + 1e-30);
  });
  for (let pass = 0; pass < AVERAGING_PASSES; pass++) curvatures = meanOverLinks((_, other) => curvatures[other]);
  for (const [sample, curvature] of curvatures.entries()) {
    const lift = deviation * Math.min(Math.max(SHARE * deviation * curvature, -0.3), 0.5);
    for (let axis = 0; axis < 3; axis++) points[4 * sample + axis] += lift * facing[4 * sample + axis];
  }
}
