import { expect, test } from "vitest";
import { boundsOf } from "../../src/cloud/bounds.ts";
import { mergeClouds } from "../../src/cloud/merge.ts";
import { selectPoints } from "../../src/cloud/select.ts";

const scan = (start, count, x) => ({ start, count, position: [x, 0, 0] });
const bare = { positions: Float64Array.of(1, -1, 1), scans: [scan(0, 1, 7)] };
const full = {
  positions: Float64Array.of(2, 2, 2, 3, 3, 3, 4, 4, -4),
  normals: Float32Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1),
  colors: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9),
  classes: Uint8Array.of(2, 3, 4),
  scans: [scan(0, 1, 8), scan(1, 2, 9)],
};

test("merging fills in what a cloud lacks, and selecting keeps attributes and scans with their points", () => {
  expect(selectPoints(mergeClouds([bare, full]), Uint8Array.of(1, 0, 0, 1))).toEqual({
    positions: Float64Array.of(1, -1, 1, 4, 4, -4),
    normals: Float32Array.of(0, 0, 0, 0, 0, 1),
    colors: Uint8Array.of(180, 180, 180, 7, 8, 9),
    classes: Uint8Array.of(0, 4),
    scans: [scan(0, 1, 7), scan(1, 1, 9)],
  });
});

test("bounds hold every point", () => {
  expect(boundsOf(mergeClouds([bare, full]).positions)).toEqual({ min: [1, -1, -4], max: [4, 4, 3] });
});
