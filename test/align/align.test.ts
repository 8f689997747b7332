import { describe, expect, test } from "vitest";
import { align } from "../../library/align.ts";
import { readCloud } from "../../library/files.ts";
import { alignClouds } from "../../src/align/align.ts";
import { stationsOf } from "../../src/align/parts.ts";
import { snapCloud } from "../../src/align/snap.ts";
import { looksUnaligned } from "../../src/align/unaligned.ts";
import { pointCount } from "../../src/cloud/cloud.ts";
import { composePoses, IDENTITY, invertPose, movedCloud, movedPoint, shiftPose } from "../../src/cloud/pose.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { dot, plus } from "../../src/vector.ts";
import { ball, bare, draw, sheet } from "../support/clouds.ts";
import { pool } from "../support/engine.ts";
import { AROUND, loosened, looseViews, misplacement, pebble, viewOf } from "./views.ts";

const run = (step, ...given) => withWorkspace(pool, {}, (work) => step(work, ...given));
const cloudsOf = (views) => views.map(({ cloud }) => cloud);
const views = looseViews(pebble(1));

function expectPlaced(given, placements, within = 0.003) {
  expect(placements.map(({ placed }) => placed)).toEqual(given.map(() => true));
  for (const [at, view] of given.entries())
    expect(misplacement(view, placements[at].pose, given[0])).toBeLessThan(within);
}

test("views in any order and pose are placed in the first one's frame, the same on any number of threads", async () => {
  const given = [3, 0, 2, 4, 1].map((at) => views[at]);
  const { cloud, scans } = await align(cloudsOf(given), { threads: 2 });
  expectPlaced(given, scans);
  expect(scans[0].pose).toEqual(IDENTITY);
  for (const { overlap, residual } of scans) {
    expect(overlap).toBeGreaterThan(0.6);
    expect(residual).toBeGreaterThan(0.001);
    expect(residual).toBeLessThan(0.004);
  }
  expect(pointCount(cloud)).toBe(given.reduce((sum, view) => sum + pointCount(view.cloud), 0));
  expect(await run(alignClouds, cloudsOf(given))).toEqual(scans);
});

test.each([
  [1e-6, 0],
  [1000, 5e6],
])("a unit of %d and an offset of %d change nothing", async (unit, offset) => {
  const given = views.slice(0, 2).map(({ cloud, pose }) => ({
    cloud: { positions: cloud.positions.map((value) => unit * value + offset) },
    pose: composePoses(
      pose.map((value, at) => (at % 4 === 3 && at < 12 ? unit * value : value)),
      shiftPose([-offset, -offset, -offset]),
    ),
  }));
  expectPlaced(given, await run(alignClouds, cloudsOf(given)), 0.005 * unit);
});

test("another object, and a scan of next to nothing, are left out even if they come first", async () => {
  const [stranger] = looseViews(pebble(2), [AROUND[0]]);
  const given = [stranger.cloud, bare(draw(ball(), 5)), views[0].cloud, views[1].cloud];
  const { cloud, scans } = await align(given, { threads: 1 });
  expect(scans.slice(0, 2)).toMatchObject(Array(2).fill({ placed: false, reason: "unmatched", pose: IDENTITY }));
  expectPlaced(views.slice(0, 2), scans.slice(2));
  expect(pointCount(cloud)).toBe(pointCount(given[2]) + pointCount(given[3]));
});

test("views of a ball fit in any way, so they are not forced in, unless they are in place already", async () => {
  const directions = AROUND.slice(0, 2);
  const [, loose] = await run(alignClouds, cloudsOf(looseViews(ball(), directions)));
  expect(loose).toMatchObject({ placed: false, reason: "ambiguous" });
  const near = looseViews(ball(), directions, { turn: 0, shift: 0.02 });
  const placements = await run(alignClouds, cloudsOf(near));
  // Only the centres can be brought together. The view must not wander while they are.
  expectPlaced(near, placements, 2 * misplacement(near[1], IDENTITY, near[0]));
  const centre = movedPoint(composePoses(placements[1].pose, invertPose(near[1].pose)), [0, 0, 0]);
  expect(Math.hypot(...movedPoint(near[0].pose, centre))).toBeLessThan(0.001);
});

