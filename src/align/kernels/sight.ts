// What a scanner saw, as a coarse image of ranges. The space in front of those ranges is known to be empty.

import { Floats, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  greaterLanes,
  HUGE,
  lesser,
  lesserLanes,
  magnitude,
  minus,
  normalized,
  perpendicular,
  plus,
  scaled,
  splat,
  vector,
  xOf,
  yOf,
} from "../../compute/kernels/vector";
import { Tree } from "../../spatial/kernels/tree";

const EYE = 0;
const AXIS = 1;
const RIGHT = 2;
const UP = 3;
const CORNER = 4;

@unmanaged
export class Sight {
  /** The pixels along a side; 0 if the scan was not taken from one place. */
  side: i32;
  /** Whether the eye is the scanner's very place, and not just a guess at its direction. */
  isExact: bool;
  /** Five: the eye, the image's three axes, and its low corner. The caller gives the eye. */
  camera: Vectors;
  pixelsPerUnit: f32;
  /** The least range in each pixel. */
  ranges: Floats;
}

/** Lambert's equal-area projection, which takes a narrow view and a whole panorama alike. */
function project(sight: Sight, direction: v128): v128 {
  const camera = sight.camera;
  const stretch = sqrt<f32>(2 / greater(1 + dot(direction, camera[AXIS]), 1e-6));
  return scaled(vector(dot(direction, camera[RIGHT]), dot(direction, camera[UP]), 0), stretch);
}

/** −1 outside the image and on its border. */
function pixelOf(sight: Sight, direction: v128): i32 {
  const place = scaled(minus(project(sight, direction), sight.camera[CORNER]), sight.pixelsPerUnit);
  const isInside = lesser(xOf(place), yOf(place)) >= 0 && greater(xOf(place), yOf(place)) < f32(sight.side - 2);
  return isInside ? (i32(yOf(place)) + 1) * sight.side + i32(xOf(place)) + 1 : -1;
}

export function drawSight(sight: Sight, tree: Tree): void {
  const camera = sight.camera;
  let sum = vector(0, 0, 1e-3);
  for (let point = 0; point < tree.count; point++) sum = plus(sum, normalized(minus(tree.points[point], camera[EYE])));
  camera[AXIS] = normalized(sum);
  camera[RIGHT] = perpendicular(camera[AXIS]);
  camera[UP] = cross(camera[AXIS], camera[RIGHT]);
  let low = splat(HUGE);
  let high = splat(-HUGE);
  for (let point = 0; point < tree.count; point++) {
    const place = project(sight, normalized(minus(tree.points[point], camera[EYE])));
    low = lesserLanes(low, place);
    high = greaterLanes(high, place);
  }
  camera[CORNER] = low;
  sight.pixelsPerUnit = f32(sight.side - 2) / greater(xOf(minus(high, low)), yOf(minus(high, low)));
  sight.ranges.clear(sight.side * sight.side);
  for (let point = 0; point < tree.count; point++) {
    const ray = minus(tree.points[point], camera[EYE]);
    const pixel = pixelOf(sight, normalized(ray));
    if (pixel >= 0 && (sight.ranges[pixel] === 0 || magnitude(ray) < sight.ranges[pixel])) {
      sight.ranges[pixel] = magnitude(ray);
    }
  }
}

/** Whether the scanner looked through a piece of surface, and saw something at least `margin` behind it. */
export function isSeenThrough(sight: Sight, point: v128, normal: v128, margin: f32): bool {
  if (sight.side === 0) return false;
  const ray = minus(point, sight.camera[EYE]);
  const direction = normalized(ray);
  // From a guessed eye, what lay just behind an outline may seem to stand out from it. But that faces away.
  if (!sight.isExact && dot(direction, normal) > -0.4) return false;
  const pixel = pixelOf(sight, direction);
  if (pixel < 0) return false;
  const least = magnitude(ray) + margin;
  for (let row = pixel - sight.side; row <= pixel + sight.side; row += sight.side) {
    if (lesser(lesser(sight.ranges[row - 1], sight.ranges[row]), sight.ranges[row + 1]) < least) return false;
  }
  return true;
}
