// Turns loops of a block's vertices into triangles.

import { reserve } from "../../compute/kernels/memory";
import { dot, minus, plus, scaled, splat, withSpare } from "../../compute/kernels/vector";
import { vertexNear, vertices } from "./block";

export const triangles = reserve<u16>(3 * 32768);
export let triangleCount = 0;
/** The loop to be filled. */
export const loop = reserve<i32>(64);

export function beginTriangles(): void {
  triangleCount = 0;
}

function addTriangle(first: i32, second: i32, third: i32): void {
  const corners = triangles.from(3 * triangleCount++);
  corners[0] = u16(first);
  corners[1] = u16(second);
  corners[2] = u16(third);
}

/** Mostly how far the chord's middle lies from the surface, going by the normals; among equals, its length. */
function chordCost(first: i32, second: i32): f32 {
  const chord = minus(vertices[2 * first], vertices[2 * second]);
  const turn = minus(vertices[2 * first + 1], vertices[2 * second + 1]);
  return abs<f32>(dot(chord, turn)) + 0.03 * sqrt<f32>(dot(chord, chord));
}

/** Cuts off ears, the closest-fitting first. No two vertices of the loop may share a face unless they are adjacent. */
export function fillByEars(size: i32): void {
  for (; size > 4; size--) {
    let best = i32.MAX_VALUE;
    for (let index = 0, before = size - 1; index < size; before = index++) {
      const cost = chordCost(loop[before], loop[index + 1 === size ? 0 : index + 1]);
      best = min(best, (reinterpret<i32>(cost) & ~7) | index);
    }
    const ear = best & 7;
    addTriangle(loop[ear === 0 ? size - 1 : ear - 1], loop[ear], loop[ear + 1 === size ? 0 : ear + 1]);
    for (let index = ear; index < size - 1; index++) loop[index] = loop[index + 1];
  }
  let first = 0;
  if (size === 4) {
    first = i32(chordCost(loop[1], loop[3]) < chordCost(loop[0], loop[2]));
    addTriangle(loop[first], loop[first + 2], loop[(first + 3) & 3]);
  }
  addTriangle(loop[first], loop[first + 1], loop[first + 2]);
}

/** Fans out from a new vertex, which adds no edge that a neighbouring cell could add too. */
export function fillByFan(size: i32, node: i32): void {
  let sum = splat(0);
  for (let index = 0; index < size; index++) sum = plus(sum, vertices[2 * loop[index]]);
  const centre = vertexNear(withSpare(scaled(sum, 1 / f32(size)), 0), node);
  for (let index = 0, before = size - 1; index < size; before = index++) addTriangle(centre, loop[before], loop[index]);
}
