// The block being meshed: field values at its nodes and vertices on its edges, each computed when first needed.
// Nodes are numbered on a lattice of half cells, since a finer neighbour puts nodes halfway along the boundary's edges.

import { Field, fieldValue, fineWeight, focus, sampleField } from "../implicit/field";
import { roughValue } from "../implicit/rough";
import { Floats, reserve, Vectors } from "../memory";
import { beginClosest, closest, closestDistance } from "../spatial/closest";
import { Tree } from "../spatial/tree";
import {
  clamped,
  dot,
  greater,
  greaterLanes,
  lesserLanes,
  minus,
  mixed,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  withSpare,
} from "../vector";
import { BLOCK, gridToSpace, levelOf, Octree } from "./octree";

@unmanaged
export class Extracting {
  field: Field;
  octree: Octree;
  /** The value of the field on the surface. */
  offset: f32;
  /** For an open surface, the fitted points with their reaches and normals; otherwise 0. */
  support: Tree;
  reaches: Floats;
  normals: Vectors;
  /** A vertex is astray beyond the greater of this many reaches and this distance from the nearest point. */
  gapReaches: f32;
  gapDistance: f32;
  /** Where pieces are stored: bytes used, bytes in all, and the first of them. */
  storeUsed: u32;
  storeSize: u32;
  store: usize;
}

/** A node's number is x + 32y + 1024z. */
export const NODE_STEPS = 5;
const NODES = 17 << 10;
const MOST_VERTICES = 8192;

const values = reserve<f32>(NODES);
const valueStamps = reserve<u8>(NODES);
/** For each node and axis, the serial number of the vertex on the edge that starts there. */
const edgeVertices = reserve<i32>(3 * NODES);
/** Position and then normal. The position's spare lane is `supportDistance`, or on a closed surface `fineWeight`. */
export const vertices = reserve<v128>(2 * MOST_VERTICES);
/** For vertices on the boundary: the middle of their edge in half grid units, and the vertex as the spare lane. */
export const seams = reserve<v128>(MOST_VERTICES);
export let vertexCount = 0;
export let seamCount = 0;

let extracting = changetype<Extracting>(0);
let corner = i32x4.splat(0);
let level = 0;
let stamp: u8 = 255;
let firstSerial = i32.MAX_VALUE;

export function beginBlock(chosen: Extracting, node: i32): void {
  extracting = chosen;
  corner = chosen.octree.corners[node];
  level = levelOf(chosen.octree, node);
  if (stamp === 255) {
    valueStamps.clear(NODES);
    stamp = 0;
  }
  stamp++;
  if (firstSerial > 1 << 30) {
    edgeVertices.clear(3 * NODES);
    firstSerial = 1;
  }
  firstSerial += vertexCount;
  vertexCount = 0;
  seamCount = 0;
  const margin = splat(chosen.octree.unit * 0.01);
  focus(chosen.field, minus(pointOf(0), margin), plus(pointOf(16 * 1057), margin));
  beginClosest();
}

export function coordinatesOf(node: i32): v128 {
  return i32x4(node & 31, (node >> 5) & 31, node >> 10, 0);
}

/** In grid units. Only blocks above level 0 have nodes at odd coordinates. */
export function placeOf(node: i32): v128 {
  return i32x4.add(corner, i32x4.shr_s(i32x4.shl(coordinatesOf(node), level), 1));
}

export function pointOf(node: i32): v128 {
  return gridToSpace(extracting.octree, placeOf(node));
}

export function valueAtPoint(point: v128): f32 {
  return extracting.offset === 0 ? roughValue(point) : fieldValue(point) - extracting.offset;
}

export function valueAt(node: i32): f32 {
  return valueStamps[node] === stamp ? values[node] : computeValue(node);
}

function computeValue(node: i32): f32 {
  const octree = extracting.octree;
  const place = placeOf(node);
  let value = valueAtPoint(gridToSpace(octree, place));
  // The grid's walls count as empty space, so that whatever happens a closed surface closes.
  const isWall =
    i32x4.bitmask(i32x4.eq(v128.and(place, i32x4.splat((BLOCK << octree.rootLevel) - 1)), i32x4.splat(0))) & 7;
  if (isWall && !extracting.support) value = copysign<f32>(abs<f32>(value) + octree.unit, extracting.field.outside);
  values[node] = value;
  valueStamps[node] = stamp;
  return value;
}

