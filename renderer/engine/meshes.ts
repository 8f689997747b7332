// Meshes on their way to the page.
import type { Mesh } from "../../src/mesh/mesh.ts";
import { sharedArray } from "../../src/shared-array.ts";

export function share<View extends Float32Array | Uint32Array | Uint8Array>(array: View): View {
  if (!(array.buffer instanceof ArrayBuffer)) return array;
  const copy = sharedArray(array.constructor as typeof Uint8Array, array.length);
  copy.set(array);
  return copy as unknown as View;
}

/** In shared memory the page draws the very arrays that are later measured and exported. */
export function shareMesh(mesh: Mesh): Mesh {
  const { positions, normals, triangles, colors } = mesh;
  const bare = { ...mesh, positions: share(positions), normals: share(normals), triangles: share(triangles) };
  return colors ? { ...bare, colors: share(colors) } : bare;
}

/**
 * The mesh with no edge longer than `longest`, so that a value at each vertex can show what lies under a large flat
 * triangle. Neighbours halve an edge alike, so no cracks open.
 */
export function withShortEdges(mesh: Mesh, longest: number): Mesh {
  const count = mesh.positions.length / 3;
  const added = { positions: [] as number[], normals: [] as number[], triangles: [] as number[] };
  const middles = new Map<string, number>();
  const value = (name: "positions" | "normals", vertex: number, axis: number) =>
    vertex < count ? mesh[name][3 * vertex + axis] : added[name][3 * (vertex - count) + axis];
  const step = (from: number, to: number, axis: number) =>
    value("positions", from, axis) - value("positions", to, axis);
  const squared = (from: number, to: number) =>
    step(from, to, 0) ** 2 + step(from, to, 1) ** 2 + step(from, to, 2) ** 2;

  function middleOf(from: number, to: number): number {
    const key = from < to ? `${from} ${to}` : `${to} ${from}`;
    const known = middles.get(key);
    if (known !== undefined) return known;
    for (const name of ["positions", "normals"] as const) {
      added[name].push(...[0, 1, 2].map((axis) => (value(name, from, axis) + value(name, to, axis)) / 2));
    }
    middles.set(key, count + middles.size);
    return count + middles.size - 1;
  }

  function divide(a: number, b: number, c: number): void {
    const [ab, bc, ca] = [squared(a, b), squared(b, c), squared(c, a)];
    if (!(Math.max(ab, bc, ca) > longest ** 2)) added.triangles.push(a, b, c);
    else if (ab < bc || ab < ca) divide(b, c, a);
    else {
      const middle = middleOf(a, b);
      divide(a, middle, c);
      divide(middle, b, c);
    }
  }

  const kept = new Uint32Array(mesh.triangles.length);
  let length = 0;
  for (let at = 0; at < mesh.triangles.length; at += 3) {
    const [a, b, c] = [mesh.triangles[at], mesh.triangles[at + 1], mesh.triangles[at + 2]];
    if (Math.max(squared(a, b), squared(b, c), squared(c, a)) > longest ** 2) divide(a, b, c);
    else for (let corner = at; corner < at + 3; corner++) kept[length++] = mesh.triangles[corner];
  }
  if (middles.size === 0) return mesh;
  return {
    origin: mesh.origin,
    positions: joined(Float32Array, mesh.positions, added.positions),
    normals: joined(Float32Array, mesh.normals, added.normals),
    triangles: joined(Uint32Array, kept.subarray(0, length), added.triangles),
  };
}

function joined<View extends Float32Array | Uint32Array>(
  type: new (length: number) => View,
  head: View,
  tail: number[],
) {
  const whole = new type(head.length + tail.length);
  whole.set(head);
  whole.set(tail, head.length);
  return whole;
}
