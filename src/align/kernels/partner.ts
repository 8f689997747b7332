// Pairs a point of one scan with the surface of another, by the symmetric point-to-plane distance (Rusinkiewicz 2019),
// which is not biased where the surface curves.

import { Vectors } from "../../compute/kernels/memory";
import {
  dot,
  greater,
  minus,
  normalized,
  plus,
  spareOf,
  splat,
  squaredDistance,
  withSpare,
} from "../../compute/kernels/vector";
import { boxDistance } from "../../spatial/kernels/search";
import { boxIndex, LEAF, Tree } from "../../spatial/kernels/tree";
import { PreparedScan } from "./prepared-scan";
import { turned } from "./voting";

const LEAST_COSINE: f32 = 0.7;

let nearestDistance: f32 = 0;
let nearestPoint = 0;

/** Most points have no partner, so the search starts from a bound and not from the last answer. */
function findPartner(tree: Tree, first: i32, last: i32, query: v128): void {
  if (last - first === 1) {
    for (let point = first * LEAF; point < last * LEAF; point++) {
      const squared = squaredDistance(tree.points[point], query);
      nearestPoint = select<i32>(point, nearestPoint, squared < nearestDistance);
      nearestDistance = select<f32>(squared, nearestDistance, squared < nearestDistance);
    }
    return;
  }
  const middle = (first + last) >> 1;
  const low = tree.boxes.from(boxIndex(first, middle));
  const high = tree.boxes.from(boxIndex(middle, last));
  const toLow = boxDistance(low[0], low[1], query);
  const toHigh = boxDistance(high[0], high[1], query);
  if (toLow <= toHigh && toLow < nearestDistance) findPartner(tree, first, middle, query);
  if (toHigh < nearestDistance) findPartner(tree, middle, last, query);
  if (toLow > toHigh && toLow < nearestDistance) findPartner(tree, first, middle, query);
}

/** The squared distance along the surface up to which a point stands for it. */
export function asideOf(scan: PreparedScan, point: i32): f32 {
  const reach = spareOf(scan.surface.normals[point]);
  return 0.25 * reach * reach;
}

/** The point of the scan that faces the same way and lies straight beneath or above a place, or −1. */
function partnerOf(scan: PreparedScan, place: v128, normal: v128, reach: f32): i32 {
  const tree = scan.surface.tree;
  nearestDistance = reach * reach;
  nearestPoint = -1;
  findPartner(tree, 0, tree.leaves, withSpare(place, 0));
  if (nearestPoint < 0) return -1;
  const facing = scan.surface.normals[nearestPoint];
  const height = dot(minus(place, tree.points[nearestPoint]), facing);
  // A place beyond the scan's border is nearest to that border, but lies to the side of it.
  const isBeyond = nearestDistance > 1.3 * height * height + asideOf(scan, nearestPoint);
  return isBeyond || dot(facing, normal) < LEAST_COSINE ? -1 : nearestPoint;
}

/** What the last `meet` found, in the fixed scan's frame. `across` and `distance` hold only if there is a partner. */
export let moved = splat(0);
export let movedNormal = splat(0);
export let partner = 0;
export let across = splat(0);
export let distance: f32 = 0;

/** Looks for a point's partner up to about `limit` away. False if the point has no normal. */
export function meet(moving: PreparedScan, point: i32, fixed: PreparedScan, motion: Vectors, limit: f32): bool {
  const own = moving.surface.normals[point];
  if (dot(own, own) === 0) return false;
  moved = plus(turned(motion, moving.surface.tree.points[point]), motion[3]);
  movedNormal = turned(motion, own);
  partner = partnerOf(fixed, moved, movedNormal, limit + greater(0.6 * spareOf(own), 0.15 * fixed.cell));
  if (partner < 0) return true;
  across = normalized(plus(movedNormal, fixed.surface.normals[partner]));
  distance = dot(minus(moved, fixed.surface.tree.points[partner]), across);
  return true;
}

/** One of `draws` points that are spread over a scan. */
export function drawnPoint(scan: PreparedScan, draw: i32, draws: i32): i32 {
  return i32((i64(draw) * scan.surface.tree.count) / draws);
}
