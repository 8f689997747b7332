import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { nodePlatform } from "../../workers/node.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { ball, bare, draw, ring, seeded, sheet } from "../support/clouds.ts";
import { pool, reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const random = seeded(3);
const strays = Array.from({ length: 300 }, () => ({ point: [0, 1, 2].map(() => 3 * random() - 1.5) }));
const holed = bare([...draw(ring(), 50_000, { noise: 0.003, keep: ([x]) => x < 1.2 }), ...strays]);
const wavy = bare(
  draw(
    sheet((x, y) => 0.2 * Math.sin(3 * x * y)),
    40_000,
  ),
);
const clouds = {
  "noisy, holed and strayed": holed,
  "open and coloured": { ...wavy, colors: Uint8Array.from(wavy.positions, (value) => 128 + 100 * value) },
};

function digest({ mesh, report, surface }) {
  const hash = createHash("sha256").update(JSON.stringify({ ...report, seconds: null }));
  for (const array of [
    mesh.positions,
    mesh.normals,
    mesh.triangles,
    mesh.colors ?? new Uint8Array(),
    ...Object.values(surface.archive().arrays),
  ])
    hash.update(array);
  return hash.digest("hex");
}

async function withPool(threads, body, platform = nodePlatform) {
  const lent = new ThreadPool(platform, threads);
  try {
    return await body(lent);
  } finally {
    lent.dispose();
  }
}

test.each(Object.keys(clouds))("every run and thread count gives the same bytes: %s", async (name) => {
  const expected = digest(await reconstruct(clouds[name]));
  for (const threads of [2, 5]) {
    await withPool(threads, async (lent) => {
      // The second run finds the first one's leavings in memory.
      for (let run = 0; run < 2; run++) expect(digest(await reconstruct(clouds[name], {}, {}, lent))).toBe(expected);
    });
  }
});

test("progress runs through the stages in order, and never backward", async () => {
  const seen = [];
  await reconstruct(holed, {}, { onProgress: (progress) => seen.push(progress) });
  const stages = seen.map(({ stage }) => stage).filter((stage, at, all) => stage !== all[at - 1]);
  expect(stages).toEqual(["index", "prepare", "normals", "fit", "extract", "measure"]);
  for (const stage of stages) {
    const fractions = seen.filter((progress) => progress.stage === stage).map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    expect(new Set(fractions).size).toBeGreaterThan(2);
  }
});

test.each(["index", "prepare", "normals", "fit", "extract", "measure"])(
  "an abort during %s ends the run there, and the pool goes on",
  (stage) =>
    withPool(2, async (lent) => {
      const controller = new AbortController();
      const seen = [];
      const onProgress = (progress) => {
        seen.push(progress.stage);
        if (progress.stage === stage) controller.abort(new Error("enough"));
      };
      await expect(reconstruct(holed, {}, { signal: controller.signal, onProgress }, lent)).rejects.toThrow("enough");
      expect(seen.at(-1)).toBe(stage);
      checkMesh((await reconstruct(bare(draw(ball(), 2000)), {}, {}, lent)).mesh, { closed: true, parts: 1, euler: 2 });
    }),
);

test("a dead worker fails the run, and is replaced for the next", () => {
  const spawned = [];
  const spawn = (...handlers) => spawned[spawned.push(nodePlatform.spawn(...handlers)) - 1];
  return withPool(
    2,
    async (lent) => {
      const onProgress = ({ stage }) => stage === "prepare" && spawned[0].terminate();
      await expect(reconstruct(holed, {}, { onProgress }, lent)).rejects.toThrow(/A worker failed/);
      expect((await reconstruct(holed, {}, {}, lent)).report.watertight).toBe(true);
      expect(spawned.length).toBe(2);
    },
    { ...nodePlatform, spawn },
  );
});

test("a pool's memory does not grow from run to run, and a replaced surface says so", async () => {
  const { surface } = await reconstruct(holed);
  const [used, size] = [pool.heap.bytesInUse, pool.heap.memory.buffer.byteLength];
  await reconstruct(holed);
  expect([pool.heap.bytesInUse, pool.heap.memory.buffer.byteLength]).toEqual([used, size]);
  expect(() => surface.evaluate(new Float64Array(3))).toThrow(/replaced/);
});
