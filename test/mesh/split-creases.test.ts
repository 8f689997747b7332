import { expect, test } from "vitest";
import { splitCreases } from "../../src/mesh/split-creases.ts";
import { torus } from "../formats/support/meshes.ts";

test("each corner of a cube gets the normals of its three faces, and keeps its colour", () => {
  const corners = Array.from({ length: 24 }, (_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? 1 : -1));
  const quads = ["0231", "4576", "0154", "2673", "0462", "1375"].map((quad) => [...quad].map(Number));
  const { mesh, sources } = splitCreases({
    origin: [0, 0, 0],
    positions: Float32Array.from(corners),
    normals: Float32Array.from(corners, (value) => value / Math.sqrt(3)),
    triangles: Uint32Array.from(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
    colors: Uint8Array.from(corners, (value) => 100 + value),
  });
  expect(sources.length).toBe(24);
  expect([...mesh.positions]).toEqual([...sources].flatMap((source) => corners.slice(3 * source, 3 * source + 3)));
  expect([...mesh.colors]).toEqual([...mesh.positions].map((value) => 100 + value));
  for (const [corner, vertex] of mesh.triangles.entries()) {
    const face = Math.floor(corner / 6);
    expect(mesh.normals[3 * vertex + [2, 1, 0][face >> 1]]).toBe(face % 2 ? 1 : -1);
  }
});

test("a smooth mesh is left as it is", () => {
  const mesh = torus(40, 20);
  expect(splitCreases(mesh).mesh).toBe(mesh);
});
