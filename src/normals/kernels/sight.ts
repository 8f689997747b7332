// What could have been seen, and from where.

import { Bytes, Floats, Integers, Vectors } from "../../compute/kernels/memory";
import { cross, dot, normalized, perpendicular, plus, scaled, splat, withSpare } from "../../compute/kernels/vector";
import { Graph } from "../../spatial/kernels/neighborhoods";
import { beginSearch, within } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";
import { firstSight, isBlocked, meetsSide } from "./ray";
import { Winding } from "./winding";

const RAYS = 12;
/** The sine of the steepest angle at which a scanner sees a surface. */
const STEEPEST: f32 = 0.92;

/** One of the rays that fan out round a normal, from straight ahead to the steepest. Each point twists its fan. */
function rayOfFan(normal: v128, point: i32, ray: i32): v128 {
  const across = normalized(perpendicular(normal));
  const sine = STEEPEST * sqrt<f32>(f32(ray) / f32(RAYS - 1));
  const turn: f32 = 2.39996 * f32(ray + (point & 63));
  const sideways = plus(scaled(across, Mathf.cos(turn)), scaled(cross(normal, across), Mathf.sin(turn)));
  return plus(scaled(normal, sqrt<f32>(1 - sine * sine)), scaled(sideways, sine));
}

/** Whether some ray from one side of a sample goes a distance without meeting the cloud. */
function hasRoom(winding: Winding, point: i32, side: f32, distance: f32): bool {
  const graph = winding.graph;
  const normal = scaled(withSpare(graph.normals[point], 0), side);
  const reach = graph.reaches[point];
  const origin = plus(graph.tree.points[point], scaled(normal, 0.9 * reach));
  for (let ray = 0; ray < RAYS; ray++) {
    if (!isBlocked(winding, origin, rayOfFan(normal, point, ray), 0.2 * reach, distance)) return true;
  }
  return false;
}

/**
 * How far the air reaches on one side of a sample, as the mean over its rays. One that ends on a front has crossed air,
 * one that ends on a back has not, and one that escapes counts as `escaped`. 0 once most have found no air.
 */
function depthOfAir(winding: Winding, point: i32, side: f32, escaped: f32): f32 {
  const graph = winding.graph;
  const normal = scaled(withSpare(graph.normals[point], 0), side);
  const reach = graph.reaches[point];
  const origin = plus(graph.tree.points[point], scaled(normal, 1.2 * reach));
  let sum: f32 = 0;
  let lead = 3;
  for (let ray = 0; ray < RAYS && lead > 0; ray++) {
    const sight = firstSight(winding, origin, rayOfFan(normal, point, ray), 0.2 * reach);
    const depth = sight === 0 ? escaped : max<f32>(sight, 0);
    sum += depth;
    lead += depth > 0 ? 1 : -1;
  }
  return lead > 0 ? sum / f32(RAYS) : 0;
}

/** Whether there is known air on both sides of a sample. */
export function isAfloat(winding: Winding, point: i32): bool {
  return depthOfAir(winding, point, -1, 0) > 0 && depthOfAir(winding, point, 1, 0) > 0;
}

/** So many times as much air lies behind a sample that is turned the wrong way. A scanner stands where there is room. */
const MORE_AIR: f32 = 1.4;

/** Marks the samples with their backs to known air, `room` deep: 1 if much less lies ahead, and 2 if that is no room. */
export function findBackward(
  start: i32,
  end: i32,
  winding: Winding,
  chosen: Integers,
  room: f32,
  escaped: f32,
  marks: Bytes,
): void {
  for (let index = start; index < end; index++) {
    const behind = depthOfAir(winding, chosen[index], -1, 0);
    const ahead = behind > room ? depthOfAir(winding, chosen[index], 1, escaped) : behind;
    marks[index] = behind > MORE_AIR * ahead ? 1 + u8(ahead < room) : 0;
  }
}

/** Marks with 1 the samples from which a ray straight ahead meets nothing. */
export function findOutlooks(start: i32, end: i32, winding: Winding, chosen: Integers, marks: Bytes): void {
  const graph = winding.graph;
  for (let index = start; index < end; index++) {
    const point = chosen[index];
    const reach = graph.reaches[point];
    const normal = withSpare(graph.normals[point], 0);
    marks[index] = u8(
      !isBlocked(winding, plus(graph.tree.points[point], scaled(normal, 1.2 * reach)), normal, 0.2 * reach),
    );
  }
}

/** For some samples: 1 if there is no room ahead of them, plus 2 if there is none behind. */
export function lookAround(start: i32, end: i32, winding: Winding, chosen: Integers, room: f32, cramped: Bytes): void {
  for (let index = start; index < end; index++) {
    const point = chosen[index];
    cramped[index] = u8(!hasRoom(winding, point, 1, room)) | (u8(!hasRoom(winding, point, -1, room)) << 1);
  }
}

/** Marks with 1 the samples that look straight at the back of the surface. `side` is −1 if all normals face inward. */
export function findIndoors(start: i32, end: i32, winding: Winding, chosen: Integers, side: f32, marks: Bytes): void {
  const graph = winding.graph;
  for (let index = start; index < end; index++) {
    const point = chosen[index];
    const direction = scaled(withSpare(graph.normals[point], 0), side);
    const origin = plus(graph.tree.points[point], scaled(direction, 1.5 * graph.reaches[point]));
    const meetsBack = meetsSide(winding, origin, direction, side > 0 ? 0.5 : -2, side > 0 ? 2 : -0.5);
    marks[index] = u8(meetsBack && !meetsSide(winding, origin, direction, side > 0 ? -2 : 0.2, side > 0 ? -0.2 : 2));
  }
}

/** A hint that meets the surface at a smaller cosine than this says nothing of its side. */
const GRAZING: f32 = 0.25;

/**
 * Copies to `seen` the directions toward a viewpoint of some samples, unless they graze the surface or are blocked.
 * Marks those with 1 and 2, and with 3 the ones that are seen from behind.
 */
export function veilHints(
  start: i32,
  end: i32,
  winding: Winding,
  chosen: Integers,
  hints: Vectors,
  distance: f32,
  seen: Vectors,
  marks: Bytes,
): void {
  const graph = winding.graph;
  for (let index = start; index < end; index++) {
    const point = chosen[index];
    const direction = normalized(withSpare(hints[point], 0));
    const cosine = dot(direction, graph.normals[point]);
    const reach = graph.reaches[point];
    const origin = plus(
      graph.tree.points[point],
      scaled(withSpare(graph.normals[point], 0), copysign<f32>(reach, cosine)),
    );
    const mark = abs<f32>(cosine) < GRAZING ? 1 : isBlocked(winding, origin, direction, 0.2 * reach, distance) ? 2 : 0;
    seen[point] = mark === 0 ? direction : splat(0);
    marks[index] = u8(mark === 0 && cosine < 0 ? 3 : mark);
  }
}

/** How many raw points lie on a unit of area round some samples. */
export function measureCrowding(start: i32, end: i32, graph: Graph, raw: Tree, chosen: Integers, out: Floats): void {
  beginSearch(raw);
  for (let index = start; index < end; index++) {
    const squared: f32 = 2.5 * graph.reaches[chosen[index]] * graph.reaches[chosen[index]];
    out[index] = f32(within(withSpare(graph.tree.points[chosen[index]], 0), squared) + 1) / (Mathf.PI * squared);
  }
}