test("a wide table does not outvote the object on it", async () => {
  const floor = (random) => {
    const [x, y] = sheet()(random).point;
    return { point: [5 * x, 5 * y, -0.5], normal: [0, 0, 1] };
  };
  const given = AROUND.slice(0, 3).map(([x, y], seed) => {
    const object = viewOf(pebble(3), [x, y, 0.8], { seed }).filter(({ point }) => point[2] > -0.5);
    const table = draw(floor, 30_000, { seed, noise: 0.001, keep: (point) => Math.hypot(...point) > 1.4 });
    return loosened([...object, ...table], seed);
  });
  expectPlaced(given, await run(alignClouds, cloudsOf(given)), 0.01);
});

test("the library refuses what cannot be aligned", async () => {
  await expect(align([views[0].cloud])).rejects.toThrow(/two clouds or more/);
  await expect(align([views[0].cloud, { positions: [1, 2, 3] }])).rejects.toThrow(/Float64Array/);
  await expect(align(Array(2).fill(bare(draw(ball(), 5))), { threads: 1 })).rejects.toThrow(/None of the scans/);
});

test("a lone file's stations are its parts, if they cover it", () => {
  const scans = [6, 0].map((start) => ({ start, count: 6, position: [0, 0, 0] }));
  expect(stationsOf({ scans }, { name: "site", count: 12 })).toEqual([
    { name: "site (station 1)", start: 0, count: 6 },
    { name: "site (station 2)", start: 6, count: 6 },
  ]);
  expect(stationsOf({ scans }, { name: "site", count: 13 })).toBeUndefined();
});

describe("three picked pairs", () => {
  const [fixed, moving] = views;
  const shared = viewOf(pebble(1), AROUND[0]).filter(({ normal }) => dot(normal, AROUND[1]) > 0.3);
  const places = [
    [0, 0, 1],
    [0, 0, -1],
    [1, 1, 0],
  ].map((toward) => shared.reduce((a, b) => (dot(a.point, toward) > dot(b.point, toward) ? a : b)).point);
  const pairs = places.map((place, at) => ({
    from: movedPoint(invertPose(moving.pose), place),
    to: movedPoint(invertPose(fixed.pose), plus(place, IDENTITY.slice(4 * at), 0.08)),
  }));

  test("snap a scan in, though they are rough", async () => {
    const { placed, pose } = await run(snapCloud, moving.cloud, [fixed.cloud], pairs);
    expect(placed).toBe(true);
    expect(misplacement(moving, pose, fixed)).toBeLessThan(0.005);
  });

  test("place nothing if they are wrong, and are refused on a line", async () => {
    const wrong = pairs.map(({ from, to }) => ({ from, to: plus(to, [5, 0, 0]) }));
    expect((await run(snapCloud, moving.cloud, [fixed.cloud], wrong)).placed).toBe(false);
    await expect(run(snapCloud, moving.cloud, [fixed.cloud], Array(3).fill(pairs[0]))).rejects.toThrow(/on a line/);
  });
});

describe("scans look unaligned", () => {
  test("if they lie scattered, or each in its camera's frame", async () => {
    expect(await run(looksUnaligned, cloudsOf(views))).toBe(true);
    const ducks = await Promise.all([1, 2, 3].map((view) => readCloud(`samples/duck/view-${view}.ply`)));
    expect(await run(looksUnaligned, cloudsOf(ducks))).toBe(true);
  });

  test("but not if they are in place, as overlapping views, as two halves or as tiles", async () => {
    const placed = views.map(({ cloud, pose }) => movedCloud(cloud, pose));
    expect(await run(looksUnaligned, placed)).toBe(false);
    const halves = [1, -1].map((side) => bare(draw(pebble(1), 5000, { keep: ([x]) => side * x > 0 })));
    expect(await run(looksUnaligned, halves)).toBe(false);
    const tiles = [0, 2, 4].map((x) => movedCloud(bare(draw(sheet(), 2000, { noise: 0.002 })), shiftPose([x, 0, 0])));
    expect(await run(looksUnaligned, tiles)).toBe(false);
  });
});
