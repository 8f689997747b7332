// Checks doubtful normals against the winding number, which hears from the whole cloud and not just from neighbours.

import { Bytes, Integers, Vectors } from "../../compute/kernels/memory";
import { minus, mixed, normalized, plus, scaled, spareOf, splat, withSpare } from "../../compute/kernels/vector";
import { areaOf, LINKS } from "../../spatial/kernels/neighborhoods";
import { alignedWith } from "./orient";
import { Winding, windingAt } from "./winding";

export const DOUBTFUL_THICKNESS: f32 = 0.12;

/** The winding number is softened over this share of the area that a point stands for. */
const BLUR: f32 = 0.5;

/** What the softened winding number comes to on a sound surface. */
const ON_SURFACE: f32 = 0.45;

/** How far a normal turns toward its target in one round. */
const STEP: f32 = 0.6;

export function markDoubtful(start: i32, end: i32, normals: Vectors, marks: Bytes): void {
  for (let point = start; point < end; point++) marks[point] = u8(spareOf(normals[point]) > DOUBTFUL_THICKNESS);
}

/** Writes a new normal for each listed point: the old one, turned to where the other points' winding number falls. */
export function reviewNormals(start: i32, end: i32, winding: Winding, list: Integers, reviewed: Vectors): void {
  const graph = winding.graph;
  for (let index = start; index < end; index++) {
    const point = list[index];
    const normal = graph.normals[point];
    const area = areaOf(graph.reaches[point]);
    const blur = area * BLUR;
    const own = scaled(normal, area / (4 * Mathf.PI * blur * sqrt<f32>(blur)));
    const place = graph.tree.points[point];
    const sample = windingAt(winding, place, blur);
    // Too low a winding number means a sheet that encloses nothing, whose points should face away from their middle.
    let away = splat(0);
    for (let link = 0; link < LINKS; link++)
      away = plus(away, normalized(minus(place, graph.tree.points[graph.links[point * LINKS + link]])));
    const lack: f32 = ON_SURFACE - spareOf(sample);
    const outward = normalized(minus(scaled(away, (1.5 * lack) / (f32(LINKS) * sqrt<f32>(blur))), plus(sample, own)));
    const turned = alignedWith(normal, outward);
    reviewed[index] = withSpare(normalized(mixed(turned, outward, STEP)), spareOf(normal));
  }
}

export function applyReviewed(start: i32, end: i32, list: Integers, reviewed: Vectors, normals: Vectors): void {
  for (let index = start; index < end; index++) normals[list[index]] = reviewed[index];
}
