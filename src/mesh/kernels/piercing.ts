// Whether two triangles pass through each other. Touching does not count. The signs are taken in double precision, in
// which the differences of single-precision coordinates are exact.

import { Floats, Integers } from "../../compute/kernels/memory";
import { cross, dot, minus, normalized } from "../../compute/kernels/vector";

/** Six times the signed volume of four vertices. */
function volumeOf(positions: Floats, a: i32, b: i32, c: i32, d: i32): f64 {
  const x: f64 = positions[3 * a];
  const y: f64 = positions[3 * a + 1];
  const z: f64 = positions[3 * a + 2];
  const bx = positions[3 * b] - x;
  const by = positions[3 * b + 1] - y;
  const bz = positions[3 * b + 2] - z;
  const cx = positions[3 * c] - x;
  const cy = positions[3 * c + 1] - y;
  const cz = positions[3 * c + 2] - z;
  return (
    (positions[3 * d] - x) * (by * cz - bz * cy) +
    (positions[3 * d + 1] - y) * (bz * cx - bx * cz) +
    (positions[3 * d + 2] - z) * (bx * cy - by * cx)
  );
}

function isCornerOf(face: Integers, vertex: i32): i32 {
  return i32(vertex === face[0]) | i32(vertex === face[1]) | i32(vertex === face[2]);
}

function shareEdge(one: Integers, other: Integers): bool {
  return isCornerOf(one, other[0]) + isCornerOf(one, other[1]) + isCornerOf(one, other[2]) === 2;
}

/** A bit for each edge of a triangle whose ends lie on opposite sides of a face's plane. */
function edgesAcross(positions: Floats, edges: Integers, face: Integers): i32 {
  const origin = positions.from(3 * face[0]);
  const second = positions.from(3 * face[1]);
  const third = positions.from(3 * face[2]);
  const x: f64 = origin[0];
  const y: f64 = origin[1];
  const z: f64 = origin[2];
  const normalX = (second[1] - y) * (third[2] - z) - (second[2] - z) * (third[1] - y);
  const normalY = (second[2] - z) * (third[0] - x) - (second[0] - x) * (third[2] - z);
  const normalZ = (second[0] - x) * (third[1] - y) - (second[1] - y) * (third[0] - x);
  let above = 0;
  let below = 0;
  for (let corner = 0; corner < 3; corner++) {
    const point = positions.from(3 * edges[corner]);
    const height = (point[0] - x) * normalX + (point[1] - y) * normalY + (point[2] - z) * normalZ;
    const isOwn = isCornerOf(face, edges[corner]) ^ 1;
    above |= (i32(height > 0) & isOwn) << corner;
    below |= (i32(height < 0) & isOwn) << corner;
  }
  // Times nine repeats the three bits, so that a shift turns them round.
  return ((above & ((below * 9) >> 1)) | (below & ((above * 9) >> 1))) & 7;
}

function lineEnters(positions: Floats, face: Integers, from: i32, to: i32): bool {
  const first = volumeOf(positions, from, to, face[0], face[1]);
  return (
    first * volumeOf(positions, from, to, face[1], face[2]) > 0 &&
    first * volumeOf(positions, from, to, face[2], face[0]) > 0
  );
}

function anyEnters(positions: Floats, edges: Integers, chosen: i32, face: Integers): bool {
  for (; chosen !== 0; chosen &= chosen - 1) {
    const edge = ctz(chosen);
    if (lineEnters(positions, face, edges[edge], edges[edge === 2 ? 0 : edge + 1])) return true;
  }
  return false;
}

/** Each triangle is given as its three vertices. */
export function trianglesCross(positions: Floats, one: Integers, other: Integers): bool {
  if (shareEdge(one, other)) return false;
  const own = edgesAcross(positions, one, other);
  if (own === 0) return false;
  const others = edgesAcross(positions, other, one);
  return others !== 0 && (anyEnters(positions, one, own, other) || anyEnters(positions, other, others, one));
}

function normalOfFace(positions: Floats, face: Integers): v128 {
  const origin = positions.lanes(3 * face[0]);
  return normalized(cross(minus(positions.lanes(3 * face[1]), origin), minus(positions.lanes(3 * face[2]), origin)));
}

/** The cosine between the normals of two triangles that are folded to within two degrees of each other. */
const FOLDED_FLAT: f32 = -0.9994;

/** Whether two neighbours lie on each other, so that rounding their vertices could make the triangles there cross. */
export function areFoldedFlat(positions: Floats, one: Integers, other: Integers): bool {
  return shareEdge(one, other) && dot(normalOfFace(positions, one), normalOfFace(positions, other)) < FOLDED_FLAT;
}
