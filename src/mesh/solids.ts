import type { Bounds } from "../cloud/bounds.ts";

/** A connected part of a closed mesh. Its volume is negative if it faces inward, as a cavity does. */
export interface Solid extends Bounds {
  volume: number;
}

/** The parts of a closed mesh, and for each vertex the index of its own, or -1 if no triangle uses it. */
export function findSolids(positions: Float32Array, triangles: Uint32Array): { solids: Solid[]; labels: Int32Array } {
  const roots = rootsOf(triangles, positions.length / 3);
  const labels = new Int32Array(roots.length).fill(-1);
  const solids: Solid[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const root = roots[triangles[at]];
    if (labels[root] < 0) {
      const [x, y, z] = positions.subarray(3 * root, 3 * root + 3);
      labels[root] = solids.push({ volume: 0, min: [x, y, z], max: [x, y, z] }) - 1;
    }
    solids[labels[root]].volume += coneVolume(positions, root, triangles[at], triangles[at + 1], triangles[at + 2]);
  }
  for (let vertex = 0; vertex < labels.length; vertex++) {
    labels[vertex] = labels[roots[vertex]];
    if (labels[vertex] < 0) continue;
    const { min, max } = solids[labels[vertex]];
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[3 * vertex + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  return { solids, labels };
}

/** For each vertex, the lowest vertex of its part. */
function rootsOf(triangles: Uint32Array, vertexCount: number): Int32Array {
  const parents = new Int32Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) parents[vertex] = vertex;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = rootOf(parents, triangles[at] | 0);
    const b = rootOf(parents, triangles[at + 1] | 0);
    const c = rootOf(parents, triangles[at + 2] | 0);
    parents[a] = parents[b] = parents[c] = Math.min(a, b, c);
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) parents[vertex] = parents[parents[vertex]];
  return parents;
}

function rootOf(parents: Int32Array, start: number): number {
  let vertex = start;
  while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
  return vertex;
}

function coneVolume(positions: Float32Array, apex: number, a: number, b: number, c: number): number {
  const ax = positions[3 * a] - positions[3 * apex];
  const ay = positions[3 * a + 1] - positions[3 * apex + 1];
  const az = positions[3 * a + 2] - positions[3 * apex + 2];
  const ux = positions[3 * b] - positions[3 * a];
  const uy = positions[3 * b + 1] - positions[3 * a + 1];
  const uz = positions[3 * b + 2] - positions[3 * a + 2];
  const vx = positions[3 * c] - positions[3 * a];
  const vy = positions[3 * c + 1] - positions[3 * a + 1];
  const vz = positions[3 * c + 2] - positions[3 * a + 2];
  return (ax * (uy * vz - uz * vy) + ay * (uz * vx - ux * vz) + az * (ux * vy - uy * vx)) / 6;
}
