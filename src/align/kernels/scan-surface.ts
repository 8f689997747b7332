// What aligning needs to know of one scan's points: a normal, how far it can be trusted, and which normals agree.

import { Bytes, Floats, Integers, Vectors } from "../../compute/kernels/memory";
import { dot, greater, lesser, minus, scaled, spareOf, squaredDistance, withSpare } from "../../compute/kernels/vector";
import {
  fitPlane,
  narrowVariance,
  normalVariance,
  planeCentre,
  planeNormal,
  wideVariance,
} from "../../spatial/kernels/plane";
import { beginSearch, found, gather, nearest, neighborDistances, neighbors } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";

const NEIGHBORS = 16;
export const JOINS = 8;

@unmanaged
export class ScanSurface {
  tree: Tree;
  /** 0 where the points show no surface. The spare lane is the radius of the neighbourhood. */
  normals: Vectors;
  /** The variance of each point's neighbours about their plane. */
  roughness: Floats;
}

/** `joins` gets each point's JOINS nearest others. The tree must have more than NEIGHBORS points. */
export function measureScanPoints(start: i32, end: i32, surface: ScanSurface, joins: Integers): void {
  const points = surface.tree.points;
  beginSearch(surface.tree);
  for (let point = start; point < end; point++) {
    nearest(points[point], NEIGHBORS);
    for (let join = 0; join < JOINS; join++) joins[point * JOINS + join] = neighbors[join + 1];
    const reach = sqrt<f32>(neighborDistances[NEIGHBORS - 1]);
    fitPlane(points, neighbors, NEIGHBORS);
    // On a scan line the nearest points all lie along it.
    for (let size = 40; size < 400 && narrowVariance < 0.05 * wideVariance; size *= 3) {
      fitPlane(points, found, gather(points[point], size, 2 * size));
    }
    const isFlat = normalVariance < 0.2 * narrowVariance && narrowVariance > 0.02 * wideVariance;
    const isAmong = squaredDistance(points[point], planeCentre) < 1.5 * (narrowVariance + wideVariance);
    const offset = dot(minus(points[point], planeCentre), planeNormal);
    surface.normals[point] = withSpare(scaled(planeNormal, f32(isFlat && isAmong)), reach);
    surface.roughness[point] = greater(normalVariance, (offset * offset) / 4);
  }
}

/** Takes the normal from points that are much sparser than their neighbours, as mixed pixels are. */
export function markLonely(start: i32, end: i32, surface: ScanSurface, joins: Integers): void {
  const words = changetype<Floats>(surface.normals);
  for (let point = start; point < end; point++) {
    const reach = words[4 * point + 3];
    let least = reach;
    for (let join = 0; join < JOINS; join++) least = lesser(least, words[4 * joins[point * JOINS + join] + 3]);
    if (reach > 1.8 * least) words.from(4 * point).clear(3);
  }
}

/** The root of a point's set. Afterwards `flips` says whether the point's normal is opposed to the root's. */
function rootWithSide(parents: Integers, flips: Bytes, point: i32): i32 {
  let root = point;
  let flip: u8 = 0;
  for (; parents[root] !== root; root = parents[root]) flip ^= flips[root];
  while (point !== root) {
    const next = parents[point];
    const step = flips[point];
    parents[point] = root;
    flips[point] = flip;
    flip ^= step;
    point = next;
  }
  return root;
}

/** Makes the normals of each connected part agree, by its smoothest joins first, and labels the points with their part. */
export function joinSides(surface: ScanSurface, joins: Integers, parts: Integers, flips: Bytes): void {
  const count = surface.tree.count;
  const points = surface.tree.points;
  const normals = surface.normals;
  for (let point = 0; point < count; point++) parts[point] = point;
  for (let slack: f32 = 0.01; slack < 0.5; slack *= 3.5) {
    for (let point = 0; point < count; point++) {
      for (let join = 0; join < JOINS; join++) {
        const other = joins[point * JOINS + join];
        if (parts[other] === parts[point]) continue;
        const cosine = dot(normals[point], normals[other]);
        const reach = spareOf(normals[other]);
        if (abs<f32>(cosine) < 1 - slack || squaredDistance(points[point], points[other]) > reach * reach) continue;
        const first = rootWithSide(parts, flips, point);
        const second = rootWithSide(parts, flips, other);
        if (first === second) continue;
        flips[max(first, second)] = flips[point] ^ flips[other] ^ u8(cosine < 0);
        parts[max(first, second)] = min(first, second);
      }
    }
  }
  for (let point = 0; point < count; point++) rootWithSide(parts, flips, point);
  for (let point = 0; point < count; point++) {
    if (flips[point]) normals[point] = withSpare(scaled(normals[point], -1), spareOf(normals[point]));
  }
}
