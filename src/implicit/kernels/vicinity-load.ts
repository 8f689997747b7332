// Gathers the points round a ball into the vicinity.

import { Integers, Optional, reserve, Vectors } from "../../compute/kernels/memory";
import { dot, greater, HUGE, minus, scaled, splat, withSpare } from "../../compute/kernels/vector";
import { beginClosest, closest } from "../../spatial/kernels/closest";
import { beginSearch, found, foundDistances, gather } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";
import { endPoints, MOST_POINTS, setPoint } from "./vicinity";

@unmanaged
export class Evidence {
  /** The oriented samples. */
  samples: Tree;
  normals: Vectors;
  /** The points to explain. If they are not the samples, one more than each one's nearest sample, once that is known. */
  points: Tree;
  owners: Optional<Integers>;
}

/** A vicinity has this many points, and more under noise. */
const CLEAN_POINTS = 128;

/** The vicinity's centre and unit in the frame, and its points' spacing in that unit. */
export let centre = splat(0);
export let unit: f32 = 0;
export let spacing: f32 = 0;
/** Each point's height over its sample, or HUGE. */
export const smoothMisfits = reserve<f32>(MOST_POINTS);

function gatherPoints(size: i32): i32 {
  const count = gather(centre, size, size + size / 4);
  let furthest: f32 = 1e-30;
  for (let index = 0; index < count; index++) furthest = greater(furthest, foundDistances[index]);
  unit = sqrt<f32>(furthest);
  spacing = sqrt<f32>(Mathf.PI / f32(count));
  return count;
}

/** The size of the last vicinity, which is a good guess at the next. */
let lastSize = 0;

/** Must open every chunk of work. */
export function beginVicinities(evidence: Evidence): void {
  beginSearch(evidence.points);
  beginClosest();
  lastSize = CLEAN_POINTS;
}

export function loadVicinity(evidence: Evidence, place: v128, noise: f32): void {
  centre = withSpare(place, 0);
  let count = gatherPoints(lastSize);
  const size = min(i32(f32(CLEAN_POINTS) * (1 + (6 * noise) / (spacing * unit))), (4 * MOST_POINTS) / 5);
  if (abs(size - lastSize) > size / 4) {
    lastSize = size;
    count = gatherPoints(size);
  }
  const owners = evidence.owners;
  for (let index = 0; index < count; index++) {
    const point = evidence.points.points[found[index]];
    let sample = found[index];
    smoothMisfits[index] = HUGE;
    if (owners.exists) {
      // Threads that race here write the same number.
      if (owners[sample] === 0) owners[sample] = closest(evidence.samples, point) + 1;
      sample = owners[sample] - 1;
      const offset = scaled(minus(point, evidence.samples.points[sample]), 1 / unit);
      const height = dot(offset, evidence.normals[sample]);
      // A sample fits the point that it came from too well to be a fair rival.
      if (dot(offset, offset) - height * height > 0.05 * spacing * spacing) smoothMisfits[index] = height;
    }
    setPoint(
      index,
      scaled(minus(point, centre), 1 / unit),
      evidence.normals[sample],
      sqrt<f32>(foundDistances[index]) / unit,
    );
  }
  endPoints(count);
}
