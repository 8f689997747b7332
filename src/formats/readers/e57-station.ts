import { quantile, spreadIndices } from "../../sampling.ts";

const SAMPLED_STEPS = 1000;
/** In radians. No scanner takes wider steps. */
const WIDEST_STEP = 0.1;

/**
 * Whether points, in their own frame and order, were swept from its origin. A scanner turns by the same angle from one
 * to the next, whatever their range, so that those angles are far more even than the distances between them.
 */
export function isSweptFromOrigin(positions: Float64Array): boolean {
  const [angles, distances]: number[][] = [[], []];
  for (const point of spreadIndices(positions.length / 3 - 1, SAMPLED_STEPS)) {
    const [x, y, z, u, v, w] = positions.subarray(3 * point, 3 * point + 6);
    const angle = Math.atan2(Math.hypot(y * w - z * v, z * u - x * w, x * v - y * u), x * u + y * v + z * w);
    if (!(angle > 0)) continue;
    angles.push(angle);
    distances.push(Math.hypot(u - x, v - y, w - z));
  }
  if (angles.length < SAMPLED_STEPS / 10) return false;
  const median = (values: number[]): number => quantile(Float64Array.from(values), 0.5);
  const unevenness = (values: number[]): number => {
    const middle = median(values);
    return median(values.map((value) => Math.abs(value / middle - 1)));
  };
  return median(angles) < WIDEST_STEP && unevenness(distances) > Math.max(0.02, 3 * unevenness(angles));
}
