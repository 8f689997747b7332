// Views of solids, made by keeping the points that face a camera. Each comes in a frame of its own.
import { turnAbout } from "../../src/align/motion.ts";
import { composePoses, invertPose, movedCloud, movedPoint, shiftPose } from "../../src/cloud/pose.ts";
import { cross, dot, lengthOf, minus, plus, scaled, unit } from "../../src/vector.ts";
import { ball, bare, draw, gaussian, seeded } from "../support/clouds.ts";

/** A ball with bumps and dents, which has no symmetry. */
export function pebble(seed) {
  const random = seeded(seed);
  const bumps = Array.from({ length: 24 }, () => ({ at: ball()(random).point, height: 0.4 * random() - 0.12 }));
  const placeOf = (direction) => {
    const toward = unit(direction);
    const rise = bumps.reduce((sum, { at, height }) => sum + height * Math.exp(14 * (dot(at, toward) - 1)), 0);
    return scaled(toward, 1 + rise);
  };
  return (source) => {
    const direction = ball()(source).point;
    const across = unit(cross(direction, [0.3, 0.5, 0.8]));
    const point = placeOf(direction);
    const steps = [across, cross(direction, across)].map((step) => minus(placeOf(plus(direction, step, 1e-4)), point));
    return { point, normal: unit(cross(steps[0], steps[1])) };
  };
}

export const AROUND = [
  [1, 0, 0.3],
  [0.3, 1, -0.2],
  [-0.8, 0.6, 0.3],
  [-0.8, -0.6, -0.2],
  [0.3, -1, 0.3],
];

export function viewOf(shape, toward, { seed = 1, count = 7000, noise = 0.001 } = {}) {
  return draw(shape, count, { seed, noise }).filter(({ normal }) => dot(normal, unit(toward)) > 0.15);
}

/** `pose` takes the cloud back to where the samples were. */
export function loosened(samples, seed, { turn = 2, shift = 3 } = {}) {
  const random = seeded(seed);
  const vector = (size) => [0, 1, 2].map(() => size * gaussian(random));
  const pose = composePoses(shiftPose(vector(shift)), turnAbout(vector(turn)));
  return { cloud: movedCloud(bare(samples), invertPose(pose)), pose };
}

export function looseViews(shape, directions = AROUND, how = {}) {
  return directions.map((toward, at) => loosened(viewOf(shape, toward, { seed: at + 1 }), at + 10, how));
}

/** The farthest that any of some points of a view lies from its true place, given the view that gives the frame. */
export function misplacement({ cloud: { positions }, pose }, found, first) {
  const errors = [];
  for (let at = 0; at < positions.length; at += 150) {
    const point = [...positions.subarray(at, at + 3)];
    errors.push(lengthOf(minus(movedPoint(composePoses(first.pose, found), point), movedPoint(pose, point))));
  }
  return Math.max(...errors);
}
