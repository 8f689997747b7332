import type { Cloud } from "../../cloud/cloud.ts";
import type { Vector3 } from "../../vector.ts";

/** Takes a scanner's own frame to the file's: x, y and z run along the three axes, from `origin`. */
export interface Pose {
  axes: [Vector3, Vector3, Vector3];
  origin: Vector3;
}

export function isIdentity({ axes, origin }: Pose): boolean {
  return (
    origin.every((value) => value === 0) &&
    axes.every((axis, row) => axis.every((value, at) => value === +(row === at)))
  );
}

/** Moves the points and turns their normals, in place. */
export function applyPose(cloud: Cloud, pose: Pose): void {
  if (isIdentity(pose)) return;
  transform(cloud.positions, pose);
  if (cloud.normals) transform(cloud.normals, { ...pose, origin: [0, 0, 0] });
}

function transform(values: Float64Array | Float32Array, { axes: [u, v, w], origin }: Pose): void {
  for (let at = 0; at < values.length; at += 3) {
    const x = values[at];
    const y = values[at + 1];
    const z = values[at + 2];
    for (let axis = 0; axis < 3; axis++) values[at + axis] = x * u[axis] + y * v[axis] + z * w[axis] + origin[axis];
  }
}
