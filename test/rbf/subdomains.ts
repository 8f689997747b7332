import { halton } from "../scattered/test-functions.ts";

/**
 * A subdomain as the engine gives it, on the sheet z = (a x² + b y²) / 2 tilted about the x axis:
 * 24 points, four of them with an off-surface pair. `noise` shakes the normals, and a tenth of it the points.
 */
export function subdomain(seed, a, b, noise = 0) {
  const [cos, sin] = [Math.cos(seed), Math.sin(seed)];
  const tilt = ([x, y, z]) => [x, cos * y - sin * z, sin * y + cos * z];
  const at = (x, y, height = 0, shake = [0, 0]) => {
    const slope = [-a * x + shake[0], -b * y + shake[1], 1];
    const normal = slope.map((value) => value / Math.hypot(...slope));
    const point = [x, y, (a * x * x + b * y * y) / 2].map((value, axis) => value + height * normal[axis]);
    return { point: tilt(point), normal: tilt(normal) };
  };
  const samples = Array.from({ length: 24 }, (_, index) => {
    const n = 1 + 24 * seed + index;
    const [radius, angle] = [0.95 * Math.sqrt(halton(n, 2)), 2 * Math.PI * halton(n, 3)];
    const [height, ...shake] = [5, 7, 11].map((base) => noise * (2 * halton(n, base) - 1));
    return at(radius * Math.cos(angle), radius * Math.sin(angle), height / 10, shake);
  });
  const offSurface = samples.slice(0, 4).flatMap(({ point, normal }) => {
    return [0.15, -0.15].flatMap((height) => [...point.map((value, axis) => value + height * normal[axis]), height]);
  });
  const data = {
    count: 24,
    points: Float32Array.from(samples.flatMap(({ point }) => point)),
    normals: Float32Array.from(samples.flatMap(({ normal }) => normal)),
    offSurfaceCount: 8,
    offSurface: Float32Array.from(offSurface),
    tolerance: 0,
  };
  return { data, at };
}
