// Small motions are six numbers: a turn about the origin, as an axis times an angle, and then a shift.

import { composePoses, IDENTITY, movedPoint, type Pose, shiftPose, turnOf } from "../cloud/pose.ts";
import { cross, lengthOf, minus, plus, scaled, unit, type Vector3 } from "../vector.ts";

/** Rodrigues' formula. */
export function turnAbout(turn: Vector3): Pose {
  const angle = lengthOf(turn);
  const [x, y, z] = unit(turn);
  const [sine, cosine, rest] = [Math.sin(angle), Math.cos(angle), 1 - Math.cos(angle)];
  return [
    ...[cosine + x * x * rest, x * y * rest - z * sine, x * z * rest + y * sine, 0],
    ...[x * y * rest + z * sine, cosine + y * y * rest, y * z * rest - x * sine, 0],
    ...[x * z * rest - y * sine, y * z * rest + x * sine, cosine + z * z * rest, 0],
    ...[0, 0, 0, 1],
  ];
}

/** The rigid motion that agrees with a small one round a pivot. */
export function poseOfStep(step: ArrayLike<number>, pivot: Vector3): Pose {
  const turn: Vector3 = [step[0], step[1], step[2]];
  const target = plus(plus(pivot, cross(turn, pivot)), [step[3], step[4], step[5]]);
  return composePoses(shiftPose(target), composePoses(turnAbout(turn), shiftPose(scaled(pivot, -1))));
}

/** About the RMS distance between where two poses put the points of a body. */
export function poseDistance(
  first: Pose,
  second: Pose,
  { centre, radius }: { centre: Vector3; radius: number },
): number {
  let turn = 0;
  for (let at = 0; at < 11; at++) if (at % 4 < 3) turn += (first[at] - second[at]) ** 2;
  const shift = lengthOf(minus(movedPoint(first, centre), movedPoint(second, centre)));
  return Math.sqrt(shift ** 2 + (turn * radius ** 2) / 3);
}

/** The kernels hold a pose as four columns. */
export function writeColumns(pose: Pose, lanes: Float32Array, start: number): void {
  for (let column = 0; column < 4; column++) {
    for (let row = 0; row < 4; row++) lanes[start + 4 * column + row] = row < 3 ? pose[4 * row + column] : 0;
  }
}

/** Single precision leaves the columns a little out of square, which this mends. */
export function readColumns(lanes: Float32Array, start: number): Pose {
  const column = (index: number): Vector3 => [0, 1, 2].map((row) => lanes[start + 4 * index + row]) as Vector3;
  const x = unit(column(0));
  const z = unit(cross(x, column(1)));
  return poseOfAxes(x, cross(z, x), z, column(3));
}

export function poseOfAxes(x: Vector3, y: Vector3, z: Vector3, origin: Vector3): Pose {
  return [...[0, 1, 2].flatMap((row) => [x[row], y[row], z[row], origin[row]]), ...IDENTITY.slice(12)];
}

export function turnedVector(pose: Pose, vector: Vector3): Vector3 {
  return movedPoint(turnOf(pose), vector);
}
