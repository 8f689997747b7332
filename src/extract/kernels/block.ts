// The block being meshed: field values at its nodes and vertices on its edges, each computed when first needed.
// Nodes are numbered on a lattice of half cells, since a finer neighbour puts nodes halfway along the boundary's edges.

import { Bytes, Floats, Optional, reserve, Vectors } from "../../compute/kernels/memory";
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
  sumEach,
  sumLanes,
  times,
  withSpare,
} from "../../compute/kernels/vector";
import { Field, fieldValue, fineWeight, focus, sampleField, weighCreases } from "../../implicit/kernels/field";
import { roughSample, roughValue, roughWeight } from "../../implicit/kernels/rough";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { Tree } from "../../spatial/kernels/tree";
import { BLOCK, gridToSpace, levelOf, Octree } from "./octree";

@unmanaged
export class Extracting {
  field: Field;
  octree: Octree;
  /** The value of the field on the surface. */
  offset: f32;
  /** Whether vertices are lifted so that the triangles straddle it. */
  isLifted: bool;
  /** For an open surface, the fitted points with their reaches and normals; otherwise 0. */
  support: Optional<Tree>;
  reaches: Optional<Floats>;
  normals: Optional<Vectors>;
  /** A vertex is astray beyond the greater of this many reaches and this distance from the nearest point. */
  gapReaches: f32;
  gapDistance: f32;
  /** Where pieces are stored: bytes used, bytes in all, and the first of them. */
  storeUsed: u32;
  storeSize: u32;
  store: Bytes;
}

/** A node's number is x + 32y + 1024z. */
export const NODE_STEPS = 5;
const NODES = 17 << 10;
export const MOST_VERTICES = 8192;

const values = reserve<f32>(NODES);
const valueStamps = reserve<u8>(NODES);
/** For each node and axis, the serial number of the vertex on the edge that starts there. */
const edgeVertices = reserve<i32>(3 * NODES);
/**
 * Position and then normal. The position's spare lane is `supportDistance`, or on a closed surface `fineWeight`, and the
 * normal's is how far the vertex may be lifted.
 */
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

/** The last cell's change of value along each axis, or 0 if the field is far from linear in it. */
let cellSlope = splat(0);
/** In a nearly linear cell, the slope along one axis changes along the others by less than this share of the whole. */
const TWISTED: f32 = 0.4;

/** Returns a bit for each corner of a cell that is inside, and keeps its slope for `vertexOn`. */
export function beginCell(node: i32): i32 {
  let unknown = 0;
  const stamps = valueStamps.from(node);
  const now = stamp;
  unknown |=
    i32(stamps[0] !== now) |
    (i32(stamps[2] !== now) << 1) |
    (i32(stamps[64] !== now) << 2) |
    (i32(stamps[66] !== now) << 3);
  unknown |=
    (i32(stamps[2048] !== now) << 4) |
    (i32(stamps[2050] !== now) << 5) |
    (i32(stamps[2112] !== now) << 6) |
    (i32(stamps[2114] !== now) << 7);
  for (; unknown !== 0; unknown &= unknown - 1) inline.always(computeValue(cornerNode(node, ctz(unknown))));
  const own = values.from(node);
  const low = f32x4(own[0], own[2], own[64], own[66]);
  const high = f32x4(own[2048], own[2050], own[2112], own[2114]);
  const sum = plus(low, high);
  const rise = minus(high, low);
  const alongX = f32x4(-0.25, 0.25, -0.25, 0.25);
  const alongY = f32x4(-0.25, -0.25, 0.25, 0.25);
  const slope = sumEach(times(sum, alongX), times(sum, alongY), scaled(rise, 0.25), splat(0));
  const twist = sumEach(
    times(sum, f32x4(0.25, -0.25, -0.25, 0.25)),
    times(rise, alongX),
    times(rise, alongY),
    splat(0),
  );
  const isLinear = dot(twist, twist) * 4 < TWISTED * TWISTED * dot(slope, slope);
  cellSlope =
    isLinear && (!extracting.field.creases || weighCreases(mixed(pointOf(node), pointOf(node + 2 * 1057), 0.5)) === 0)
      ? slope
      : splat(0);
  return i32x4.bitmask(f32x4.lt(low, splat(0))) | (i32x4.bitmask(f32x4.lt(high, splat(0))) << 4);
}

/** For a cell whose vertices must stay on its edges. */
export function forgetSlope(): void {
  cellSlope = splat(0);
}

