import { type Allocate, freshBuffer } from "../buffers.ts";
import { findCreases } from "./creases.ts";
import type { Mesh } from "./mesh.ts";

/** The vertices that a viewer shades, of which several stand together on a crease. A range may be a view of the mesh. */
export interface Shading {
  count: number;
  /** Of three values for each of the mesh's vertices, those for a range of these. */
  pick<Values extends Float32Array | Uint8Array>(values: Values, start: number, end: number): Values;
  normals(start: number, end: number): Float32Array;
  /** The mesh's triangles in their order, as indices of these vertices. */
  triangles(start: number, end: number): Uint32Array;
}

/** A vertex on a crease is repeated for each side, with that side's normal. The mesh's own vertices come first. */
export function creasedShading(mesh: Mesh, allocate: Allocate = freshBuffer): Shading & { copies: number[] } {
  const { copies, moves, sides } = findCreases(mesh);
  const own = mesh.positions.length / 3;
  const pick: Shading["pick"] = (values, start, end) => {
    if (end <= own) return values.subarray(3 * start, 3 * end) as typeof values;
    const picked = new (values.constructor as new (length: number) => typeof values)(3 * (end - start));
    picked.set(values.subarray(3 * start, 3 * end));
    for (let vertex = Math.max(start, own); vertex < end; vertex++) {
      for (let axis = 0; axis < 3; axis++)
        picked[3 * (vertex - start) + axis] = values[3 * copies[vertex - own] + axis];
    }
    return picked;
  };
  return {
    count: own + copies.length,
    copies,
    pick,
    normals: (start, end) => patched(pick(mesh.normals, start, end), start, sides, 3, allocate),
    triangles: (start, end) => patched(mesh.triangles.subarray(3 * start, 3 * end), 3 * start, moves, 1, allocate),
  };
}

/** `items` have `width` numbers each and start at item `first`. A patch is an item and its numbers; they are sorted. */
function patched<Items extends Float32Array | Uint32Array>(
  items: Items,
  first: number,
  patches: number[],
  width: number,
  allocate: Allocate,
): Items {
  const stride = width + 1;
  let [low, high] = [0, patches.length / stride];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (patches[stride * middle] < first) low = middle + 1;
    else high = middle;
  }
  let copy: Items | undefined;
  for (let at = stride * low; at < patches.length && width * (patches[at] - first) < items.length; at += stride) {
    if (!copy) {
      const Kind = items.constructor as new (buffer: ArrayBuffer, offset: number, length: number) => Items;
      copy = new Kind(allocate(items.byteLength), 0, items.length);
      copy.set(items);
    }
    for (let lane = 0; lane < width; lane++) copy[width * (patches[at] - first) + lane] = patches[at + 1 + lane];
  }
  return copy ?? items;
}

export interface SplitMesh {
  mesh: Mesh;
  /** For each vertex, the one that it is a copy of. The first ones are the given mesh's own, in their order. */
  sources: Uint32Array;
}

/** The whole mesh as it is shaded. Triangles keep their order. */
export function splitCreases(mesh: Mesh): SplitMesh {
  const { count, copies, pick, normals, triangles } = creasedShading(mesh);
  const sources = new Uint32Array(count);
  for (let vertex = 0; vertex < count; vertex++) sources[vertex] = vertex;
  sources.set(copies, count - copies.length);
  if (copies.length === 0) return { mesh, sources };
  const split = {
    positions: pick(mesh.positions, 0, count),
    normals: normals(0, count),
    triangles: triangles(0, mesh.triangles.length / 3),
    ...(mesh.colors && { colors: pick(mesh.colors, 0, count) }),
  };
  return { mesh: { ...mesh, ...split }, sources };
}
