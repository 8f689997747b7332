import { expect, test } from "vitest";
import { terrainPower } from "../../renderer/engine/power.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { resolveOptions } from "../../src/options.ts";
import { fitScattered } from "../../src/scattered/fit.ts";
import { fitSurface } from "../../workers/pipeline.ts";
import { pool } from "../support/engine.ts";

test("a terrain's power function is that of a fit to its points, far from the origin too", async () => {
  const lines = Array.from({ length: 200 }, (_, at) => [at % 40, 10 * Math.floor(at / 40)]);
  const positions = Float64Array.from(
    lines.flatMap(([x, y]) => [500_000 + x, 4_000_000 + y, Math.sin(x / 9) + y / 20]),
  );
  const surface = await fitSurface(pool, { positions }, resolveOptions({ surface: "terrain" }), {});
  const mesh = { origin: [500_020, 4_000_000, 0], positions: Float32Array.of(0, 10, 0, 0, 12, 0, 0, 15, 0) };
  const powers = await withWorkspace(pool, {}, (work) => terrainPower(work, surface, mesh));
  const expected = fitScattered({ points: lines.flat(), values: lines.map(() => 1) }).power([20, 10, 20, 12, 20, 15]);
  expect(powers[2]).toBeGreaterThan(1);
  for (const at of [0, 1, 2]) expect(powers[at]).toBeCloseTo(expected[at], 2);
});
