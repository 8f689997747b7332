// The points round one ball, a coordinate to an array, in a frame whose unit is the distance to the furthest of them.

import { reserve, Vectors } from "../../compute/kernels/memory";
import {
  dotLanes,
  plus,
  splat,
  splatSpare,
  splatX,
  splatY,
  splatZ,
  sumEach,
  times,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";

export const MOST_POINTS = 1280;
export const ROW = MOST_POINTS + 4;

const xs = reserve<f32>(ROW);
const ys = reserve<f32>(ROW);
const zs = reserve<f32>(ROW);
const normalXs = reserve<f32>(ROW);
const normalYs = reserve<f32>(ROW);
const normalZs = reserve<f32>(ROW);
/** The same again, a point to a register. */
const places = reserve<v128>(ROW);
const normals = reserve<v128>(ROW);
/** Each point's distance from the centre, and its weight in fits, which is 0 in the padding. */
export const distances = reserve<f32>(ROW);
export const nearness = reserve<f32>(ROW);
export let pointCount = 0;

export function setPoint(index: i32, place: v128, normal: v128, distance: f32): void {
  places[index] = withSpare(place, 0);
  normals[index] = withSpare(normal, 0);
  xs[index] = xOf(place);
  ys[index] = yOf(place);
  zs[index] = zOf(place);
  normalXs[index] = xOf(normal);
  normalYs[index] = yOf(normal);
  normalZs[index] = zOf(normal);
  distances[index] = distance;
  nearness[index] = 1 - 0.8 * distance * distance;
}

export function endPoints(count: i32): void {
  pointCount = count;
  for (let index = count; index & 3; index++) {
    setPoint(index, splat(9), splat(0), 9);
    nearness[index] = 0;
  }
}

export function placeAt(index: i32): v128 {
  return places[index];
}

export function normalAt(index: i32): v128 {
  return normals[index];
}

// Each of the rest is for the four points from `index` on.

/** Their heights over a plane, whose constant is its spare lane. */
export function planeLanes(plane: v128, index: i32): v128 {
  const along = dotLanes(
    xs.lanes(index),
    ys.lanes(index),
    zs.lanes(index),
    splatX(plane),
    splatY(plane),
    splatZ(plane),
  );
  return plus(along, splatSpare(plane));
}

/** The cosines between their normals and a direction. */
export function cosineLanes(normal: v128, index: i32): v128 {
  const x = normalXs.lanes(index);
  return dotLanes(x, normalYs.lanes(index), normalZs.lanes(index), splatX(normal), splatY(normal), splatZ(normal));
}

export function squaredLanes(point: v128, index: i32): v128 {
  const x = f32x4.sub(xs.lanes(index), splatX(point));
  const y = f32x4.sub(ys.lanes(index), splatY(point));
  const z = f32x4.sub(zs.lanes(index), splatZ(point));
  return dotLanes(x, y, z, x, y, z);
}

/** From `faceLanes`: how well the points' normals agree with the face's. */
export let agreements = splat(0);

/** A face's values. */
export function faceLanes(face: Vectors, index: i32): v128 {
  const x = xs.lanes(index);
  const y = ys.lanes(index);
  const z = zs.lanes(index);
  const linear = face[0];
  const even = plus(face[1], face[1]);
  const odd = face[2];
  const slopeX = plus(splatX(linear), dotLanes(x, y, z, splatX(even), splatX(odd), splatZ(odd)));
  const slopeY = plus(splatY(linear), dotLanes(x, y, z, splatX(odd), splatY(even), splatY(odd)));
  const slopeZ = plus(splatZ(linear), dotLanes(x, y, z, splatZ(odd), splatY(odd), splatZ(even)));
  agreements = dotLanes(slopeX, slopeY, slopeZ, normalXs.lanes(index), normalYs.lanes(index), normalZs.lanes(index));
  const twice = plus(plus(dotLanes(x, y, z, slopeX, slopeY, slopeZ), splatSpare(linear)), planeLanes(linear, index));
  return times(twice, splat(0.5));
}

/** Their weighted sum, with that of the weights in the spare lane. */
export function sumPlaces(weights: v128, index: i32): v128 {
  return sumEach(
    times(weights, xs.lanes(index)),
    times(weights, ys.lanes(index)),
    times(weights, zs.lanes(index)),
    weights,
  );
}
