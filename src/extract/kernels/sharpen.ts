// Marching cuts across a crease. Each mesh edge that does so is split where its ends' tangent planes meet, and a triangle
// with an end on each of three faces gets their corner (Kobbelt, Botsch, Schwanecke and Seidel 2001).

import { Bytes, Integers, Optional } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  greaterLanes,
  lesserLanes,
  magnitude,
  minus,
  mixed,
  normalized,
  plus,
  scaled,
  spareOf,
  squaredDistance,
  withSpare,
} from "../../compute/kernels/vector";
import { CREASE_FADE, leadingFace } from "../../implicit/kernels/creased";
import { Field, focus, sampleField, unfocus, weighCreases } from "../../implicit/kernels/field";
import { Mesh, normalOf, storeTriple, vertexOf } from "../../mesh/kernels/mesh";
import { Cuts, NO_POINT, slotOfEdge } from "./cuts";

@unmanaged
export class Sharpening {
  field: Field;
  offset: f32;
  mesh: Mesh;
  /** For each vertex, 1 if the creases' solids shape it. */
  isNear: Bytes;
}

/** The cosine of the least turn along an edge that may be a crease. */
const BENT: f32 = 0.96;
const RUN = 64;

/** Marks the vertices near creases. One whose normal is a blend of two faces' is given to one of them. */
export function assignFaces(start: i32, end: i32, sharpening: Sharpening): void {
  const mesh = sharpening.mesh;
  for (let first = start; first < end; first += RUN) {
    const last = min(first + RUN, end);
    let low = vertexOf(mesh, first);
    let high = low;
    for (let vertex = first; vertex < last; vertex++) {
      low = lesserLanes(low, vertexOf(mesh, vertex));
      high = greaterLanes(high, vertexOf(mesh, vertex));
    }
    focus(sharpening.field, low, high);
    for (let vertex = first; vertex < last; vertex++) {
      const place = vertexOf(mesh, vertex);
      const weight = weighCreases(place);
      sharpening.isNear[vertex] = u8(weight > CREASE_FADE / 3);
      if (weight < CREASE_FADE) continue;
      const normal = normalized(leadingFace);
      if (dot(normal, normalOf(mesh, vertex)) > 0.99) continue;
      storeTriple(mesh.normals, vertex, normal);
      storeTriple(mesh.positions, vertex, minus(place, scaled(normal, spareOf(leadingFace) - sharpening.offset)));
    }
  }
}

/** Lists in `cuts` the edges that may cross a crease, and returns how many there are. With no `cuts`, up to twice that. */
export function listBentEdges(sharpening: Sharpening, cuts: Optional<Cuts>): i32 {
  const mesh = sharpening.mesh;
  const isNear = sharpening.isNear;
  let count = 0;
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) {
    const corners = mesh.triangles.from(3 * triangle);
    if (isNear[corners[0]] + isNear[corners[1]] + isNear[corners[2]] < 2) continue;
    for (let corner = 0; corner < 3; corner++) {
      const a = corners[corner];
      const b = corners[(corner + 1) % 3];
      if (!isNear[a] || !isNear[b] || dot(normalOf(mesh, a), normalOf(mesh, b)) > BENT) continue;
      if (!cuts) {
        count++;
        continue;
      }
      const slot = slotOfEdge(cuts, a, b);
      if (cuts.slots[slot] >= 0) continue;
      cuts.slots[slot] = count;
      cuts.ends[2 * count] = min(a, b);
      cuts.ends[2 * count++ + 1] = max(a, b);
    }
  }
  return count;
}

/** Planes hold their constant in the spare lane, and are taken about a nearby origin, for precision. */
function planeAt(mesh: Mesh, vertex: i32, origin: v128): v128 {
  const normal = normalOf(mesh, vertex);
  return withSpare(normal, -dot(normal, minus(vertexOf(mesh, vertex), origin)));
}

/** The point nearest the origin on two planes. */
function meetTwo(a: v128, b: v128): v128 {
  const cosine = dot(a, b);
  const sum = plus(scaled(a, cosine * spareOf(b) - spareOf(a)), scaled(b, cosine * spareOf(a) - spareOf(b)));
  return withSpare(scaled(sum, 1 / (1 - cosine * cosine)), 0);
}

