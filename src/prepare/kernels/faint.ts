import { Bytes, Vectors } from "../../compute/kernels/memory";
import { greater } from "../../compute/kernels/vector";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { fitPlane, narrowVariance, planeNormal, wideVariance } from "../../spatial/kernels/plane";
import { quadricNormal, quadricPoint, squaredResiduals } from "../../spatial/kernels/quadric";
import { beginSearch, found, gather } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";
import { fitFound } from "./seeds";
import { isSheet } from "./survey";

const FIT = 36;
const PASSES = 3;

/** Marks with 1 the points that lie further than `distance` from every seed. */
export function markUnexplained(start: i32, end: i32, points: Vectors, seeds: Tree, distance: f32, marks: Bytes): void {
  beginClosest();
  for (let point = start; point < end; point++) {
    closest(seeds, points[point]);
    marks[point] = u8(closestDistance > distance * distance);
  }
}

/** Moves each place onto its nearest few points, and marks with 1 those that find a sheet there. */
export function settleFaintly(start: i32, end: i32, raw: Tree, places: Vectors, normals: Vectors, marks: Bytes): void {
  beginSearch(raw);
  for (let seed = start; seed < end; seed++) {
    let variance: f32 = 0;
    for (let pass = 0; pass < PASSES; pass++) {
      const count = gather(places[seed], FIT, FIT + FIT / 4);
      fitPlane(raw.points, found, count);
      const radius = fitFound(raw.points, count, places[seed], planeNormal);
      variance = (squaredResiduals(count) * radius * radius) / greater(f32(count) - 6, 1);
      places[seed] = quadricPoint();
    }
    normals[seed] = quadricNormal();
    marks[seed] = u8(isSheet(sqrt<f32>(variance / (narrowVariance + 1e-37)), sqrt<f32>(narrowVariance / wideVariance)));
  }
}
