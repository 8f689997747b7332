// The closest point of a mesh, for queries that arrive close together: the last answer bounds the next search.

import { Floats, Vectors } from "../../compute/kernels/memory";
import {
  clamped,
  cross,
  dot,
  dotLanes,
  greater,
  greaterLanes,
  HUGE,
  lesserLanes,
  minus,
  normalized,
  plus,
  plusProduct,
  scaled,
  splat,
  splatX,
  splatY,
  splatZ,
  squaredDistance,
  times,
  vector,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "../../mesh/kernels/mesh";
import { boxDistance } from "../../spatial/kernels/search";
import { boxIndex, LEAF, Tree } from "../../spatial/kernels/tree";

@unmanaged
export class TriangleTree {
  mesh: Mesh;
  /** Over the triangles' middles, with boxes that hold the triangles whole. */
  tree: Tree;
  /**
   * A disc round each triangle, which bounds its distance far better than a box does. For each four triangles in the
   * tree's order: the centre's x, y and z, the radius, and the normal's x, y and z, a register each.
   */
  discs: Floats;
}

export function cornerAt(mesh: Mesh, corner: i32): v128 {
  return vertexOf(mesh, mesh.triangles[corner]);
}

/** Zero for a triangle that has no area. */
export function facingOf(mesh: Mesh, triangle: i32): v128 {
  const first = cornerAt(mesh, 3 * triangle);
  const sides = cross(minus(cornerAt(mesh, 3 * triangle + 1), first), minus(cornerAt(mesh, 3 * triangle + 2), first));
  // Squaring the area of a tiny triangle must not run out of exponent.
  return normalized(scaled(sides, 1e6));
}

/** a, b and c, each times its weight. */
export function blended(a: v128, b: v128, c: v128, weights: v128): v128 {
  return plusProduct(plusProduct(a, minus(b, a), splatY(weights)), minus(c, a), splatZ(weights));
}

export function pointOn(mesh: Mesh, triangle: i32, weights: v128): v128 {
  const first = 3 * triangle;
  return blended(cornerAt(mesh, first), cornerAt(mesh, first + 1), cornerAt(mesh, first + 2), weights);
}

export function findTriangleMiddles(start: i32, end: i32, mesh: Mesh, middles: Vectors): void {
  for (let triangle = start; triangle < end; triangle++) middles[triangle] = pointOn(mesh, triangle, splat(1.0 / 3));
}

export function fitTriangleLeaves(start: i32, end: i32, index: TriangleTree): void {
  const mesh = index.mesh;
  const tree = index.tree;
  for (let leaf = start; leaf < end; leaf++) {
    let low = splat(HUGE);
    let high = splat(-HUGE);
    for (let place = leaf * LEAF; place < (leaf + 1) * LEAF; place++) {
      // The last leaf is padded with its last triangle.
      const kept = min(place, tree.count - 1);
      const triangle = tree.order[kept];
      const middle = tree.points[kept];
      let radius: f32 = 0;
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const point = cornerAt(mesh, corner);
        low = lesserLanes(low, point);
        high = greaterLanes(high, point);
        radius = greater(radius, squaredDistance(point, middle));
      }
      const normal = facingOf(mesh, triangle);
      const disc = index.discs.from(7 * (place & -4) + (place & 3));
      disc[0] = xOf(middle);
      disc[4] = yOf(middle);
      disc[8] = zOf(middle);
      disc[12] = 1.01 * sqrt<f32>(radius);
      disc[16] = xOf(normal);
      disc[20] = yOf(normal);
      disc[24] = zOf(normal);
    }
    tree.boxes[boxIndex(leaf, leaf + 1)] = low;
    tree.boxes[boxIndex(leaf, leaf + 1) + 1] = high;
  }
}

export function fitTriangleNodes(tree: Tree, first: i32, last: i32): void {
  if (last - first === 1) return;
  const middle = (first + last) >> 1;
  fitTriangleNodes(tree, first, middle);
  fitTriangleNodes(tree, middle, last);
  const left = tree.boxes.from(boxIndex(first, middle));
  const right = tree.boxes.from(boxIndex(middle, last));
  tree.boxes[boxIndex(first, last)] = lesserLanes(left[0], right[0]);
  tree.boxes[boxIndex(first, last) + 1] = greaterLanes(left[1], right[1]);
}

/** The corners' weights at the foot of a point on a triangle's plane. Not numbers if the triangle has no area. */
export function footWeights(a: v128, b: v128, c: v128, point: v128): v128 {
  const normal = scaled(cross(minus(b, a), minus(c, a)), 1e6);
  const inverse: f32 = 1e6 / dot(normal, normal);
  const second = inverse * dot(cross(minus(point, a), minus(c, a)), normal);
  const third = inverse * dot(cross(minus(b, a), minus(point, a)), normal);
  return vector(1 - second - third, second, third);
}

/** How far along a segment its closest point lies, from 0 to 1. */
export function shareAlong(tail: v128, head: v128, point: v128): f32 {
  const along = minus(head, tail);
  return clamped(dot(minus(point, tail), along) / (dot(along, along) + 1e-37), 0, 1);
}

