// A vertex's quadric sums the squared distances to the planes of the triangles that it stands for, by area (Garland and
// Heckbert 1997). It is ten doubles: xx, xy, xz, yy, yz, zz; x, y, z; and the constant.

import { Doubles } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  magnitude,
  minus,
  normalized,
  splat,
  splatZ,
  squaredDistance,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Fans, gatherRing, near, trianglesOnEdge } from "../../mesh/kernels/fans";
import { vertexOf } from "../../mesh/kernels/mesh";

/** What holds a rim in place: a plane across each of its edges, which weighs this many squares on the edge. */
const RIM_WEIGHT: f32 = 4;

/** The sums of xx and xy, of xz and yy, and of yz and zz over planes through one vertex. */
let firstSums = splat(0);
let secondSums = splat(0);
let thirdSums = splat(0);

/** `scale` is the plane's weight over the normal's squared length. */
function addPlane(normal: v128, scale: f32): void {
  const xy = f64x2.promote_low_f32x4(normal);
  const zz = f64x2.promote_low_f32x4(splatZ(normal));
  const weighted = f64x2.mul(xy, f64x2.splat(scale));
  const weightedZ = f64x2.mul(zz, f64x2.splat(scale));
  const zy = v128.shuffle<f64>(zz, xy, 0, 3);
  firstSums = f64x2.add(firstSums, f64x2.mul(v128.shuffle<f64>(weighted, weighted, 0, 0), xy));
  secondSums = f64x2.add(secondSums, f64x2.mul(weighted, zy));
  thirdSums = f64x2.add(thirdSums, f64x2.mul(v128.shuffle<f64>(weighted, weightedZ, 1, 2), zz));
}

function storeQuadric(quadric: Doubles, place: v128): void {
  quadric.setLanes(0, firstSums);
  quadric.setLanes(2, secondSums);
  quadric.setLanes(4, thirdSums);
  const x: f64 = xOf(place);
  const y: f64 = yOf(place);
  const z: f64 = zOf(place);
  quadric[6] = -(quadric[0] * x + quadric[1] * y + quadric[2] * z);
  quadric[7] = -(quadric[1] * x + quadric[3] * y + quadric[4] * z);
  quadric[8] = -(quadric[2] * x + quadric[4] * y + quadric[5] * z);
  quadric[9] = -(quadric[6] * x + quadric[7] * y + quadric[8] * z);
}

export function sumQuadrics(start: i32, end: i32, fans: Fans, quadrics: Doubles): void {
  const mesh = fans.mesh;
  for (let vertex = start; vertex < end; vertex++) {
    firstSums = secondSums = thirdSums = splat(0);
    gatherRing(fans, vertex, near, 0, mesh.vertexCount);
    const place = vertexOf(mesh, vertex);
    for (let index = 0; index < near.size; index++) {
      const next = minus(vertexOf(mesh, near.nexts[index]), place);
      const last = minus(vertexOf(mesh, near.lasts[index]), place);
      const normal = cross(next, last);
      const area = magnitude(normal);
      if (area === 0) continue;
      inline.always(addPlane(normal, 1 / area));
      for (let side = 0; near.isOnRim && side < 2; side++) {
        if (trianglesOnEdge(near, side ? near.nexts[index] : near.lasts[index]) !== 1) continue;
        const edge = side ? next : last;
        addPlane(normalized(cross(edge, normal)), RIM_WEIGHT * dot(edge, edge));
      }
    }
    storeQuadric(quadrics.from(10 * vertex), place);
  }
}

export function addQuadric(quadrics: Doubles, to: i32, from: i32): void {
  for (let index = 0; index < 10; index += 2) {
    quadrics.setLanes(10 * to + index, f64x2.add(quadrics.lanes(10 * to + index), quadrics.lanes(10 * from + index)));
  }
}

/** From `joinedError`: where the joined vertex is best put, and the weight of its planes. */
export let joinedPlace = splat(0);
export let joinedWeight: f64 = 0;

/** A pull toward the edge's middle, as a share of the planes' weight, for the directions that they leave open. */
const PULL: f64 = 2e-4;
/** Among edges whose loss is nothing, the shortest goes first. */
const LENGTH_COST: f64 = 1e-9;

/** The weighted sum of squares of a vertex that moves. */
export function errorAt(quadric: Doubles, from: v128, to: v128): f64 {
  const x: f64 = xOf(to);
  const y: f64 = yOf(to);
  const z: f64 = zOf(to);
  const withX = x * (quadric[0] * x + 2 * (quadric[1] * y + quadric[2] * z + quadric[6]));
  const withY = y * (quadric[3] * y + 2 * (quadric[4] * z + quadric[7]));
  const error = withX + withY + z * (quadric[5] * z + 2 * quadric[8]) + quadric[9];
  return abs<f64>(error) + LENGTH_COST * (quadric[0] + quadric[3] + quadric[5]) * squaredDistance(from, to);
}

/** The least weighted sum of squares that a vertex joined from two can have. */
export function joinedError(first: Doubles, second: Doubles, from: v128, to: v128): f64 {
  const xx = first[0] + second[0];
  const xy = first[1] + second[1];
  const xz = first[2] + second[2];
  const yy = first[3] + second[3];
  const yz = first[4] + second[4];
  const zz = first[5] + second[5];
  const bx = first[6] + second[6];
  const by = first[7] + second[7];
  const bz = first[8] + second[8];
  const x = (f64(xOf(from)) + xOf(to)) / 2;
  const y = (f64(yOf(from)) + yOf(to)) / 2;
  const z = (f64(zOf(from)) + zOf(to)) / 2;
  const gx = xx * x + xy * y + xz * z + bx;
  const gy = xy * x + yy * y + yz * z + by;
  const gz = xz * x + yz * y + zz * z + bz;
  const weight = xx + yy + zz + 1e-60;
  const a = xx + PULL * weight;
  const d = yy + PULL * weight;
  const f = zz + PULL * weight;
  const minorX = d * f - yz * yz;
  const minorY = xz * yz - xy * f;
  const minorZ = xy * yz - xz * d;
  const minorW = xy * xz - a * yz;
  const inverse = -1 / (a * minorX + xy * minorY + xz * minorZ);
  const dx = inverse * (minorX * gx + minorY * gy + minorZ * gz);
  const dy = inverse * (minorY * gx + (a * f - xz * xz) * gy + minorW * gz);
  const dz = inverse * (minorZ * gx + minorW * gy + (a * d - xy * xy) * gz);
  joinedPlace = f32x4(f32(x + dx), f32(y + dy), f32(z + dz), 0);
  joinedWeight = weight;
  const atMiddle = (gx + bx) * x + (gy + by) * y + (gz + bz) * z + first[9] + second[9];
  const error = atMiddle + gx * dx + gy * dy + gz * dz - PULL * weight * (dx * dx + dy * dy + dz * dz);
  const edge = minus(to, from);
  return abs<f64>(error) + LENGTH_COST * weight * dot(edge, edge);
}