/** The vertex on the edge that runs `length` half cells along an axis from a node. Its ends' values must be known. */
export function vertexOn(node: i32, axis: i32, length: i32): i32 {
  const known = edgeVertices[3 * node + axis] - firstSerial;
  return known >= 0 ? known : computeVertex(node, axis, length);
}

/** Vertices keep this share of an edge from its ends, so that no triangle collapses in single precision. */
const CLEARANCE: f32 = 0.004;

function computeVertex(node: i32, axis: i32, length: i32): i32 {
  const other = node + (length << (NODE_STEPS * axis));
  const start = pointOf(node);
  const along = minus(pointOf(other), start);
  const startValue = values[node];
  let low: f32 = 0;
  let high: f32 = 1;
  let share = clamped(startValue / (startValue - values[other]), CLEARANCE, 1 - CLEARANCE);
  let sample = splat(0);
  // Newton's method, kept within the bracket. One step nearly always does.
  for (let step = 0; step < 6; step++) {
    sample = sampleField(plus(start, scaled(along, share)));
    const value = spareOf(sample) - extracting.offset;
    const isShort = value < 0 === startValue < 0;
    low = select<f32>(share, low, isShort);
    high = select<f32>(high, share, isShort);
    const next = share - value / dot(sample, along);
    const isSound = next >= low && next <= high;
    const change = abs<f32>(next - share);
    share = isSound ? next : (low + high) / 2;
    if ((isSound && change < 0.1) || high - low < 0.02) break;
  }
  const ends = i32x4.add(coordinatesOf(node), coordinatesOf(other));
  if (i32x4.bitmask(i32x4.eq(v128.and(ends, i32x4.splat(31)), i32x4.splat(0))) & 7) {
    seams[seamCount++] = i32x4.replace_lane(i32x4.add(placeOf(node), placeOf(other)), 3, vertexCount);
  }
  edgeVertices[3 * node + axis] = firstSerial + vertexCount;
  return addVertex(plus(start, scaled(along, clamped(share, CLEARANCE, 1 - CLEARANCE))), sample);
}

/** A vertex on the surface near a point, within the cell whose low node is given. */
export function vertexNear(point: v128, node: i32): i32 {
  const sample = sampleField(point);
  const moved = minus(point, scaled(sample, (spareOf(sample) - extracting.offset) / (dot(sample, sample) + 1e-6)));
  const low = pointOf(node);
  const high = pointOf(node + 2 * 1057);
  return addVertex(lesserLanes(mixed(low, high, 0.98), greaterLanes(mixed(low, high, 0.02), moved)), sample);
}

/** The distance to the nearest point, negative if that is too far or the vertex rises steeply off that point's plane. */
function supportDistance(point: v128): f32 {
  const nearest = closest(extracting.support, point);
  const reach = extracting.reaches[nearest];
  const offset = extracting.offset;
  const distance = greater(sqrt<f32>(closestDistance) - abs<f32>(offset), 0);
  const height = abs<f32>(dot(minus(point, extracting.support.points[nearest]), extracting.normals[nearest]) - offset);
  const isFar = distance > greater(extracting.gapReaches * reach, extracting.gapDistance);
  const isSteep = height > greater(0.7 * reach, 0.6 * distance);
  return (isFar || isSteep) && distance > extracting.octree.unit / 2 ? -distance : distance;
}

function addVertex(point: v128, gradient: v128): i32 {
  // Where the finest balls weigh this much, a point is near.
  const support: f32 = !extracting.support ? fineWeight : fineWeight < 0.25 ? supportDistance(point) : 0;
  vertices[2 * vertexCount] = withSpare(point, support);
  vertices[2 * vertexCount + 1] = dot(gradient, gradient) > 1e-30 ? normalized(gradient) : f32x4(0, 0, 1, 0);
  return vertexCount++;
}

export function isAstray(vertex: i32): bool {
  return spareOf(vertices[2 * vertex]) < 0;
}
