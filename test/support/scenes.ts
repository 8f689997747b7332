// Scans as instruments take them, of scenes made of boxes.

import { gaussian, seeded } from "./clouds.ts";

/** Turns a point by 1 radian about x and 2 about z, which leaves no axis where it was. */
export function turned([x, y, z]) {
  const [v, w] = [y * Math.cos(1) - z * Math.sin(1), y * Math.sin(1) + z * Math.cos(1)];
  return [x * Math.cos(2) - v * Math.sin(2), x * Math.sin(2) + v * Math.cos(2), w];
}

export const ROOM = { low: [-3, -2, 0], high: [3, 2, 2.6] };
export const FURNITURE = [
  { low: [0.8, -0.6, 0], high: [1.5, 0.5, 0.9] },
  { low: [2.2, 1, 0], high: [2.6, 1.6, 1.8] },
  { low: [1.4, -1.6, 0], high: [1.8, -1.2, 1.2] },
  { low: [-2.4, 0.9, 0], high: [-1.9, 1.4, 1.1] },
];

function crossings({ low, high }, eye, ray) {
  const ends = ray.map((step, axis) => [low[axis], high[axis]].map((wall) => (wall - eye[axis]) / step));
  return [Math.max(...ends.map((pair) => Math.min(...pair))), Math.min(...ends.map((pair) => Math.max(...pair)))];
}

/** How far a ray goes in the furnished room. */
export function rangeOf(eye, ray) {
  const hits = FURNITURE.map((piece) => crossings(piece, eye, ray)).filter(([into, out]) => into > 0 && into < out);
  return Math.min(crossings(ROOM, eye, ray)[1], ...hits.map(([into]) => into));
}

function mixedRange(eye, ray, footprint, random) {
  const beside = ray.map((step) => step + footprint * gaussian(random));
  const [own, other, weight] = [rangeOf(eye, ray), rangeOf(eye, beside), random()];
  return Math.abs(own - other) > 0.3 ? own + weight * (other - own) : own;
}

/** Rays spread evenly over the sphere, of which `keep` chooses some. A beam with a `footprint` mixes ranges at outlines. */
export function scanRoom(eye, count, { keep = (_ray) => true, noise = 0.002, footprint = 0 } = {}) {
  const random = seeded(count);
  return Array.from({ length: count }, (_, index) => {
    const [z, turn] = [1 - (2 * index + 1) / count, 2.399963 * index];
    return [Math.sqrt(1 - z * z) * Math.cos(turn), Math.sqrt(1 - z * z) * Math.sin(turn), z];
  })
    .filter(keep)
    .map((ray) => {
      const range =
        (footprint ? mixedRange(eye, ray, footprint, random) : rangeOf(eye, ray)) + noise * gaussian(random);
      return { point: ray.map((step, axis) => eye[axis] + range * step) };
    });
}

/** How far a point is from the nearest wall or piece of furniture. */
export function fromScene(point) {
  const distances = [ROOM, ...FURNITURE].map(({ low, high }) => {
    const beyond = point.map((value, axis) => Math.max(low[axis] - value, value - high[axis]));
    return Math.max(...beyond) < 0 ? -Math.max(...beyond) : Math.hypot(...beyond.map((value) => Math.max(value, 0)));
  });
  return Math.min(...distances);
}

/** The share of a mesh's area that faces a place. */
export function shareFacing({ origin, positions, triangles }, place) {
  let [facing, whole] = [0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => positions.subarray(3 * triangles[at + corner]));
    const [u, v] = [b, c].map((other) => [0, 1, 2].map((axis) => other[axis] - a[axis]));
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    const ahead = normal.reduce((sum, value, axis) => sum + value * (place[axis] - origin[axis] - a[axis]), 0);
    whole += Math.hypot(...normal);
    if (ahead > 0) facing += Math.hypot(...normal);
  }
  return facing / whole;
}