/** Three planes whose normals span less volume than this have no clear corner. */
const LEAST_VOLUME: f32 = 0.08;

function meetThree(a: v128, b: v128, c: v128): v128 {
  const sum = plus(
    plus(scaled(cross(b, c), spareOf(a)), scaled(cross(c, a), spareOf(b))),
    scaled(cross(a, b), spareOf(c)),
  );
  return withSpare(scaled(sum, -1 / dot(a, cross(b, c))), 0);
}

/** The field's tangent plane at a step from the origin. Its height there is the field's value. */
function tangentAt(sharpening: Sharpening, origin: v128, step: v128): v128 {
  const sample = sampleField(plus(origin, step));
  const normal = normalized(sample);
  return withSpare(normal, spareOf(sample) - sharpening.offset - dot(normal, step));
}

function heightOver(plane: v128, point: v128): f32 {
  return dot(plane, point) + spareOf(plane);
}

/** Where an edge crosses a crease, with the share of the way from `a` in the spare lane; −1 there if it is a corner. */
function cutEdge(sharpening: Sharpening, a: i32, b: i32): v128 {
  const mesh = sharpening.mesh;
  const along = minus(vertexOf(mesh, b), vertexOf(mesh, a));
  let underB = -dot(along, normalOf(mesh, b));
  let underA = dot(along, normalOf(mesh, a));
  if (underA + underB < 0) {
    underA = -underA;
    underB = -underB;
  }
  const length = magnitude(along);
  if (dot(normalOf(mesh, a), normalOf(mesh, b)) < -0.93 || min(underA, underB) < -0.1 * length) return NO_POINT;
  const share = greater(underB, 0) / (greater(underA, 0) + greater(underB, 0) + 1e-37);
  const origin = plus(vertexOf(mesh, a), scaled(along, share));
  const first = planeAt(mesh, a, origin);
  const second = planeAt(mesh, b, origin);
  const step = meetTwo(first, second);
  if (magnitude(step) > 3 * length) return NO_POINT;
  const third = tangentAt(sharpening, origin, step);
  const miss = abs<f32>(heightOver(third, step));
  if (miss > 0.03 * length && abs<f32>(dot(third, cross(first, second))) > 2 * LEAST_VOLUME) {
    // The crease ends before it gets here. Staying just short of its corner keeps the vertices there apart.
    const corner = meetThree(first, second, third);
    if (magnitude(corner) < 3 * length) return withSpare(plus(origin, scaled(corner, 0.97)), -1);
  }
  // On a smooth bend the planes meet as far above the surface as the edge is below it.
  return miss > 0.3 * magnitude(step) + 0.02 * length ? NO_POINT : withSpare(plus(origin, step), share);
}

export function cutEdges(start: i32, end: i32, sharpening: Sharpening, cuts: Cuts): void {
  unfocus(sharpening.field);
  for (let edge = start; edge < end; edge++)
    cuts.points[edge] = cutEdge(sharpening, cuts.ends[2 * edge], cuts.ends[2 * edge + 1]);
}

/** The corner that a triangle's three faces make, if the field has it. */
export function cornerOf(sharpening: Sharpening, corners: Integers): v128 {
  const mesh = sharpening.mesh;
  const a = vertexOf(mesh, corners[0]);
  const b = vertexOf(mesh, corners[1]);
  const c = vertexOf(mesh, corners[2]);
  const origin = mixed(mixed(a, b, 0.5), c, 1.0 / 3);
  const first = planeAt(mesh, corners[0], origin);
  const second = planeAt(mesh, corners[1], origin);
  const third = planeAt(mesh, corners[2], origin);
  if (abs<f32>(dot(first, cross(second, third))) < LEAST_VOLUME) return NO_POINT;
  const step = meetThree(first, second, third);
  const size = sqrt<f32>(greater(squaredDistance(a, b), greater(squaredDistance(b, c), squaredDistance(c, a))));
  if (magnitude(step) > 3 * size) return NO_POINT;
  unfocus(sharpening.field);
  const miss = abs<f32>(heightOver(tangentAt(sharpening, origin, step), step));
  return miss > 0.3 * magnitude(step) + 0.02 * size ? NO_POINT : plus(origin, step);
}
