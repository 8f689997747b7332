// What a file says about orientation: its own normals, or where its scanners stood.

import { Bytes, Floats, Integers, Vectors } from "../../compute/kernels/memory";
import { dot, minus, normalized, spareOf, splat, withSpare } from "../../compute/kernels/vector";
import { Graph, LINKS } from "../../spatial/kernels/neighborhoods";
import { alignedWith, flipped } from "./orient";

/** Below this thickness a neighbourhood is plainly one flat sheet. */
const FLAT: f32 = 0.05;

/** Unit normals in tree order from a file's triples; 0 where they are 0 or not finite. */
export function gatherNormals(start: i32, end: i32, sources: Integers, triples: Floats, normals: Vectors): void {
  for (let point = start; point < end; point++) {
    const normal = normalized(withSpare(triples.lanes(3 * sources[point]), 0));
    normals[point] = dot(normal, normal) > 0.5 ? normal : splat(0);
  }
}

/** Unit vectors toward the scanner. `scans` has a place for each, with the index after its last point as spare bits. */
export function faceScanners(
  start: i32,
  end: i32,
  points: Vectors,
  sources: Integers,
  scans: Vectors,
  count: i32,
  hints: Vectors,
): void {
  for (let point = start; point < end; point++) {
    let low = 0;
    let high = count - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sources[point] < i32x4.extract_lane(scans[middle], 3)) high = middle;
      else low = middle + 1;
    }
    const toward = normalized(minus(withSpare(scans[low], 0), points[point]));
    hints[point] = dot(toward, toward) > 0.5 ? toward : splat(0);
  }
}

/** Counts of points: with no normal; on flat sheets; and of the flat ones, with a normal askew or against their neighbours'. */
@unmanaged
export class Audit {
  missing: i32;
  flat: i32;
  askew: i32;
  opposed: i32;
}

/** Whether two points, a step apart, are the two sides of a thin wall. */
export function isBackToBack(own: v128, other: v128, step: v128): bool {
  const depth = dot(withSpare(step, 0), minus(other, own));
  return dot(own, other) < -0.8 && depth > 0 && depth * depth > 0.004 * dot(step, step);
}

export function auditNormals(start: i32, end: i32, graph: Graph, given: Vectors, audit: Audit): void {
  let missing = 0;
  let flat = 0;
  let askew = 0;
  let opposed = 0;
  for (let point = start; point < end; point++) {
    const normal = given[point];
    if (dot(normal, normal) === 0) missing++;
    else if (spareOf(graph.normals[point]) < FLAT) {
      flat++;
      askew += i32(abs<f32>(dot(normal, graph.normals[point])) < 0.7);
      let against = 0;
      for (let link = 0; link < LINKS; link++) {
        const other = graph.links[point * LINKS + link];
        if (dot(normal, given[other]) >= -0.8) continue;
        against += i32(!isBackToBack(normal, given[other], minus(graph.tree.points[other], graph.tree.points[point])));
      }
      opposed += i32(against >= 3);
    }
  }
  atomic.add<i32>(changetype<usize>(audit) + offsetof<Audit>("missing"), missing);
  atomic.add<i32>(changetype<usize>(audit) + offsetof<Audit>("flat"), flat);
  atomic.add<i32>(changetype<usize>(audit) + offsetof<Audit>("askew"), askew);
  atomic.add<i32>(changetype<usize>(audit) + offsetof<Audit>("opposed"), opposed);
}

/** Takes the given normals over, or with `signsOnly` just their signs, wherever there are any. */
export function adoptNormals(
  start: i32,
  end: i32,
  given: Vectors,
  signsOnly: bool,
  normals: Vectors,
  trusted: Bytes,
): void {
  for (let point = start; point < end; point++) {
    const normal = normals[point];
    const isGiven = dot(given[point], given[point]) > 0;
    trusted[point] = u8(isGiven);
    if (!isGiven) continue;
    normals[point] = signsOnly ? alignedWith(normal, given[point]) : withSpare(given[point], spareOf(normal));
  }
}

export function flipNormals(start: i32, end: i32, normals: Vectors): void {
  for (let point = start; point < end; point++) normals[point] = flipped(normals[point], 1);
}

export function copyThickness(start: i32, end: i32, source: Vectors, target: Vectors): void {
  for (let point = start; point < end; point++) target[point] = withSpare(target[point], spareOf(source[point]));
}
