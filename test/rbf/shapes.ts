import { halton } from "../scattered/test-functions.ts";

/** `at` maps the unit square to a point and its normal. */
function shape(euler, distance, at) {
  const cloud = (count) => {
    const samples = Array.from({ length: count }, (_, n) => at(halton(n + 1, 2), halton(n + 1, 3)));
    return {
      positions: Float64Array.from(samples.flatMap(([point]) => point)),
      normals: Float32Array.from(samples.flatMap(([, normal]) => normal)),
    };
  };
  return { euler, distance, cloud };
}

const around = (turn, radius, z) => [radius * Math.cos(2 * Math.PI * turn), radius * Math.sin(2 * Math.PI * turn), z];

export const sphere = shape(
  2,
  (x, y, z) => Math.hypot(x, y, z) - 1,
  (u, v) => Array(2).fill(around(u, Math.sqrt(1 - (2 * v - 1) ** 2), 2 * v - 1)),
);

export const torus = shape(
  0,
  (x, y, z) => Math.hypot(Math.hypot(x, y) - 0.7, z) - 0.3,
  (u, v) => {
    const [out, up] = around(v, 1, 0);
    return [around(u, 0.7 + 0.3 * out, 0.3 * up), around(u, out, up)];
  },
);

/** The mean and the largest distance of a mesh's vertices from a surface. */
export function vertexErrors({ origin, positions }, distance) {
  let [sum, max] = [0, 0];
  for (let at = 0; at < positions.length; at += 3) {
    const error = Math.abs(distance(...origin.map((start, axis) => start + positions[at + axis])));
    sum += error;
    max = Math.max(max, error);
  }
  return { mean: sum / (positions.length / 3), max };
}