/** The corners' weights at a triangle's closest point. On its border, those of the other corners are exactly 0. */
export function closestWeights(a: v128, b: v128, c: v128, point: v128): v128 {
  const foot = footWeights(a, b, c, point);
  if (xOf(foot) > 0 && yOf(foot) > 0 && zOf(foot) > 0) return foot;
  let best = vector(1, 0, 0);
  let least = HUGE;
  for (let edge = 0; edge < 3; edge++) {
    if ((edge === 0 ? zOf(foot) : edge === 1 ? xOf(foot) : yOf(foot)) > 0) continue;
    const tail = edge === 0 ? a : edge === 1 ? b : c;
    const head = edge === 0 ? b : edge === 1 ? c : a;
    const share = shareAlong(tail, head, point);
    const distance = squaredDistance(plus(minus(tail, point), scaled(minus(head, tail), share)), splat(0));
    if (distance >= least) continue;
    least = distance;
    best =
      edge === 0 ? vector(1 - share, share, 0) : edge === 1 ? vector(0, 1 - share, share) : vector(share, 0, 1 - share);
  }
  return best;
}

/** The last answer: its triangle or -1, its corners' weights, and its squared distance. */
export let hitTriangle = -1;
export let hitWeights = splat(0);
export let hitDistance: f32 = 0;

/** The least cosine between a triangle and the wanted facing. It shuts out the other side of a square edge. */
const AGREEMENT: f32 = 0.2;

let searched = changetype<TriangleTree>(0);
let wantedFacing = splat(0);
let leastAgreement: f32 = 0;

/** Must open every chunk of work, so that ties never depend on what the thread did before. */
export function beginTriangleSearch(index: TriangleTree): void {
  searched = index;
  hitTriangle = -1;
}

function tryTriangle(triangle: i32, query: v128): void {
  const mesh = searched.mesh;
  const a = minus(cornerAt(mesh, 3 * triangle), query);
  const b = minus(cornerAt(mesh, 3 * triangle + 1), query);
  const c = minus(cornerAt(mesh, 3 * triangle + 2), query);
  const weights = closestWeights(a, b, c, splat(0));
  const distance = squaredDistance(blended(a, b, c, weights), splat(0));
  if (distance >= hitDistance) return;
  hitTriangle = triangle;
  hitWeights = weights;
  hitDistance = distance;
}

function searchLeaf(leaf: i32, query: v128): void {
  for (let place = leaf * LEAF; place < (leaf + 1) * LEAF; place += 4) {
    const discs = searched.discs.from(7 * place);
    const x = minus(splatX(query), discs.lanes(0));
    const y = minus(splatY(query), discs.lanes(4));
    const z = minus(splatZ(query), discs.lanes(8));
    const height = dotLanes(x, y, z, discs.lanes(16), discs.lanes(20), discs.lanes(24));
    const above = times(height, height);
    const aside = f32x4.sqrt(greaterLanes(minus(dotLanes(x, y, z, x, y, z), above), splat(0)));
    const beyond = greaterLanes(minus(aside, discs.lanes(12)), splat(0));
    const agreement = dotLanes(
      splatX(wantedFacing),
      splatY(wantedFacing),
      splatZ(wantedFacing),
      discs.lanes(16),
      discs.lanes(20),
      discs.lanes(24),
    );
    const isNear = f32x4.lt(plusProduct(above, beyond, beyond), splat(hitDistance));
    for (
      let mask = i32x4.bitmask(v128.and(isNear, f32x4.ge(agreement, splat(leastAgreement))));
      mask !== 0;
      mask &= mask - 1
    ) {
      const triangle = searched.tree.order[min(place + ctz(mask), searched.tree.count - 1)];
      if (triangle !== hitTriangle) tryTriangle(triangle, query);
    }
  }
}

function searchNode(boxes: Vectors, first: i32, last: i32, query: v128): void {
  while (last - first > 1) {
    const middle = (first + last) >> 1;
    const left = boxDistance(boxes[boxIndex(first, middle)], boxes[boxIndex(first, middle) + 1], query);
    const right = boxDistance(boxes[boxIndex(middle, last)], boxes[boxIndex(middle, last) + 1], query);
    if (left <= right) {
      if (right < hitDistance) searchNode(boxes, first, middle, query);
      else if (left < hitDistance) {
        last = middle;
        continue;
      }
      if (right >= hitDistance) return;
      first = middle;
    } else {
      if (left < hitDistance) searchNode(boxes, middle, last, query);
      else if (right < hitDistance) {
        first = middle;
        continue;
      }
      if (left >= hitDistance) return;
      last = middle;
    }
  }
  searchLeaf(first, query);
}

/** Finds the closest triangle within a squared distance, among those that face roughly along `facing`, unless that is 0. */
export function findClosestTriangle(query: v128, facing: v128, limit: f32): bool {
  const last = hitTriangle;
  hitTriangle = -1;
  hitDistance = limit;
  wantedFacing = facing;
  leastAgreement = AGREEMENT * dot(facing, facing);
  if (last >= 0 && dot(facingOf(searched.mesh, last), facing) >= leastAgreement) tryTriangle(last, query);
  searchNode(searched.tree.boxes, 0, searched.tree.leaves, query);
  return hitTriangle >= 0;
}
