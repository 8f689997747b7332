import { expect, test } from "vitest";
import { bare, box, draw, sheet } from "../support/clouds.ts";
import { errorOf, reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";
import { fromScene, scanRoom, shareFacing, turned } from "../support/scenes.ts";

const EYE = [-0.8, -0.3, 1.5];
const placed = (point) => turned(point).map((value) => value + 900);
const moved = (samples) => bare(samples.map(({ point }) => ({ point: placed(point) })));

test("a furnished room stays open and faces its air, wherever the origin lies", async () => {
  const { mesh, report } = await reconstruct(moved(scanRoom(EYE, 40_000)));
  expect(report.surface).toBe("open");
  expect(shareFacing(mesh, placed(EYE))).toBeGreaterThan(0.97);
});

test("one view of a room faces the place that it was taken from, though that is its concave side", async () => {
  const { mesh } = await reconstruct(moved(scanRoom(EYE, 120_000, { keep: ([x]) => x > 0.75 })));
  expect(shareFacing(mesh, placed(EYE))).toBeGreaterThan(0.95);
});

test("a room from two stations, with a gap in its walls, faces its air", async () => {
  const keep = ([x]) => x < 0.6;
  const samples = [...scanRoom(EYE, 25_000, { keep }), ...scanRoom([-0.5, 0.6, 1.2], 20_000, { keep })];
  expect(shareFacing((await reconstruct(bare(samples))).mesh, EYE)).toBeGreaterThan(0.97);
});

test("one view faces its station, though mixed pixels tie the furniture to the walls", async () => {
  const { mesh } = await reconstruct(moved(scanRoom(EYE, 200_000, { footprint: 0.01, keep: ([x]) => x > 0.75 })));
  expect(shareFacing(mesh, placed(EYE))).toBeGreaterThan(0.95);
});

test("mixed pixels that hang before a wall are dropped", async () => {
  const veil = draw((random) => ({ point: [-1.5 - random(), -1.5 + 0.8 * random(), 0.4] }), 40);
  const { mesh } = await reconstruct(bare([...scanRoom(EYE, 40_000), ...veil]));
  expect(errorOf(mesh, (point) => (point[0] < -1 && point[1] < 0 ? fromScene(point) : 0)).most).toBeLessThan(0.05);
});

test("a pole two spacings in radius stands on its ground, which faces it", async () => {
  const pole = (random) => {
    const turn = 2 * Math.PI * random();
    return { point: [0.04 * Math.cos(turn), 0.04 * Math.sin(turn), 1.2 * random()] };
  };
  const ground = draw(sheet(), 10_000, { keep: ([x, y]) => Math.hypot(x, y) > 0.04 });
  const { mesh, report } = await reconstruct(moved([...ground, ...draw(pole, 800)]));
  checkMesh(mesh, { closed: false, parts: 1 });
  expect(report.area / (4 + 0.096 * Math.PI)).toBeCloseTo(1, 1.2);
  expect(shareFacing(mesh, placed([0, 0, 1000]))).toBeGreaterThan(0.93);
});

test("a block with deep bores and an unseen underside is no room", async () => {
  const centres = [-0.5, 0, 0.5];
  const bore = (random) => {
    const [turn, x] = [2 * Math.PI * random(), centres[Math.floor(3 * random())]];
    return { point: [x + 0.12 * Math.cos(turn), 0.12 * Math.sin(turn), 2 * random() - 1] };
  };
  const keep = ([x, y, z]) => z > -1 && centres.every((centre) => Math.hypot(x - centre, y) > 0.12);
  const { report } = await reconstruct(bare([...draw(box([1, 1, 1]), 20_000, { keep }), ...draw(bore, 4000)]));
  expect(report.surface).toBe("closed");
  expect(report.volume / (8 - 6 * Math.PI * 0.12 ** 2)).toBeCloseTo(1, 1.5);
});

test("a small lattice ends at its outermost points", async () => {
  const lattice = Array.from({ length: 144 }, (_, index) => ({ point: [index % 12, Math.floor(index / 12), 0] }));
  expect((await reconstruct(moved(lattice))).report.area / 121).toBeCloseTo(1, 1);
});
