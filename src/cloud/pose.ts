import type { Vector3 } from "../vector.ts";
import type { Cloud } from "./cloud.ts";

/** A rigid motion: a 4 × 4 matrix, row by row. */
export type Pose = number[];

export const IDENTITY: Pose = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export function composePoses(after: Pose, before: Pose): Pose {
  const pose = [...IDENTITY];
  for (let row = 0; row < 12; row += 4) {
    for (let column = 0; column < 4; column++) {
      const turned = after[row] * before[column] + after[row + 1] * before[4 + column];
      pose[row + column] = turned + after[row + 2] * before[8 + column] + (column === 3 ? after[row + 3] : 0);
    }
  }
  return pose;
}

export function invertPose(pose: Pose): Pose {
  const inverse = [...IDENTITY];
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) {
      inverse[4 * row + column] = pose[4 * column + row];
      inverse[4 * row + 3] -= pose[4 * column + row] * pose[4 * column + 3];
    }
  }
  return inverse;
}

export function shiftPose([x, y, z]: Vector3): Pose {
  return [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1];
}

export function movedPoint(pose: Pose, [x, y, z]: Vector3): Vector3 {
  const along = (row: number): number => pose[row] * x + pose[row + 1] * y + pose[row + 2] * z + pose[row + 3];
  return [along(0), along(4), along(8)];
}

/** Moves x, y, z triples in place. */
export function moveTriples(pose: Pose, triples: Float64Array | Float32Array): void {
  const [xx, xy, xz, xShift, yx, yy, yz, yShift, zx, zy, zz, zShift] = pose;
  for (let at = 0; at < triples.length; at += 3) {
    const x = triples[at];
    const y = triples[at + 1];
    const z = triples[at + 2];
    triples[at] = xx * x + xy * y + xz * z + xShift;
    triples[at + 1] = yx * x + yy * y + yz * z + yShift;
    triples[at + 2] = zx * x + zy * y + zz * z + zShift;
  }
}

/** The pose less its shift: what it does to directions. */
export function turnOf(pose: Pose): Pose {
  return pose.map((value, index) => (index % 4 === 3 && index < 12 ? 0 : value));
}

export function isIdentity(pose: Pose): boolean {
  return pose.every((value, index) => value === IDENTITY[index]);
}

/** The cloud with its points, normals and scanners moved. The cloud that is given stays as it is. */
export function movedCloud(cloud: Cloud, pose: Pose): Cloud {
  if (isIdentity(pose)) return cloud;
  const moved = { ...cloud, positions: cloud.positions.slice() };
  moveTriples(pose, moved.positions);
  if (cloud.normals) {
    moved.normals = cloud.normals.slice();
    moveTriples(turnOf(pose), moved.normals);
  }
  if (cloud.scans) moved.scans = cloud.scans.map((scan) => ({ ...scan, position: movedPoint(pose, scan.position) }));
  return moved;
}
