// A field that is negative within the wall behind a mesh. A sample is its gradient, with its value as the spare lane.

import { Integers, Optional, Vectors } from "../../compute/kernels/memory";
import {
  clamped,
  dot,
  HUGE,
  magnitude,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { Tree } from "../../spatial/kernels/tree";
import {
  beginTriangleSearch,
  facingOf,
  findClosestTriangle,
  hitDistance,
  hitTriangle,
  hitWeights,
  pointOn,
  TriangleTree,
} from "./triangle-tree";

@unmanaged
export class Wall {
  index: TriangleTree;
  thickness: f32;
  /** For each edge, the one that runs the other way, or a negative number on a rim. */
  opposites: Integers;
  /** For each vertex, its triangles' normals weighted by angle. The spare lane is 1 on a rim. */
  facings: Vectors;
  /** Points along the smoothed rims. Without them the field is that of a wall on both sides. */
  rim: Optional<Tree>;
  /** For each of those points, in the tree's order, the smoothed normal along which the wall is cut off. */
  rimNormals: Optional<Vectors>;
  /** And the direction in which the surface would go on. */
  rimOutwards: Optional<Vectors>;
  /** About how far smoothing has moved those points. */
  ripple: f32;
}

/**
 * The direction that tells front from back at the last hit, even on an edge or a vertex (Bærentzen and Aanæs 2005).
 * The spare lane is 1 on a rim.
 */
function facingAtHit(wall: Wall): v128 {
  const mesh = wall.index.mesh;
  const used = i32(xOf(hitWeights) !== 0) | (i32(yOf(hitWeights) !== 0) << 1) | (i32(zOf(hitWeights) !== 0) << 2);
  if (popcnt(used) === 1) return wall.facings[mesh.triangles[3 * hitTriangle + ctz(used)]];
  const facing = facingOf(mesh, hitTriangle);
  if (used === 7) return facing;
  const opposite = wall.opposites[3 * hitTriangle + ((ctz(~used) + 1) % 3)];
  return opposite < 0 ? withSpare(facing, 1) : normalized(plus(facing, facingOf(mesh, opposite / 3)));
}

function footOf(wall: Wall, point: v128): v128 {
  findClosestTriangle(point, splat(0), HUGE);
  return pointOn(wall.index.mesh, hitTriangle, hitWeights);
}

/** Whether the last sample lay behind the mesh. */
let isBehind = false;

function sampleAt(wall: Wall, point: v128): v128 {
  const foot = footOf(wall, point);
  const distance = sqrt<f32>(hitDistance);
  const facing = facingAtHit(wall);
  const away = minus(point, foot);
  const height = dot(away, facing);
  isBehind = height < 0;
  const back = withSpare(normalized(away), distance - wall.thickness);
  if (changetype<usize>(wall.rim) === 0) return back;
  const front = withSpare(facing, spareOf(facing) > 0 ? height : copysign<f32>(distance, height));
  const slab = spareOf(front) > spareOf(back) ? front : back;
  const nearest = closest(wall.rim, foot);
  const normal = wall.rimNormals[nearest];
  if (closestDistance > wall.thickness * wall.thickness || dot(normal, facing) <= 0) return slab;
  const side = sideAt(wall, minus(point, scaled(normal, dot(away, normal))));
  return spareOf(side) > spareOf(slab) ? side : slab;
}

/**
 * How far a point lies beyond the smoothed rim, once it has been lifted to the surface along that rim's normal. The
 * closest point alone would tell, but every ripple near the rim would then leave a fin or a slot.
 */
function sideAt(wall: Wall, lifted: v128): v128 {
  const nearest = closest(wall.rim, lifted);
  const outward = wall.rimOutwards[nearest];
  const beyond = dot(minus(lifted, wall.rim.points[nearest]), outward);
  if (beyond <= 0 || closestDistance < wall.ripple * wall.ripple) return withSpare(outward, beyond);
  // The rim may be that of another sheet, which ends over this one.
  footOf(wall, lifted);
  return withSpare(outward, spareOf(facingAtHit(wall)) > 0 ? beyond : -beyond);
}

function begin(wall: Wall): void {
  beginTriangleSearch(wall.index);
  beginClosest();
}

/** Puts the field's value in each point's spare lane. */
export function sampleWall(start: i32, end: i32, wall: Wall, points: Vectors): void {
  begin(wall);
  for (let index = start; index < end; index++) {
    points[index] = withSpare(points[index], spareOf(sampleAt(wall, withSpare(points[index], 0))));
  }
}

/** Vertices keep this share of an edge from its ends, so that no triangle collapses in single precision. */
const CLEARANCE: f32 = 0.004;
const CLOSE_ENOUGH: f32 = 0.002;

/**
 * Takes pairs of sampled points, the first within the wall and the second outside. Each becomes the place between them
 * where the wall ends, with 1 as the spare lane if that is behind the mesh, and the normal there, or 0 if it has none.
 */
export function crossWall(start: i32, end: i32, wall: Wall, pairs: Vectors): void {
  begin(wall);
  for (let pair = start; pair < end; pair++) {
    const inner = pairs[2 * pair];
    const along = withSpare(minus(pairs[2 * pair + 1], inner), 0);
    const tolerance = CLOSE_ENOUGH * magnitude(along);
    let low: f32 = 0;
    let high: f32 = 1;
    let share = clamped(spareOf(inner) / (spareOf(inner) - spareOf(pairs[2 * pair + 1])), 0, 1);
    let normal = splat(0);
    // Newton's method, kept within the bracket. The field jumps where the back of one sheet meets the front of another.
    for (let step = 0; step < 12 && high - low > CLOSE_ENOUGH; step++) {
      const sample = sampleAt(wall, withSpare(plus(inner, scaled(along, share)), 0));
      const value = spareOf(sample);
      const slope = dot(sample, along);
      if (value < 0) low = share;
      else high = share;
      const next = share - value / slope;
      const isSound = slope > 0 && next >= low && next <= high;
      share = isSound ? next : (low + high) / 2;
      if (!isSound || abs<f32>(value) > 5 * tolerance) continue;
      normal = withSpare(sample, 0);
      break;
    }
    pairs[2 * pair] = withSpare(plus(inner, scaled(along, clamped(share, CLEARANCE, 1 - CLEARANCE))), isBehind ? 1 : 0);
    pairs[2 * pair + 1] = normal;
  }
}
