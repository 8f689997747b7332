import { describe, expect, test } from "vitest";
import { ball, bare, draw, gaussian, ring, ringDistance, seeded, sheet, withNormals } from "../support/clouds.ts";
import { errorOf, fromUnitSphere, reconstruct, verticesOf } from "../support/engine.ts";
import { checkMesh, describeMesh } from "../support/mesh-invariants.ts";

const SOLID = { closed: true, parts: 1, euler: 2 };
const DISC = { closed: false, parts: 1, euler: 1 };
const wave = (x, y) => 0.15 * Math.sin(3 * x) * Math.cos(2 * y);
const fromWave = ([x, y, z]) => z - wave(x, y);

describe("noise", () => {
  test.each([0.001, 0.006, 0.02])("of %f is measured and averaged away", async (noise) => {
    const { mesh, report } = await reconstruct(bare(draw(ring(), 40_000, { noise })));
    checkMesh(mesh, { closed: true, parts: 1, euler: 0 });
    expect(report.noise / noise).toBeCloseTo(1, 0.4);
    expect(errorOf(mesh, ringDistance).mean).toBeLessThan(0.25 * noise);
  });

  test("that varies is smoothed where it is, and the clean side is left alone", async () => {
    const samples = [
      ...draw(ball(), 30_000, { keep: ([x]) => x < 0 }),
      ...draw(ball(), 30_000, { seed: 2, noise: 0.01, keep: ([x]) => x >= 0 }),
    ];
    const { mesh } = await reconstruct(bare(samples));
    checkMesh(mesh, SOLID);
    expect(errorOf(mesh, (point) => (point[0] < -0.4 ? fromUnitSphere(point) : 0)).most).toBeLessThan(5e-4);
    expect(errorOf(mesh, (point) => (point[0] > 0.2 ? fromUnitSphere(point) : 0)).most).toBeLessThan(0.012);
  });

  test("smoothing overrides the estimate either way", async () => {
    const cloud = bare(draw(ball(), 8000, { noise: 0.002 }));
    const [none, much] = [
      await reconstruct(cloud, { smoothing: 0, cell: 0.01 }),
      await reconstruct(cloud, { smoothing: 0.01, cell: 0.01 }),
    ];
    expect([none.report.smoothing, much.report.smoothing]).toEqual([0, 0.01]);
    expect(none.report.distance.mean).toBeLessThan(2e-4);
    expect(much.report.distance.mean).toBeGreaterThan(1.4e-3);
  });
});

describe("strays", () => {
  const random = seeded(4);
  const haze = (count) => Array.from({ length: count }, () => ({ point: [0, 1, 2].map(() => 3 * random() - 1.5) }));

  test.each([
    [300, 0],
    [4000, 0],
    [1000, 0.003],
  ])("%i are dropped and named, with noise %f", async (count, noise) => {
    const { mesh, report, surface } = await reconstruct(bare([...draw(ball(), 20_000, { noise }), ...haze(count)]));
    checkMesh(mesh, SOLID);
    expect(errorOf(mesh, fromUnitSphere).most).toBeLessThan(0.015);
    const { strays } = surface.layers(0);
    expect(strays.length).toBe(report.points.strays);
    expect(strays.filter((point) => point >= 20_000).length).toBeGreaterThan(0.9 * count);
    expect(strays.filter((point) => point < 20_000).length).toBeLessThan(40);
  });

  test("a few wild points and a tight clump change nothing", async () => {
    const wild = [
      [1e7, 0, 0],
      [-3e20, 5, 1e30],
      [40, 40, 40],
    ].map((point) => ({ point }));
    const { mesh } = await reconstruct(
      bare([...draw(ball(), 5000), ...wild, ...draw(ball(0, [0, 0, 1.6]), 20, { noise: 0.02 })]),
    );
    checkMesh(mesh, SOLID);
    expect(errorOf(mesh, fromUnitSphere).most).toBeLessThan(0.005);
  });

  test("a true object a tenth as finely sampled is kept", async () => {
    const { mesh, report } = await reconstruct(bare([...draw(ball(), 30_000), ...draw(ball(1, [3, 0, 0]), 300)]));
    checkMesh(mesh, { closed: true, parts: 2, euler: 4 });
    expect(report.points.strays).toBe(0);
  });
});

