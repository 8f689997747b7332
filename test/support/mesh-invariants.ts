import { expect } from "vitest";

/** Topology, area and signed volume, worked out the plain way. */
export function describeMesh({ positions, triangles }) {
  const vertexCount = positions.length / 3;
  const successors = new Map();
  const parents = Int32Array.from({ length: vertexCount }, (_, vertex) => vertex);
  const root = (vertex) => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  const degrees = new Int32Array(vertexCount);
  const starts = new Int32Array(vertexCount);
  let [tangled, area, volume] = [0, 0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    for (let turn = 0; turn < 3; turn++) {
      const [vertex, next, last] = [0, 1, 2].map((step) => triangles[at + ((turn + step) % 3)]);
      if (vertex === next || successors.has(vertex * vertexCount + next)) tangled++;
      successors.set(vertex * vertexCount + next, last);
      parents[root(vertex)] = root(next);
      degrees[vertex]++;
      starts[vertex] = next;
    }
    const [a, b, c] = [0, 1, 2].map((turn) =>
      positions.subarray(3 * triangles[at + turn], 3 * triangles[at + turn] + 3),
    );
    const normal = [1, 2, 0].map(
      (i) => (b[i] - a[i]) * (c[(i + 1) % 3] - a[(i + 1) % 3]) - (c[i] - a[i]) * (b[(i + 1) % 3] - a[(i + 1) % 3]),
    );
    area += Math.hypot(...normal) / 2;
    volume += (normal[0] * a[0] + normal[1] * a[1] + normal[2] * a[2]) / 6;
  }
  let rim = 0;
  for (const key of successors.keys()) {
    const [vertex, next] = [Math.floor(key / vertexCount), key % vertexCount];
    if (successors.has(next * vertexCount + vertex)) continue;
    rim++;
    starts[vertex] = next;
  }
  // The triangles round a vertex must form one fan.
  let pinched = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    let seen = 0;
    for (let next = starts[vertex]; seen < degrees[vertex] && successors.has(vertex * vertexCount + next); ) {
      next = successors.get(vertex * vertexCount + next);
      seen++;
      if (next === starts[vertex]) break;
    }
    if (seen !== degrees[vertex]) pinched++;
  }
  return {
    tangled,
    pinched,
    rim,
    unused: degrees.filter((degree) => degree === 0).length,
    parts: parents.filter((parent, vertex) => parent === vertex).length,
    euler: vertexCount - (successors.size + rim) / 2 + triangles.length / 3,
    area,
    volume,
  };
}

/** Every mesh in the tests goes through this. A closed one must also be wound outward, unless `inward` is set. */
export function checkMesh(mesh, { closed, parts = undefined, euler = undefined, inward = false }) {
  const { positions, normals, triangles, colors } = mesh;
  expect(triangles.length).toBeGreaterThan(0);
  expect(triangles.length % 3).toBe(0);
  expect(triangles.every((vertex) => vertex < positions.length / 3)).toBe(true);
  expect(positions.every(Number.isFinite)).toBe(true);
  expect([normals.length, (colors ?? positions).length]).toEqual([positions.length, positions.length]);
  const isUnit = (at) => Math.abs(Math.hypot(normals[at], normals[at + 1], normals[at + 2]) - 1) < 1e-3;
  expect(normals.every((_, at) => at % 3 !== 0 || isUnit(at))).toBe(true);

  const found = describeMesh(mesh);
  expect(found).toMatchObject({
    tangled: 0,
    pinched: 0,
    unused: 0,
    parts: parts ?? found.parts,
    euler: euler ?? found.euler,
  });
  expect(found.rim === 0).toBe(closed);
  if (closed) expect(found.volume > 0).toBe(!inward);
  return found;
}
