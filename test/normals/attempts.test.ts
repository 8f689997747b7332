import { expect, test } from "vitest";
import { ball, bare, draw, ring, ringDistance, seeded } from "../support/clouds.ts";
import { errorOf, fromUnitSphere, reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";
import { turned } from "../support/scenes.ts";

const SOLID = { closed: true, parts: 1, euler: 2 };
const BALL = (4 / 3) * Math.PI;

test("noise four spacings deep is measured, and leaves no sponge", async () => {
  const { mesh, report } = await reconstruct(bare(draw(ball(), 30_000, { noise: 0.08 })));
  checkMesh(mesh, SOLID);
  expect(report.noise / 0.08).toBeCloseTo(1, 0.5);
  expect(errorOf(mesh, fromUnitSphere).mean).toBeLessThan(0.012);
});

test("two scans that are four spacings out of place give one surface between them", async () => {
  const scans = [0.07, -0.07].flatMap((x, seed) => draw(ball(1, [x, 0, 0]), 10_000, { seed, noise: 0.002 }));
  const { mesh, report } = await reconstruct(bare(scans));
  checkMesh(mesh, SOLID);
  expect(report.volume / BALL).toBeCloseTo(1, 1.3);
});

test("a ring filled with points gives its skin, and keeps its hole", async () => {
  const inBox = (random) => ({ point: [2.8 * random() - 1.4, 2.8 * random() - 1.4, 0.8 * random() - 0.4] });
  const filled = draw(inBox, 120_000, { keep: (point) => ringDistance(point) < 0 });
  const { mesh, report } = await reconstruct(bare(filled.map(({ point }) => ({ point: turned(point) }))));
  checkMesh(mesh, { ...SOLID, euler: 0 });
  expect(report.volume / (2 * Math.PI ** 2 * 0.35 ** 2)).toBeCloseTo(1, 1);
  expect(report.warnings).toEqual([]);
});

test("profiles a hundred times as far apart as their points give one tube, which ends with the last", async () => {
  const random = seeded(4);
  const profiles = Array.from({ length: 12_000 }, (_, index) => {
    const [turn, radius] = [(2 * Math.PI * index) / 1000, 1 + 0.001 * random()];
    return { point: turned([radius * Math.cos(turn), radius * Math.sin(turn), 0.5 * Math.floor(index / 1000)]) };
  });
  const { mesh, report } = await reconstruct(bare(profiles), { surface: "closed" });
  checkMesh(mesh, SOLID);
  expect(report.volume / (5.5 * Math.PI)).toBeCloseTo(1, 1.3);
  expect(report.filled).toBeLessThan(0.2);
});

test("a smoothing that is given is not second-guessed", async () => {
  const { report } = await reconstruct(bare(draw(ring(), 4000, { noise: 0.1 })), { smoothing: 0 });
  expect(report.smoothing).toBe(0);
  expect(report.warnings.join()).toMatch(/form no clear surface/);
});

test("clumps of floaters are dropped as strays", async () => {
  const clumps = draw(ball(1.2), 12, { seed: 3 }).flatMap(({ point }, seed) =>
    draw(ball(0, point), 60, { seed, noise: 0.02 }),
  );
  const { mesh, report } = await reconstruct(bare([...draw(ball(), 15_000, { noise: 0.002 }), ...clumps]));
  checkMesh(mesh, SOLID);
  expect(report.points.strays).toBeGreaterThan(0.9 * clumps.length);
  expect(errorOf(mesh, fromUnitSphere).most).toBeLessThan(0.01);
});

test.each([1, 2, 3])(
  "outlines on pixels, five apart and each a little off, give a solid that ends with them (%i)",
  async (seed) => {
    const random = seeded(seed);
    const heights = [-15, -10, -5, 0, 5, 10, 15];
    const radii = heights.map((z) => 22 * Math.sqrt(1 - (z / 24) ** 2) + random() - 0.5);
    const outlines = heights.flatMap((z, slice) => {
      const shift = 1.5 * (random() - 0.5);
      return Array.from({ length: 300 }, (_, step) => {
        const [x, y] = [Math.cos, Math.sin].map((wave) =>
          Math.round(shift + radii[slice] * wave((step * Math.PI) / 150)),
        );
        return { point: turned([x, y, z]) };
      });
    });
    const { mesh, report } = await reconstruct(bare(outlines), { surface: "closed" });
    checkMesh(mesh, SOLID);
    expect(report.volume / (Math.PI * 22 ** 2 * (30 - (2 * 15 ** 3) / (3 * 24 ** 2)))).toBeCloseTo(1, 1);
  },
);

/** A drum of radius 1 and height 1 with a bore, scanned with noise, and with so many points on the bore's wall. */
function boredDrum(bore, noise, onBore) {
  const wall = (radius) => (random) => {
    const turn = 2 * Math.PI * random();
    return { point: [radius * Math.cos(turn), radius * Math.sin(turn), random() - 0.5] };
  };
  const ends = (random) => ({ point: [2 * random() - 1, 2 * random() - 1, random() < 0.5 ? 0.5 : -0.5] });
  const isOnEnd = ([x, y]) => Math.hypot(x, y) > bore && Math.hypot(x, y) < 1;
  const samples = [
    ...draw(wall(1), 20_000, { noise }),
    ...draw(ends, 24_000, { noise, seed: 2, keep: isOnEnd }),
    ...draw(wall(bore), onBore, { noise: 0.4 * noise, seed: 3 }),
  ];
  return bare(samples.map(({ point }) => ({ point: turned(point) })));
}

test("a bore that few rays reached stays a bore under deep noise", async () => {
  const { mesh, report } = await reconstruct(boredDrum(0.4, 0.05, 290));
  checkMesh(mesh, { ...SOLID, euler: 0 });
  expect(report.volume / (Math.PI * (1 - 0.4 ** 2))).toBeCloseTo(1, 1);
});
