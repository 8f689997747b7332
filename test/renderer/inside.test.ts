import { Vector3 } from "three";
import { expect, test } from "vitest";
import { firstHit } from "../../renderer/picking/ray.ts";
import { clippedPoints } from "../../renderer/picking/visibility.ts";
import { boxAround, cubeToShares, sharesToWorld, withSide } from "../../renderer/view/clip-box.ts";
import { outwardness } from "../../renderer/view/room.ts";

const solid = {
  positions: Float32Array.of(1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1),
  triangles: Uint32Array.of(0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5),
};
const room = { ...solid, triangles: solid.triangles.toReversed() };
const NO_CUT = [0, 0, 0, -1];

test("a room faces its middle, a solid faces away, and a sheet does neither", () => {
  const sheet = { ...solid, triangles: Uint32Array.of(0, 2, 1, 0, 1, 3) };
  expect([room, solid, sheet].map(outwardness)).toEqual([-1, 1, 0].map((cosine) => expect.closeTo(cosine)));
});

test("a pick lands on what is seen, not on a wall that is hidden or cut away", () => {
  const aim = { eye: [0.25, 0.25, 9], direction: [0, 0, -2], offset: [0, 0, 1], cut: NO_CUT, toBox: null };
  expect(firstHit(room, { ...aim, hiddenSide: null })[2]).toBeCloseTo(1.5);
  expect(firstHit(room, { ...aim, hiddenSide: "back" })[2]).toBeCloseTo(0.5);
  expect(firstHit(solid, { ...aim, hiddenSide: "front" })[2]).toBeCloseTo(0.5);
  expect(firstHit(room, { ...aim, hiddenSide: null, cut: [0, 0, 1, -1] })[2]).toBeCloseTo(0.5);
  expect(firstHit(room, { ...aim, hiddenSide: null, eye: [2, 0, 9] })).toBeNull();
});

test("the clip box follows a turned room's walls, and crops along them", () => {
  const grid = Array.from({ length: 800 }, (_, at) => [at % 20, Math.floor(at / 200), Math.floor(at / 20) % 10]);
  const world = grid.map((point) => new Vector3(...point).applyAxisAngle(new Vector3(0, 1, 0), Math.PI / 6).toArray());
  const whole = boxAround(world);
  expect(whole.turn).toBeCloseTo(Math.PI / 6);
  const outside = (box) => {
    const toBox = sharesToWorld(world, box.turn).multiply(cubeToShares(box)).invert().toArray();
    return [...clippedPoints({ cut: NO_CUT, toBox }, Float32Array.from(world.flat()), new Uint8Array(800))];
  };
  expect(outside(whole)).toEqual([]);
  expect(outside(withSide(whole, "high", 0, 0.5))).toEqual([...grid.keys()].filter((at) => grid[at][0] >= 10));
  expect(withSide(whole, "high", 1, -3).high[1]).toBeGreaterThan(0);
});
