import { expect, test } from "vitest";
import { thickenMesh } from "../../src/finish/thicken/thicken.ts";
import { printFaults } from "../../src/mesh/printable.ts";
import { nodePlatform } from "../../workers/node.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { joined, sheet, torus } from "../formats/support/meshes.ts";
import { crossingPairs, onHeap } from "../mesh/support.ts";
import { ringDistance } from "../support/clouds.ts";
import { pool, verticesOf } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

async function thicken(given, thickness, on = pool) {
  const found = {};
  const mesh = await onHeap(on, given, async (work, full) => {
    const thickened = await thickenMesh(work, thickness, full, 1);
    Object.assign(found, { warnings: thickened.warnings, parts: thickened.mesh.parts });
    return thickened.mesh;
  });
  return { mesh, ...found };
}

const lifted = (mesh, height) => ({
  ...mesh,
  positions: mesh.positions.map((value, at, all) => (at % 3 === 2 ? height(all[at - 2], all[at - 1]) : value)),
});

test("a sheet becomes a slab behind it, with square edges", async () => {
  const { mesh, warnings } = await thicken(sheet(2), 0.1);
  expect(checkMesh(mesh, { closed: true, parts: 1, euler: 2 }).volume).toBeCloseTo(0.1, 3);
  const heights = verticesOf(mesh).map((vertex) => vertex[2]);
  expect([Math.min(...heights), Math.max(...heights)]).toEqual([expect.closeTo(-0.1, 3), expect.closeTo(0, 3)]);
  expect([warnings, printFaults(mesh)]).toEqual([[], []]);
});

test("a ridge thinner than two walls is filled, and nothing crosses", async () => {
  const ridge = lifted(sheet(40), (x) => 0.3 * Math.exp(-(((x - 0.5) / 0.05) ** 2)));
  const { mesh } = await thicken(ridge, 0.12);
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(crossingPairs(mesh)).toBe(0);
  const underRidge = verticesOf(mesh).filter(([x, y]) => Math.abs(x - 0.5) < 0.02 && Math.abs(y - 0.5) < 0.3);
  expect(underRidge.some(([, , z]) => z < 0)).toBe(true);
  expect(underRidge.filter(([, , z]) => z > 0 && z < 0.2)).toEqual([]);
});

test("a solid keeps its outside and is hollow only where there is room, on any number of threads", async () => {
  const [stout, thin] = [torus(60, 30, 0.3), torus(40, 8, 0.08)];
  const rings = joined([stout, thin]);
  const { mesh, parts } = await thicken(rings, 0.1);
  checkMesh(mesh, { closed: true, parts: 3, euler: 0 });
  expect(parts).toBe(2);
  expect(mesh.positions.subarray(0, rings.positions.length)).toEqual(rings.positions);
  const cavity = verticesOf(mesh).slice(rings.positions.length / 3);
  expect(Math.max(...cavity.map((vertex) => Math.abs(ringDistance(vertex, 0.2))))).toBeLessThan(0.006);
  expect(printFaults(mesh)).toEqual([]);

  const threads = new ThreadPool(nodePlatform, 2);
  const again = await thicken(rings, 0.1, threads).finally(() => threads.dispose());
  expect(again.mesh.positions).toEqual(mesh.positions);
});

test("a room gets its wall outside", async () => {
  const ring = torus(60, 30, 0.3, 1e-6);
  const room = { ...ring, triangles: ring.triangles.toReversed() };
  const { mesh } = await thicken(room, 1e-7);
  const { volume } = checkMesh(mesh, { closed: true, parts: 2 });
  expect(volume / (2e-18 * Math.PI ** 2 * (0.4 ** 2 - 0.3 ** 2))).toBeCloseTo(1, 1);
  expect(printFaults(mesh)).toEqual([]);
});

test("a wall that cannot be made is refused, or left out with a warning", async () => {
  await expect(thicken(sheet(2), 2)).rejects.toThrow("thicker than the scan, which is 1.41 across");
  await expect(thicken(sheet(2), 1e-5)).rejects.toThrow("Ask for 0.0017 or more");
  const ring = torus(30, 12);
  const { mesh, warnings } = await thicken(ring, 0.4);
  expect([mesh.triangles, warnings]).toEqual([ring.triangles, [expect.stringContaining("not hollowed")]]);
});
