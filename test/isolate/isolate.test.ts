import { describe, expect, test } from "vitest";
import { turnAbout } from "../../src/align/motion.ts";
import { composePoses, invertPose, movedCloud, movedPoint, shiftPose, turnOf } from "../../src/cloud/pose.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { isolateObject, standsOnTable } from "../../src/isolate/isolate.ts";
import { resolveOptions } from "../../src/options.ts";
import { dot, plus, scaled } from "../../src/vector.ts";
import { meshSurface, restoreSurface } from "../../workers/pipeline.ts";
import { ball, bare, box, draw, ring, sheet } from "../support/clouds.ts";
import { pool, reconstruct, verticesOf } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const run = (step, cloud) => withWorkspace(pool, {}, (work) => step(work, cloud));
const noise = 0.002;
const above = (shape, count, level = 0) => draw(shape, count, { noise, keep: (point) => point[2] > level });
const table = (reach, count, isHidden, height = 0) =>
  draw((random) => ({ point: plus([0, 0, height], sheet()(random).point, reach) }), count, {
    noise,
    keep: (point) => !isHidden(point),
  });
const dome = () => above(ball(), 6000);
const underDome = ([x, y]) => Math.hypot(x, y) < 1;
const pose = composePoses(shiftPose([400, -70, 9]), turnAbout([2, -1, 0.5]));
const up = movedPoint(turnOf(pose), [0, 0, 1]);
const posed = (samples) => movedCloud(bare(samples), pose);
const levelled = (mesh) => verticesOf(mesh).map((vertex) => movedPoint(invertPose(pose), vertex));

describe("a dome before a wall, beside a crumb", () => {
  const wall = table(2.5, 9000, () => false).map(({ point: [x, y, z] }) => ({ point: [x, 2.5 + z, 1.25 + y / 2] }));
  const object = [...dome(), { point: [0, 0, 1.06] }];
  const cloud = posed([...table(2.5, 12_000, underDome), ...wall, ...above(ball(0.2, [1.8, -1, 0]), 400), ...object]);
  const start = cloud.positions.length / 3 - object.length;
  cloud.colors = new Uint8Array(cloud.positions.length).fill(200, 3 * start);

  test("is closed by a flat base, takes nothing from the rest, and is restored the same", async () => {
    const { mesh, report, surface } = await reconstruct(cloud, { isolate: true });
    const { volume } = checkMesh(mesh, { closed: true, parts: 1, euler: 2 });
    expect(volume / ((2 * Math.PI) / 3)).toBeCloseTo(1, 1.7);
    const vertices = levelled(mesh);
    expect(Math.min(...vertices.map(([, , z]) => z))).toBeCloseTo(0, 3);
    const base = vertices.filter((vertex) => Math.hypot(...vertex) < 0.97);
    expect(base.length).toBeGreaterThan(0);
    expect(base.every(([, , z]) => Math.abs(z) < 5e-4)).toBe(true);
    expect(dot(report.base.normal, up)).toBeCloseTo(1, 6);
    expect(mesh.colors.every((value) => value === 200)).toBe(true);

    const { given, ...shares } = report.points;
    expect(Object.values(shares).reduce((sum, share) => sum + share)).toBe(given);
    expect(given).toBe(cloud.positions.length / 3);
    expect(surface.kept.indexOf(1)).toBeGreaterThanOrEqual(start);
    expect(report.warnings).toEqual([]);
    expect(report.filled).toBeLessThan(0.01);
    const { values } = surface.evaluate(Float64Array.from([0.5, -0.5].flatMap((z) => movedPoint(pose, [0, 0, z]))));
    expect(values[0]).toBeLessThan(0);
    expect(values[1]).toBeCloseTo(0.5, 2);

    const archive = surface.archive();
    const again = await meshSurface(pool, await restoreSurface(pool, archive), cloud, resolveOptions(), {});
    expect(again.mesh.positions).toEqual(mesh.positions);
    const damaged = { ...archive, arrays: { ...archive.arrays, kept: new Uint8Array(3) } };
    await expect(restoreSurface(pool, damaged)).rejects.toThrow(/damaged/);
  });

  test("is seen at a glance to stand on a table", async () => {
    expect(dot((await run(standsOnTable, cloud)).normal, up)).toBeCloseTo(1, 4);
  });
});

test("a ring's base has a hole", async () => {
  const cloud = posed([...above(ring(), 8000), ...table(2, 9000, ([x, y]) => Math.abs(Math.hypot(x, y) - 1) < 0.35)]);
  const { mesh } = await reconstruct(cloud, { isolate: true });
  const { volume } = checkMesh(mesh, { closed: true, parts: 1, euler: 0 });
  expect(volume / (Math.PI * 0.35) ** 2).toBeCloseTo(1, 1.5);
});

test("a box's own faces are not taken for the table, at any scale", async () => {
  const samples = [...above(box([1, 0.8, 0.6]), 12_000), ...table(1.3, 4000, ([x, y]) => x * x < 1 && y * y < 0.64)];
  for (const unit of [1e-6, 1e6]) {
    const { base, kept } = await run(isolateObject, bare(samples.map(({ point }) => ({ point: scaled(point, unit) }))));
    expect(base.normal[2]).toBeCloseTo(1, 4);
    expect(base.point[2] / unit).toBeCloseTo(0, 2);
    expect(samples.filter(({ point }, at) => point[2] > 0.05 && !kept[at]).length).toBeLessThan(10);
  }
});

test("of a desk and the floor under it, the desk is the table", async () => {
  const legs = [-1.8, 1.8].flatMap((x) => draw(box([0.1, 0.1, 1], [x, x, -1]), 700, { noise }));
  const cloud = posed([...dome(), ...table(2, 8000, underDome), ...legs, ...table(4, 25_000, () => false, -2)]);
  expect(movedPoint(invertPose(pose), (await run(isolateObject, cloud)).base.point)[2]).toBeCloseTo(0, 2);
});

test.each([
  ["an empty table", () => table(2, 5000, () => false)],
  ["a box", () => draw(box([1, 0.8, 0.6]), 6000, { noise })],
  [
    "a solid plate with a boss",
    () => [
      ...dome(),
      ...draw(box([2, 2, 0.3], [0, 0, -0.3]), 20_000, { keep: (at) => at[2] < -0.01 || !underDome(at) }),
    ],
  ],
])("%s has nothing to isolate", async (_, samples) => {
  expect(await run(isolateObject, posed(samples()))).toBeNull();
});

test("a hill can be isolated, but that is not suggested", async () => {
  const hill = sheet((x, y) => 0.6 * Math.max(0.4 - x * x - y * y, 0));
  const cloud = bare(draw(hill, 8000));
  expect(await run(isolateObject, cloud)).not.toBeNull();
  expect(await run(standsOnTable, cloud)).toBeNull();
});

test("with no table, the whole cloud is meshed and a warning says so", async () => {
  const { report } = await reconstruct(bare(draw(ball(), 1500)), { isolate: true });
  expect(report).toMatchObject({ watertight: true, warnings: [expect.stringMatching(/^No table or floor/)] });
  expect(report.base).toBeUndefined();
});
