import { expect, test } from "vitest";
import { Ladder } from "../../renderer/engine/ladder.ts";
import { withShortEdges } from "../../renderer/engine/meshes.ts";
import { describeMesh } from "../support/mesh-invariants.ts";

test("long edges are halved without opening the mesh or moving it", () => {
  const positions = Float32Array.of(0, 0, 0, 9, 0, 0, 0, 2, 0, 0, 0, 1);
  const mesh = {
    origin: [0, 0, 0],
    positions,
    normals: positions,
    triangles: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
  };
  const dense = withShortEdges(mesh, 0.7);
  expect(describeMesh(dense)).toMatchObject({ rim: 0, tangled: 0, euler: 2, volume: expect.closeTo(3) });
  const place = (corner) => dense.positions.subarray(3 * dense.triangles[corner], 3 * dense.triangles[corner] + 3);
  const lengths = Array.from(dense.triangles, (_, corner) =>
    Math.hypot(...place(corner).map((value, axis) => value - place(corner % 3 === 2 ? corner - 2 : corner + 1)[axis])),
  );
  expect(Math.max(...lengths)).toBeLessThanOrEqual(0.7);
  expect(withShortEdges(mesh, 10)).toBe(mesh);
});

test("a budget is met from a mesh of at most three times its size, and no rung is made twice", async () => {
  const meshOf = (count) => ({ triangles: { length: 3 * count } });
  const calls = [];
  const simplify = async (from, budget) => {
    calls.push([from.triangles.length / 3, budget]);
    return meshOf(budget);
  };
  const ladder = new Ladder("", meshOf(27_000));
  for (const budget of [2000, 1500, 20_000, 30_000]) await ladder.within(budget, simplify);
  expect(calls).toEqual([
    [27_000, 9000],
    [9000, 3000],
    [3000, 2000],
    [3000, 1500],
    [27_000, 20_000],
  ]);
});
