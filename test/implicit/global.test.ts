import { afterAll, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { bytesSource } from "../../src/formats/common/source.ts";
import { resolveOptions } from "../../src/options.ts";
import { encodeProject, noEdits, readProject } from "../../src/project/project.ts";
import { nodePlatform } from "../../workers/node.ts";
import { meshSurface, restoreSurface } from "../../workers/pipeline.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { ball, bare, draw, ring, ringDistance, withNormals } from "../support/clouds.ts";
import { errorOf, fromUnitSphere, pool, reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const two = new ThreadPool(nodePlatform, 2);
afterAll(() => two.dispose());

const method = "global";
const bytesOf = ({ positions, triangles }) =>
  Buffer.concat([Buffer.from(positions.buffer), Buffer.from(triangles.buffer)]);

test("one function passes through every point and its two off-surface points", async () => {
  const cloud = withNormals(draw(ring(), 700));
  const { mesh, report, surface } = await reconstruct(cloud, { method });
  checkMesh(mesh, { closed: true, parts: 1, euler: 0 });
  expect(errorOf(mesh, ringDistance).mean).toBeLessThan(1e-3);
  expect(report).toMatchObject({ method, subdomains: 1, centres: 3 * report.points.used, warnings: [] });
  expect(report.iterations).toBeGreaterThan(0);
  expect(Math.max(...surface.evaluate(cloud.positions).values.map(Math.abs))).toBeLessThan(1e-4);
  const { offSurface, subdomains } = surface.layers(50);
  expect([offSurface.length, subdomains.length]).toEqual([200, 0]);
});

test("a tolerance takes few centres, a hole is spanned, and a project meshes to the same bytes on other threads", async () => {
  const cloud = bare(draw(ball(), 3000, { keep: ([, , z]) => z < 0.8 }));
  const options = resolveOptions({ method, tolerance: 0.002, surface: "closed" });
  const { mesh, report, surface } = await reconstruct(cloud, options);
  checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
  expect(errorOf(mesh, fromUnitSphere).most).toBeLessThan(0.03);
  expect(report.centres).toBeLessThan(600);
  expect(Math.max(...surface.evaluate(cloud.positions).values.map(Math.abs))).toBeLessThan(0.002);

  const file = encodeProject({ name: "ball", cloud, edits: noEdits(cloud), options, surface: surface.archive() });
  const { surface: archive } = await readProject(bytesSource("ball.zeroset", Buffer.concat([...file])));
  const restored = await meshSurface(two, await restoreSurface(two, archive), cloud, options, {});
  expect(bytesOf(restored.mesh).equals(bytesOf(mesh))).toBe(true);
  archive.arrays.centres[4] = 7;
  await expect(restoreSurface(pool, archive)).rejects.toThrow(InputError);
});

test("an open scan ends where it does by default", async () => {
  const cloud = withNormals(draw(ball(), 400, { keep: ([, , z]) => z > 0.3 }));
  const { mesh, report } = await reconstruct(cloud, { method, kernel: "linear", surface: "open" });
  checkMesh(mesh, { closed: false, parts: 1, euler: 1 });
  expect(report.area / (await reconstruct(cloud, { surface: "open" })).report.area).toBeCloseTo(1, 1);
});

test.each(["closed", "terrain"])("a narrow kernel is refused for a %s surface", async (surface) => {
  const fitting = reconstruct(withNormals(draw(ball(), 200)), { method, surface, kernel: "wendland-c2" });
  await expect(fitting).rejects.toThrow("global needs a wide kernel");
});
