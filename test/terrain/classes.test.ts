import { expect, test } from "vitest";
import { mergeFiles, readied } from "../../src/formats/merge-files.ts";
import { findGround } from "../../src/terrain/ground.ts";
import { las, read } from "../formats/support/files.ts";

/** A flat tile of 20 by 20 points, a metre apart. `marks` gives each its class and flags. */
function tile(east, marks, format = 1) {
  const points = Array.from({ length: 400 }, (_, at) => ({
    steps: [1000 * (east + (at % 20)), 1000 * Math.floor(at / 20), 0],
    ...marks(at),
  }));
  return read(`${east}.las`, las(points, format));
}

async function groundOf(...tiles) {
  const steps = findGround(readied(mergeFiles(await Promise.all(tiles))).cloud, { strays: "remove" });
  for (;;) {
    const { done, value } = steps.next();
    if (done) return [value.points.used, value.warnings];
  }
}

test("the ground is classes 2 and 8, without what is withheld", async () => {
  expect(await groundOf(tile(0, (at) => ({ class: [2, 8, 1, 5][at % 4] })))).toEqual([200, []]);
  expect(await groundOf(tile(0, (at) => ({ class: 2, withheld: at % 4 === 0 })))).toEqual([300, []]);
});

test.each([0, 1])("a tile that is all class %i counts as ground beside a classified one", async (raw) => {
  const classified = tile(0, (at) => ({ class: 1 + (at % 2) }));
  const other = tile(20, (at) => ({ class: at < 10 ? 7 : raw }), 6);
  expect(await groundOf(classified, other)).toEqual([200 + 390, []]);
});

test("such a tile within one file is left out, with a warning", async () => {
  const half = tile(0, (at) => ({ class: at < 200 ? 2 : 1 }));
  expect(await groundOf(half)).toEqual([200, [expect.stringContaining("50% of the area has only unclassified")]]);
});
