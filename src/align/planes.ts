// Finds a scene's largest planes, by trying the tangent planes of some of its points.

import { EigenvalueDecomposition } from "ml-matrix";
import { invertPose, type Pose } from "../cloud/pose.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { cross, dot, meanOf, plus, scaled, unit, type Vector3, vectorAt } from "../vector.ts";
import { poseOfAxes } from "./motion.ts";
import type { Scene } from "./scene.ts";

export interface Plane {
  point: Vector3;
  normal: Vector3;
  /** Its own points lie within this distance. */
  tolerance: number;
}

const MOST_PLANES = 8;
const [VOTERS, SEEDS] = [3000, 100];
/** The cosine from which a point's normal counts as a plane's. */
export const PARALLEL = 0.93;
/** A plane's tolerance, in standard deviations. */
const DEVIATIONS = 3.5;

export function heightOf({ points }: Scene, { point, normal }: Plane, index: number): number {
  const at = 4 * index;
  return (
    (points[at] - point[0]) * normal[0] +
    (points[at + 1] - point[1]) * normal[1] +
    (points[at + 2] - point[2]) * normal[2]
  );
}

export function isParallel({ normals }: Scene, { normal }: Plane, index: number): boolean {
  const at = 4 * index;
  return Math.abs(normals[at] * normal[0] + normals[at + 1] * normal[1] + normals[at + 2] * normal[2]) > PARALLEL;
}

export function liesIn(scene: Scene, plane: Plane, index: number, tolerances = 1): boolean {
  return Math.abs(heightOf(scene, plane, index)) < tolerances * plane.tolerance && isParallel(scene, plane, index);
}

/** The pose that takes a plane to z = 0. */
export function levelling({ point, normal }: Pick<Plane, "point" | "normal">): Pose {
  const x = unit(cross(Math.abs(normal[1]) < 0.7 ? [0, 1, 0] : [1, 0, 0], normal));
  return invertPose(poseOfAxes(x, cross(normal, x), normal, point));
}

/** Each has at least the given share of the scene's points. */
export function findPlanes(scene: Scene, leastShare: number): Plane[] {
  let voters = spreadIndices(scene.count, VOTERS).filter((point) => scene.areas[point] > 0);
  const fewest = Math.max(leastShare * voters.length, 12);
  const tolerance = Math.max(DEVIATIONS * scene.noise, 0.5 * scene.spacing);
  const planes: Plane[] = [];
  while (planes.length < MOST_PLANES) {
    let best: { plane: Plane; votes: number } | undefined;
    for (const seed of spreadIndices(voters.length, SEEDS)) {
      const [point, normal] = [scene.points, scene.normals].map((lanes) => vectorAt(lanes, voters[seed]));
      const plane = { point, normal, tolerance };
      let votes = 0;
      for (const voter of voters) if (liesIn(scene, plane, voter)) votes++;
      if (votes >= Math.max(fewest / 3, 12) && votes > (best?.votes ?? 0)) best = { plane, votes };
    }
    if (!best) break;
    const plane = refinePlane(scene, best.plane, voters);
    const rest = voters.filter((voter) => !liesIn(scene, plane, voter, 2));
    if (voters.length - rest.length < fewest) break;
    planes.push(plane);
    voters = rest;
  }
  return planes;
}

/** Fits the plane to those of the points that lie in it, and its tolerance to their scatter and its warp. */
export function refinePlane(scene: Scene, rough: Plane, among: Uint32Array): Plane {
  const widest = Math.max(2 * DEVIATIONS * scene.noise, 1.5 * scene.spacing);
  let plane = rough;
  for (let round = 0; round < 6; round++) {
    const own = among.filter((point) => liesIn(scene, plane, point, 1.5));
    if (own.length < 6) break;
    plane = {
      ...plane,
      ...fitPlane(
        [...own].map((point) => vectorAt(scene.points, point)),
        plane.normal,
      ),
    };
    const deviation =
      1.48 *
      quantile(
        [...own].map((point) => Math.abs(heightOf(scene, plane, point))),
        0.5,
      );
    plane.tolerance = Math.min(Math.max(DEVIATIONS * deviation, 0.05 * scene.spacing), widest);
  }
  return plane;
}

function fitPlane(points: Vector3[], side: Vector3): Pick<Plane, "point" | "normal"> {
  const point = meanOf(points);
  const offsets = points.map((one) => plus(one, point, -1));
  const rows = [0, 1, 2].map((axis) => meanOf(offsets.map((offset) => scaled(offset, offset[axis]))));
  // The eigenvalues of a symmetric matrix come in rising order.
  const normal = new EigenvalueDecomposition(rows, { assumeSymmetric: true }).eigenvectorMatrix.getColumn(0) as Vector3;
  return { point, normal: scaled(normal, dot(normal, side) < 0 ? -1 : 1) };
}
