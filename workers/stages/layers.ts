import { spreadIndices } from "../../src/sampling.ts";
import type { MethodLayers } from "../surface.ts";
import type { ImplicitParts } from "./archive.ts";
import { describeCover, FINE } from "./cover.ts";
import { describeTree } from "./tree.ts";
import type { Workspace } from "./workspace.ts";

/** Samples the parts of the method for display. The off-surface points are worked out again as the fit did. */
export function sampleLayers(work: Workspace, { field, strays }: ImplicitParts, limit: number): MethodLayers {
  const { normals } = field;
  const { origin, scale } = field.frame;
  const pick = (address: number, indices: Uint32Array, width: number, factor: number): Float32Array => {
    const source = work.floats(address, 4 * (indices.at(-1) ?? 0) + 4);
    const picked = new Float32Array(width * indices.length);
    for (let at = 0; at < picked.length; at++)
      picked[at] = factor * source[4 * indices[Math.floor(at / width)] + (at % width)];
    return picked;
  };
  const chosenPoints = spreadIndices(field.points.count, limit);
  const { balls } = field.levels[0];
  const chosenBalls = spreadIndices(balls.count, limit);
  const subdomains = pick(balls.points, chosenBalls, 4, scale);

  const count = Math.min(chosenBalls.length, Math.floor(limit / (2 * FINE.pairs)));
  const shown = Uint32Array.from(spreadIndices(chosenBalls.length, count), (index) => chosenBalls[index]);
  const centres = describeTree(work, count, work.copyOf(pick(balls.points, shown, 4, 1)));
  const measured = describeTree(work, count, work.allocate(16 * count));
  const { fitting, size } = describeCover(work, { tree: field.points, normals }, centres, measured, FINE, false);
  work.kernels.measureBalls(0, count, fitting);
  const offSurface: number[] = [];
  for (let ball = 0; ball < count; ball++) {
    const [x, y, z, radius] = work.floats(measured.points + 16 * ball, 4);
    const sites = work.floats(work.kernels.sitesAddress() >>> 0, 4 * work.kernels.loadBall(fitting, ball));
    for (let at = 4 * size; at < sites.length; at++)
      offSurface.push(scale * ([x, y, z, 0][at % 4] + radius * sites[at]));
  }
  return {
    origin,
    points: pick(field.points.points, chosenPoints, 3, scale),
    normals: pick(normals, chosenPoints, 3, 1),
    offSurface: Float32Array.from(offSurface),
    subdomains,
    strays: strays.slice(),
  };
}