describe("holes", () => {
  test.each([0.95, 0.7])("a ball cut off at %f is closed again, near where it was", async (height) => {
    const { mesh, report } = await reconstruct(bare(draw(ball(), 15_000, { keep: ([, , z]) => z < height })));
    checkMesh(mesh, SOLID);
    expect(report.surface).toBe("closed");
    expect(errorOf(mesh, fromUnitSphere).most).toBeLessThan(0.4 * (1 - height));
  });

  test("a flared tube is open, and stays near its lips when it is closed by force", async () => {
    const flared = (random) => {
      const [turn, z] = [2 * Math.PI * random(), 4 * random() - 2];
      return { point: [Math.cos(turn), Math.sin(turn)].map((value) => value * (0.5 + 0.12 * z * z)).concat(z) };
    };
    const cloud = bare(draw(flared, 15_000));
    checkMesh((await reconstruct(cloud)).mesh, { closed: false, parts: 1, euler: 0 });
    const { mesh } = await reconstruct(cloud, { surface: "closed" });
    checkMesh(mesh, SOLID);
    expect(verticesOf(mesh).every(([, , z]) => Math.abs(z) < 3.2)).toBe(true);
  });

  test("even a flat sheet is watertight when asked", async () => {
    checkMesh((await reconstruct(bare(draw(sheet(), 4000)), { surface: "closed" })).mesh, { closed: true, parts: 1 });
  });
});

describe("open surfaces", () => {
  test.each([0, 0.004])("end where the points end, with noise %f", async (noise) => {
    const { mesh, report } = await reconstruct(bare(draw(sheet(wave), 20_000, { noise })));
    checkMesh(mesh, DISC);
    expect(report).toMatchObject({ surface: "open", watertight: false, volume: null });
    expect(errorOf(mesh, ([x, y]) => Math.max(Math.abs(x), Math.abs(y), 1) - 1).most).toBeLessThan(0.04);
    expect(errorOf(mesh, fromWave).mean).toBeLessThan(1e-4 + 0.25 * noise);
  });

  test("a narrow flat strip is not worn away", async () => {
    const { mesh, report } = await reconstruct(
      bare(draw((random) => ({ point: [200 * random(), random(), 0] }), 4000)),
    );
    checkMesh(mesh, DISC);
    expect(report.area / 200).toBeCloseTo(1, 0.5);
  });

  test("half a ball is open", async () => {
    checkMesh((await reconstruct(bare(draw(ball(), 8000, { keep: ([, , z]) => z > 0 })))).mesh, DISC);
  });

  test("gaps are filled up to the width that is asked for", async () => {
    const keep = ([x, y]) =>
      Math.hypot(x - 0.5, y) > 0.2 && Math.hypot(x + 0.5, y) > 0.1 && Math.hypot(x, y - 0.5) > 0.05;
    const cloud = bare(draw(sheet(wave), 20_000, { keep }));
    for (const [gap, holes] of [
      ["auto", 2],
      [0, 3],
      [0.3, 1],
      [0.5, 0],
    ]) {
      const { mesh } = await reconstruct(cloud, { gap });
      checkMesh(mesh, { ...DISC, euler: 1 - holes });
      expect(errorOf(mesh, fromWave).most).toBeLessThan(0.02);
    }
  });
});

