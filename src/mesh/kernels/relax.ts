// Laplacian smoothing of numbers given at the vertices, on just the part of a mesh that needs it.

import { Floats, Integers } from "../../compute/kernels/memory";
import { lesser, mixed, normalized, plus, scaled, xOf } from "../../compute/kernels/vector";
import { Mesh, storeTriple } from "./mesh";

function isWithin(value: f32, low: f32, high: f32): i32 {
  return i32(value >= low) & i32(value < high);
}

/** Numbers the vertices whose key is from `low` up to `high`, and returns their count. */
export function listLoose(mesh: Mesh, keys: Floats, low: f32, high: f32, numbers: Integers): i32 {
  let count = 0;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    const isLoose = isWithin(keys[vertex], low, high);
    numbers[vertex] = select<i32>(count, -1, isLoose);
    count += isLoose;
  }
  return count;
}

const MOST_NEIGHBORS = 10;

/** Fills zeroed `rings`: for each loose vertex, 12 words: the vertex, how many neighbours it has, and those. */
export function findRings(mesh: Mesh, numbers: Integers, rings: Integers): void {
  for (let corner = 0; corner < 3 * mesh.triangleCount; corner++) {
    const vertex = mesh.triangles[corner];
    if (numbers[vertex] < 0) continue;
    const ring = rings.from(12 * numbers[vertex]);
    ring[0] = vertex;
    if (ring[1] === MOST_NEIGHBORS) continue;
    ring[2 + ring[1]] = mesh.triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    ring[1] += 1;
  }
}

/** Moves each loose vertex's `width` numbers halfway to its neighbours' mean, so many times over. A single number can be `onlyDown`. */
export function relax(rings: Integers, count: i32, values: Floats, width: i32, passes: i32, onlyDown: bool): void {
  for (let pass = 0; pass < passes; pass++) {
    for (let index = 0; index < count; index++) {
      const ring = rings.from(12 * (pass & 1 ? count - 1 - index : index));
      let sum = f32x4.splat(0);
      for (let neighbor = 0; neighbor < ring[1]; neighbor++)
        sum = f32x4.add(sum, values.lanes(width * ring[2 + neighbor]));
      const value = mixed(values.lanes(width * ring[0]), scaled(sum, 1 / f32(ring[1])), 0.5);
      if (width === 1) values[ring[0]] = onlyDown ? lesser(xOf(value), values[ring[0]]) : xOf(value);
      else storeTriple(values, ring[0], value);
    }
  }
}

export function renormalize(rings: Integers, count: i32, normals: Floats): void {
  for (let index = 0; index < count; index++) {
    const vertex = rings[12 * index];
    storeTriple(normals, vertex, normalized(plus(normals.lanes(3 * vertex), f32x4(0, 0, 1e-12, 0))));
  }
}
