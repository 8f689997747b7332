// A mesh that is given as input stands for its faces, which its vertices alone may say little about.

import type { Cloud } from "../cloud/cloud.ts";
import { cross, lengthOf, minus, type Vector3 } from "../vector.ts";
import { turnsOfFaces } from "./face-order.ts";

const [FEWEST_SAMPLES, MOST_SAMPLES] = [150_000, 4_000_000];
const SAMPLES_TO_A_FACE = 1.5;
/** The plastic number's sequence fills a square evenly. */
const STEPS = [0.7548776662466927, 0.5698402909980532];

export interface FaceSamples extends Cloud {
  normals: Float32Array;
  /** The area that each sample stands for. */
  share: number;
}

/** Points spread evenly over the faces, with their normals and colours. Undefined if the faces have no area. */
export function sampleFaces({ positions, colors }: Cloud, faces: Uint32Array): FaceSamples | undefined {
  const cornerOf = (at: number): Vector3 => [
    positions[3 * faces[at]],
    positions[3 * faces[at] + 1],
    positions[3 * faces[at] + 2],
  ];
  const normalOf = (face: number): Vector3 =>
    cross(minus(cornerOf(3 * face + 1), cornerOf(3 * face)), minus(cornerOf(3 * face + 2), cornerOf(3 * face)));
  const areas = Float64Array.from({ length: faces.length / 3 }, (_, face) => lengthOf(normalOf(face)) / 2 || 0);
  const count = Math.round(Math.min(Math.max(SAMPLES_TO_A_FACE * areas.length, FEWEST_SAMPLES), MOST_SAMPLES));
  const share = areas.reduce((sum, area) => sum + area, 0) / count;
  if (!(share > 0 && share < Infinity)) return undefined;
  const turns = turnsOfFaces(positions, faces, areas);
  const samples: FaceSamples = {
    positions: new Float64Array(3 * count),
    normals: new Float32Array(3 * count),
    ...(colors && { colors: new Uint8Array(3 * count) }),
    share,
  };
  for (let face = 0, sample = 0, ahead = share / 2; face < areas.length; face++) {
    ahead -= areas[face];
    if (ahead >= 0) continue;
    const normal = normalOf(face);
    const [first, second, third] = [3 * faces[3 * face], 3 * faces[3 * face + 1], 3 * faces[3 * face + 2]];
    for (; ahead < 0 && sample < count; ahead += share, sample++) {
      let [u, v] = [(sample * STEPS[0] + 0.3) % 1, (sample * STEPS[1] + 0.3) % 1];
      if (u + v > 1) [u, v] = [1 - u, 1 - v];
      const mix = (values: ArrayLike<number>, axis: number): number =>
        values[first + axis] +
        u * (values[second + axis] - values[first + axis]) +
        v * (values[third + axis] - values[first + axis]);
      for (let axis = 0; axis < 3; axis++) {
        samples.positions[3 * sample + axis] = mix(positions, axis);
        samples.normals[3 * sample + axis] = (turns[face] * normal[axis]) / (2 * areas[face]);
        if (colors && samples.colors) samples.colors[3 * sample + axis] = Math.round(mix(colors, axis));
      }
    }
  }
  return samples;
}

/** Fewer unused vertices than this share are leftovers of editing. More are a cloud that came with the mesh. */
const LEFTOVERS = 0.1;

/** The points that are in no face, if they are a cloud of their own. */
export function loosePoints({ positions }: Cloud, faces: Uint32Array): Uint32Array {
  const isUsed = new Uint8Array(positions.length / 3);
  for (const vertex of faces) isUsed[vertex] = 1;
  const loose = Uint32Array.from(isUsed.keys()).filter((point) => !isUsed[point]);
  return loose.length > LEFTOVERS * isUsed.length ? loose : new Uint32Array();
}
