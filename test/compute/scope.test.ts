import { expect, test } from "vitest";
import { Floats, Integers } from "../../src/compute/span.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { allocatePoints, describeTree } from "../../src/spatial/tree.ts";
import { pool } from "../support/engine.ts";

test("only what a result leads to outlives its scope, and nothing outlives the workspace", async () => {
  const before = pool.heap.bytesInUse;
  await withWorkspace(pool, {}, async (work) => {
    const scratch = [];
    const { trees } = await work.scoped(async (inner) => {
      scratch.push(inner.allocate(Floats, 100));
      return { trees: [describeTree(inner, allocatePoints(inner, 5))] };
    });
    expect(trees[0].points.view.length).toBe(20);
    expect(() => scratch[0].view).toThrow(/after its scope has ended/);
  });
  expect(pool.heap.bytesInUse).toBe(before);
});

test("a stage frees its input unless it hands it on, also when it fails", () =>
  withWorkspace(pool, {}, async (work) => {
    const [kept, dropped] = [work.allocate(Integers, 1), work.allocate(Integers, 1)];
    await work.stage("fit", async (_work, input) => input.kept, { kept, dropped });
    expect([kept.isFreed, dropped.isFreed]).toEqual([false, true]);
    await expect(work.stage("fit", () => Promise.reject(new Error("no")), kept)).rejects.toThrow("no");
    expect(kept.isFreed).toBe(true);
  }));

test("a kernel is not run on a record that points at freed memory", () =>
  withWorkspace(pool, {}, async (work) => {
    const tree = describeTree(work, allocatePoints(work, 5));
    work.briefly((inner) => inner.consume(tree.points).length);
    expect(() => work.each("numberPoints", 5, 5, tree)).toThrow(/Vectors used after/);
  }));

test("TypeScript and the kernels see the same fields of a record", () =>
  withWorkspace(pool, {}, async (work) => {
    const pieces = work.zeroed(Integers, 64);
    // The third of each piece's 32 words counts its triangles.
    pieces.view[2] = 7;
    pieces.view[34] = 4;
    const welding = work.record("Welding", { triangleCount: 100, vertexCount: 3, bits: 0, slots: pieces, pieces });
    work.kernels.numberPieces(welding, 2);
    expect([welding.vertexCount, welding.triangleCount]).toEqual([3, 111]);
  }));