describe("density", () => {
  const grid = (columns, rows, height) =>
    Array.from({ length: columns * rows }, (_, at) => {
      const [x, y] = [(2 * (at % columns)) / (columns - 1) - 1, (2 * Math.floor(at / columns)) / (rows - 1) - 1];
      return { point: [x, y, height(x, y)] };
    });

  test("a perfectly flat wall is flat, and takes fewer triangles than points", async () => {
    const { mesh, report } = await reconstruct(bare(grid(150, 150, () => 0)));
    checkMesh(mesh, DISC);
    expect(errorOf(mesh, ([, , z]) => z).most).toBeLessThan(1e-4);
    expect(report.area / 4).toBeCloseTo(1, 1);
    expect(report.triangles).toBeLessThan(150 * 150);
  });

  test.each([
    [600, 60, 0],
    [1500, 30, 0],
    [1000, 40, 0.001],
  ])("scan lines of %i points, %i lines, noise %f", async (columns, rows, noise) => {
    const random = seeded(5);
    const { mesh } = await reconstruct(bare(grid(columns, rows, (x, y) => wave(x, y) + noise * gaussian(random))));
    checkMesh(mesh, DISC);
    expect(errorOf(mesh, fromWave).mean).toBeLessThan(1e-3);
  });

  test("duplicates are merged and counted, and near-duplicates do no harm", async () => {
    const samples = draw(ball(), 3000);
    const exact = await reconstruct(bare([...samples, ...samples, ...Array(20_000).fill(samples[0])]));
    expect(exact.report.points).toMatchObject({ given: 26_000, used: 3000, duplicates: 23_000 });
    const near = await reconstruct(
      bare([1e-6, 2e-6, 1e-5, 1e-4, 2e-4].flatMap((noise) => draw(ball(), 3000, { noise }))),
    );
    for (const { mesh } of [exact, near]) {
      checkMesh(mesh, SOLID);
      expect(errorOf(mesh, fromUnitSphere).mean).toBeLessThan(5e-4);
    }
  });

  test.each([0.01, 0.025, 0.06])("depth rounded to steps of %f gives one surface", async (step) => {
    const slope = (x, y) => 0.25 * x + 0.1 * y + wave(x, y) / 3;
    const { mesh } = await reconstruct(bare(grid(200, 200, (x, y) => step * Math.round(slope(x, y) / step))));
    checkMesh(mesh, DISC);
    expect(errorOf(mesh, ([x, y, z]) => z - slope(x, y)).mean).toBeLessThan(step / 4);
  });

  test("a hundredfold range of spacing keeps the fine detail without flooding the coarse part", async () => {
    const bump = (x, y) => 0.002 * Math.exp(-((Math.hypot(x, y) / 0.004) ** 2));
    const spiral = (random) => {
      const [radius, turn] = [0.01 * Math.sinh(5.3 * random()), 2 * Math.PI * random()];
      return { point: [radius * Math.cos(turn), radius * Math.sin(turn), bump(radius, 0)] };
    };
    const { mesh, report } = await reconstruct(bare(draw(spiral, 30_000)));
    checkMesh(mesh, DISC);
    expect(errorOf(mesh, ([x, y, z]) => (Math.hypot(x, y) < 0.9 ? z - bump(x, y) : 0)).most).toBeLessThan(1e-4);
    expect(errorOf(mesh, ([, , z]) => z).most).toBeGreaterThan(0.0019);
    expect(report.area / Math.PI).toBeGreaterThan(0.9);
    expect(report.triangles).toBeLessThan(3 * 30_000);
  });
});

test.each([1, 2, 3, 4].flatMap((seed) => ["closed", "open"].map((surface) => [seed, surface])))(
  "any field at all gives a manifold mesh: seed %i, %s",
  async (seed, surface) => {
    const tangle = (random) => {
      const size = 2 ** (-4 * random());
      return { point: [0, 1, 2].map(() => size * gaussian(random)), normal: [0, 1, 2].map(() => gaussian(random)) };
    };
    const { mesh, report } = await reconstruct(withNormals(draw(tangle, 1200, { seed })), {
      surface,
      normals: "keep",
      strays: "keep",
      smoothing: 0,
    });
    const found = describeMesh(mesh);
    checkMesh(mesh, { closed: surface === "closed", parts: report.parts, inward: found.volume < 0 });
    expect(report.watertight).toBe(surface === "closed");
  },
);
