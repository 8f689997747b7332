// A cloud as an even sample, in arrays of its own.

import type { Cloud } from "../cloud/cloud.ts";
import type { Frame } from "../cloud/frame.ts";
import type { Workspace } from "../compute/workspace.ts";
import { quantile } from "../sampling.ts";
import { type Sampled, sampleSurface } from "./surface.ts";

/** Lengths are in the frame's units. */
export interface Scene extends Pick<Sampled, "spacing" | "noise"> {
  count: number;
  /** Four numbers for each point. A normal may face either way or be 0, and its last number is the point's reach. */
  points: Float32Array;
  normals: Float32Array;
  /** Each point's nearest others. */
  joins: Int32Array;
  /** The area that each point stands for, which is none without a normal. */
  areas: Float32Array;
}

/** Null if the cloud shows no surface. */
export function sampleScene(outer: Workspace, cloud: Cloud, frame: Frame, most: number): Promise<Scene | null> {
  return outer.scoped(async (work) => {
    const sampled = await sampleSurface(work, cloud, frame, most);
    return sampled && sceneOf(sampled);
  });
}

export function sceneOf({ surface, joins, spacing, noise }: Sampled): Scene {
  const { count } = surface.tree;
  const [points, normals] = [surface.tree.points.view.slice(0, 4 * count), surface.normals.view.slice()];
  const reaches = Float32Array.from({ length: count }, (_, point) => normals[4 * point + 3]);
  const usual = quantile(reaches, 0.5);
  const areas = reaches.map((reach, point) => {
    const isFlat = normals[4 * point] !== 0 || normals[4 * point + 1] !== 0 || normals[4 * point + 2] !== 0;
    return isFlat ? (spacing * Math.min(reach / usual, 3)) ** 2 : 0;
  });
  return { count, points, normals, joins: joins.view.slice(), areas, spacing, noise };
}
