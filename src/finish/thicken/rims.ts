import type { Mesh } from "../../mesh/mesh.ts";
import { nextCorner } from "../../mesh/opposites.ts";
import type { Vector3 } from "../../vector.ts";
import { cyclesOf } from "./cycles.ts";

/** A rim is sampled this many times in a cell, and its course is smoothed over this many samples either way. */
const [SAMPLES_IN_CELL, SMOOTHED_SAMPLES] = [2, 4];
/** A hole with fewer samples round it is too small for the grid, so the wall closes it. */
const PINHOLE = 16;

export interface RimSample {
  place: Vector3;
  normal: Vector3;
  /** In the surface, away from it. */
  outward: Vector3;
}

/** The vertices of each rim, in their order. */
export function rimLoops(triangles: Uint32Array, opposites: Int32Array): number[][] {
  const successors = new Map<number, number>();
  for (let edge = 0; edge < opposites.length; edge++) {
    if (opposites[edge] < 0) successors.set(triangles[edge], triangles[nextCorner(edge)]);
  }
  return cyclesOf(successors);
}

/** Even samples of the rims, without the ripples that a grid could not follow, and with normals steady over `thickness`. */
export function sampleRims(mesh: Mesh, loops: number[][], cell: number, thickness: number): RimSample[] {
  const step = cell / SAMPLES_IN_CELL;
  const walks = loops.map((loop) => walkLoop(mesh, loop, step));
  const longest = walks.reduce((most, { places }) => Math.max(most, places.length), 0);
  return walks
    .filter(({ places }) => places.length >= Math.min(PINHOLE, longest))
    .flatMap((walk) => {
      const count = walk.places.length;
      const reach = Math.min(SMOOTHED_SAMPLES, count >> 4);
      const places = smoothed(smoothed(walk.places, reach), reach);
      const normals = smoothed(walk.normals, Math.min(Math.ceil(thickness / step), count >> 2)).map(unit);
      return places.map((place, index) => {
        const [before, after] = [places[(index + count - 1) % count], places[(index + 1) % count]];
        const [x, y, z] = after.map((value, axis) => value - before[axis]);
        const normal = normals[index];
        const [u, v, w] = normal;
        return { place, normal, outward: unit([y * w - z * v, z * u - x * w, x * v - y * u]) };
      });
    });
}

function walkLoop({ positions, normals }: Mesh, loop: number[], step: number): Record<"places" | "normals", Vector3[]> {
  const walk = { places: [] as Vector3[], normals: [] as Vector3[] };
  let along = 0;
  for (const [index, tail] of loop.entries()) {
    const head = loop[(index + 1) % loop.length];
    const length = Math.hypot(...[0, 1, 2].map((axis) => positions[3 * head + axis] - positions[3 * tail + axis]));
    for (; along <= length; along += step) {
      const share = along / (length || 1);
      const between = (values: Float32Array) =>
        [0, 1, 2].map((axis) => (1 - share) * values[3 * tail + axis] + share * values[3 * head + axis]) as Vector3;
      walk.places.push(between(positions));
      walk.normals.push(between(normals));
    }
    along -= length;
  }
  return walk;
}

/** Each vector of a loop becomes the mean of those within `reach` of it. */
function smoothed(vectors: Vector3[], reach: number): Vector3[] {
  const mean: Vector3 = [0, 0, 0];
  const add = (index: number, sign: number): void => {
    const vector = vectors[(index + vectors.length) % vectors.length];
    for (let axis = 0; axis < 3; axis++) mean[axis] += (sign * vector[axis]) / (2 * reach + 1);
  };
  for (let index = -reach - 1; index < reach; index++) add(index, 1);
  return vectors.map((_, index) => {
    add(index - reach - 1, -1);
    add(index + reach, 1);
    return [...mean];
  });
}

function unit(vector: Vector3): Vector3 {
  const length = Math.hypot(...vector) || 1;
  return vector.map((value) => value / length) as Vector3;
}
