// The connected things on one side of a plane, and how far the plane reaches round each.

import { levelling, liesIn, type Plane } from "../align/planes.ts";
import type { Scene } from "../align/scene.ts";
import { JOINS } from "../align/surface.ts";
import type { Vector3 } from "../vector.ts";

/** Places are levelled: x and y lie in the plane, and z is the height above it. */
export interface Thing {
  points: number[];
  area: number;
  low: Vector3;
  high: Vector3;
}

export interface Layout {
  plane: Plane;
  /** x, y and z for each of the scene's points. */
  places: Float32Array;
  /** The points of the plane itself. */
  level: number[];
  things: Thing[];
}

/** Points are joined up to this many spacings apart. Mixed pixels and strays lie farther from each other. */
const JOINED = 2.2;
/** A warped table rises this many of its tolerances. */
const WARP = 2.5;
const SECTORS = 36;

export function layOut(scene: Scene, plane: Plane): Layout {
  const { count, points, normals, joins, areas, spacing } = scene;
  const pose = levelling(plane);
  const places = new Float32Array(3 * count);
  const parents = new Int32Array(count).fill(-1);
  const level: number[] = [];
  for (let point = 0, at = 0; point < count; point++, at += 4) {
    for (let axis = 0, row = 0; axis < 3; axis++, row += 4) {
      places[3 * point + axis] =
        pose[row] * points[at] + pose[row + 1] * points[at + 1] + pose[row + 2] * points[at + 2] + pose[row + 3];
    }
    if (liesIn(scene, plane, point, WARP)) level.push(point);
    else if (places[3 * point + 2] > plane.tolerance) parents[point] = point;
  }
  const rootOf = (point: number): number => {
    let root = point;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  };
  for (let point = 0; point < count; point++) {
    for (let join = 0; join < JOINS && parents[point] >= 0; join++) {
      const other = joins[JOINS * point + join];
      if (parents[other] < 0) continue;
      // Where a true surface is sparse, its own spacing counts.
      const own = areas[point] && areas[other] ? 0.8 * Math.min(normals[4 * point + 3], normals[4 * other + 3]) : 0;
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) squared += (points[4 * point + axis] - points[4 * other + axis]) ** 2;
      if (squared < Math.max(JOINED * spacing, own) ** 2) parents[rootOf(other)] = rootOf(point);
    }
  }
  const members = new Map<number, number[]>();
  for (let point = 0; point < count; point++) {
    if (parents[point] < 0) continue;
    const root = rootOf(point);
    if (!members.get(root)?.push(point)) members.set(root, [point]);
  }
  return { plane, places, level, things: [...members.values()].map((own) => thingOf(scene, places, own)) };
}

export function thingOf({ areas }: Scene, places: Float32Array, points: number[]): Thing {
  const [low, high] = [Infinity, -Infinity].map((far): Vector3 => [far, far, far]);
  let area = 0;
  for (const point of points) {
    area += areas[point];
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], places[3 * point + axis]);
      high[axis] = Math.max(high[axis], places[3 * point + axis]);
    }
  }
  return { points, area, low, high };
}

export function areaOf({ areas }: Scene, points: number[]): number {
  return points.reduce((sum, point) => sum + areas[point], 0);
}

export function sizeOf({ low, high }: Thing): number {
  return Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
}

/** The middle of a thing's lowest quarter, and that quarter's points. */
export function footOf({ places }: Layout, { points, low, high }: Thing): { x: number; y: number; points: number[] } {
  const foot = points.filter((point) => places[3 * point + 2] <= low[2] + 0.25 * (high[2] - low[2]));
  const [x, y] = [0, 1].map((axis) => foot.reduce((sum, point) => sum + places[3 * point + axis], 0) / foot.length);
  return { x, y, points: foot };
}

/** The share of the directions from a thing's foot in which the plane goes on beyond it. A wall has half. */
export function surroundOf(layout: Layout, thing: Thing): number {
  const { x, y, points } = footOf(layout, thing);
  const farthest = (among: number[]): Float32Array => {
    const radii = new Float32Array(SECTORS);
    for (const point of among) {
      const [across, along] = [layout.places[3 * point] - x, layout.places[3 * point + 1] - y];
      const sector = Math.floor((Math.atan2(along, across) / (2 * Math.PI) + 1) * SECTORS) % SECTORS;
      radii[sector] = Math.max(radii[sector], Math.sqrt(across * across + along * along));
    }
    return radii;
  };
  const [own, plane] = [farthest(points), farthest(layout.level)];
  const margin = 0.04 * Math.max(...own);
  return plane.filter((radius, sector) => radius > own[sector] + margin && radius > 4 * margin).length / SECTORS;
}
