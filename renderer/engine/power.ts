import { runOnPool } from "../../src/compute/steps.ts";
import type { Workspace } from "../../src/compute/workspace.ts";
import type { FittedSurface } from "../../src/extract/surface.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { fitStepwise } from "../../src/scattered/fit.ts";
import { pause } from "../../src/terrain/pacing.ts";

/** As many as a terrain keeps. */
const MOST_SITES = 500_000;
/** Vertices between two looks at Cancel. */
const BATCH = 16_384;

/** x and y of each point, moved by `shift`. */
function inPlan(points: Float32Array, shift: number[]): Float64Array {
  return new Float64Array((2 * points.length) / 3).map((_, at) => points[3 * (at >> 1) + (at & 1)] + shift[at & 1]);
}

/**
 * The power function of a terrain's points at each vertex. It does not depend on the heights. Beyond a few hundred points
 * it is the partition's, which bounds a global fit's from above and takes a fraction of the time.
 */
export async function terrainPower(work: Workspace, surface: FittedSurface, mesh: Mesh): Promise<Float32Array> {
  const { points, origin } = surface.layers(MOST_SITES);
  const { kernel } = surface.report;
  const data = { points: inPlan(points, [0, 0]), values: new Float64Array(points.length / 3) };
  const fit = await runOnPool(fitStepwise(data, { kernel }, () => work));
  const places = inPlan(mesh.positions, [mesh.origin[0] - origin[0], mesh.origin[1] - origin[1]]);
  const powers = new Float32Array(places.length / 2);
  for (let start = 0; start < powers.length; start += BATCH) {
    powers.set(await runOnPool(fit.power(places.subarray(2 * start, 2 * (start + BATCH)))), start);
    work.control.onProgress?.({ stage: "measure", fraction: start / powers.length });
    await pause(work.control);
  }
  return powers;
}
