import { expect, test } from "vitest";
import { ScreenIndex } from "../../renderer/picking/screen-index.ts";

/** A camera at the origin that looks along +z, on a screen of 200 by 200. */
function indexOf(points, { removed = [], cut = [0, 0, 0, -1] } = {}) {
  const projection = {
    positions: Float32Array.from(
      points.flatMap(([column, row, depth]) => [(column / 100 - 1) * depth, (1 - row / 100) * depth, depth]),
    ),
    removed: Uint8Array.from(points, (_, at) => Number(removed.includes(at))),
    toClip: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0],
    cut,
    width: 200,
    height: 200,
  };
  return new ScreenIndex(projection, [0, 0, 200, 200]);
}

test("a concave lasso takes exactly the points inside it, at every depth", () => {
  const points = Array.from({ length: 40_000 }, (_, at) => [
    (at % 200) + 0.5,
    Math.floor(at / 200) + 0.5,
    1 + (at % 7),
  ]);
  const letterL = [
    [20, 20],
    [60, 20],
    [60, 120],
    [150, 120],
    [150, 160],
    [20, 160],
  ];
  const isInside = ([x, y]) => x > 20 && y < 160 && ((x < 60 && y > 20) || (x < 150 && y > 120));
  expect([...indexOf(points).inside(letterL).sort()]).toEqual(
    points.flatMap((point, at) => (isInside(point) ? [at] : [])),
  );
});

test("points that are deleted, cut away or behind the camera are never taken", () => {
  const index = indexOf(
    [
      [50, 50, 1],
      [50, 50, 2],
      [50, 50, 9],
      [50, 50, -1],
    ],
    { removed: [0], cut: [0, 0, 1, -5] },
  );
  expect([
    ...index.inside([
      [0, 0],
      [200, 0],
      [0, 200],
    ]),
  ]).toEqual([1]);
});

test("a pick takes the nearest point of the frontmost surface", () => {
  const index = indexOf([
    [100, 100, 5],
    [106, 100, 2],
    [103, 100, 2.001],
  ]);
  expect(index.pick([100, 100], 10)).toBe(2);
  expect(index.pick([10, 10], 10)).toBeNull();
});