export function cornerNode(node: i32, corner: i32): i32 {
  return node + (((corner & 1) << 1) | ((corner & 2) << 5) | ((corner & 4) << 9));
}

/** The vertex on the edge that runs `length` half cells along an axis from a node. Its ends' values must be known. */
export function vertexOn(node: i32, axis: i32, length: i32): i32 {
  const known = edgeVertices[3 * node + axis] - firstSerial;
  return known >= 0 ? known : computeVertex(node, axis, length);
}

/** Vertices keep this share of an edge from its ends, so that no triangle collapses in single precision. */
const CLEARANCE: f32 = 0.004;

/** Where the field is nearly linear, a vertex is the surface's nearest point to one this share of its edge from the ends. */
const SPREAD: f32 = 0.33;
/** The cell's slope must foretell it to this share of the edge, and its normal to this cosine. */
const FORETOLD: f32 = 0.1;
const AGREEING: f32 = 0.9;
/** Such a vertex may be lifted off the surface by this share of its edge. */
const MOST_LIFT: f32 = 0.06;

function computeVertex(node: i32, axis: i32, length: i32): i32 {
  const other = node + (length << (NODE_STEPS * axis));
  const ends = i32x4.add(coordinatesOf(node), coordinatesOf(other));
  if (i32x4.bitmask(i32x4.eq(v128.and(ends, i32x4.splat(31)), i32x4.splat(0))) & 7) {
    seams[seamCount++] = i32x4.replace_lane(i32x4.add(placeOf(node), placeOf(other)), 3, vertexCount);
  }
  edgeVertices[3 * node + axis] = firstSerial + vertexCount;
  const start = pointOf(node);
  const along = minus(pointOf(other), start);
  const startValue = values[node];
  const rise = values[other] - startValue;
  const slope = cellSlope;
  const steepness = dot(slope, slope);
  if (steepness > 0) {
    // Vertices that crowd round a node make slivers, so they slide apart along the surface.
    const share = clamped(-startValue / rise, SPREAD, 1 - SPREAD);
    const side = sumLanes(withSpare(along, 0));
    const guess = minus(
      plus(start, scaled(along, share)),
      scaled(slope, (side * (startValue + share * rise)) / steepness),
    );
    const sample = roughSample(guess);
    const value = spareOf(sample) - extracting.offset;
    const squared = dot(sample, sample);
    const agreement = dot(sample, slope);
    if (
      value * value < FORETOLD * FORETOLD * side * side * squared &&
      agreement * abs<f32>(agreement) > AGREEING * AGREEING * squared * steepness
    )
      return addVertex(minus(guess, scaled(sample, value / squared)), sample, roughWeight, MOST_LIFT * side);
  }
  return vertexAlong(start, along, startValue, rise);
}

/** The vertex where the surface crosses an edge. */
function vertexAlong(start: v128, along: v128, startValue: f32, rise: f32): i32 {
  let low: f32 = 0;
  let high: f32 = 1;
  let share = clamped(-startValue / rise, CLEARANCE, 1 - CLEARANCE);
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
  return addVertex(plus(start, scaled(along, clamped(share, CLEARANCE, 1 - CLEARANCE))), sample, fineWeight);
}

/** A vertex on the surface near a point, within the cell whose low node is given. */
export function vertexNear(point: v128, node: i32): i32 {
  const sample = sampleField(point);
  const moved = minus(point, scaled(sample, (spareOf(sample) - extracting.offset) / (dot(sample, sample) + 1e-6)));
  const low = pointOf(node);
  const high = pointOf(node + 2 * 1057);
  return addVertex(
    lesserLanes(mixed(low, high, 0.98), greaterLanes(mixed(low, high, 0.02), moved)),
    sample,
    fineWeight,
  );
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

function addVertex(point: v128, gradient: v128, weight: f32, mostLift: f32 = 0): i32 {
  // Where the finest balls weigh this much, a point is near.
  const support: f32 = !extracting.support ? weight : weight < 0.25 ? supportDistance(point) : 0;
  vertices[2 * vertexCount] = withSpare(point, support);
  const normal = dot(gradient, gradient) > 1e-30 ? normalized(gradient) : f32x4(0, 0, 1, 0);
  vertices[2 * vertexCount + 1] = withSpare(normal, mostLift);
  return vertexCount++;
}

export function isAstray(vertex: i32): bool {
  return spareOf(vertices[2 * vertex]) < 0;
}
