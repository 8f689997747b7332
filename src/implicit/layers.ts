import { Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { spreadIndices } from "../sampling.ts";
import { describeTree } from "../spatial/tree.ts";
import type { Vector3 } from "../vector.ts";
import { describeCover, finestRecipe } from "./cover.ts";
import type { Fitted } from "./fit.ts";

/** The parts of the method that can be drawn. Positions are relative to `origin`, in the cloud's units. */
export interface MethodLayers {
  origin: Vector3;
  /** An even sample of the points that were fitted, and their unit normals. */
  points: Float32Array;
  normals: Float32Array;
  /** x, y, z and the signed value for each off-surface point of the subdomains below. */
  offSurface: Float32Array;
  /** x, y, z and radius for each of an even sample of the finest subdomains. */
  subdomains: Float32Array;
  /** The index in the cloud of every point that was dropped as a stray. */
  strays: Uint32Array;
}

/** Samples the parts of the method for display. The off-surface points are worked out again as the fit did. */
export function sampleLayers(work: Workspace, { field, strays }: Fitted, limit: number): MethodLayers {
  const { tree, normals } = field.samples;
  const { origin, scale } = field.frame;
  const pick = ({ view: source }: Vectors, indices: Uint32Array, width: number, factor: number): Float32Array => {
    const picked = new Float32Array(width * indices.length);
    for (let at = 0; at < picked.length; at++)
      picked[at] = factor * source[4 * indices[Math.floor(at / width)] + (at % width)];
    return picked;
  };
  const chosenPoints = spreadIndices(tree.count, limit);
  const { balls } = field.levels[0];
  const chosenBalls = spreadIndices(balls.count, limit);
  const subdomains = pick(balls.points, chosenBalls, 4, scale);

  const recipe = finestRecipe(field.samples);
  const count = Math.min(chosenBalls.length, Math.floor(limit / (2 * recipe.pairs)));
  const shown = Uint32Array.from(spreadIndices(chosenBalls.length, count), (index) => chosenBalls[index]);
  const centres = describeTree(work, work.copy(Vectors, pick(balls.points, shown, 4, 1)));
  const measured = describeTree(work, work.allocate(Vectors, count));
  const { fitting } = describeCover(work, field.samples, centres, measured, recipe);
  work.kernels.measurePatches(0, count, fitting.patches);
  const offSurface: number[] = [];
  for (let ball = 0; ball < count; ball++) {
    const [x, y, z, radius] = measured.points.view.subarray(4 * ball, 4 * ball + 4);
    const total = work.kernels.loadBall(fitting, ball);
    const sites = new Float32Array(work.heap.memory.buffer, work.kernels.loadedSites() >>> 0, 4 * total);
    for (let at = 4 * fitting.patches.size; at < sites.length; at++)
      offSurface.push(scale * ([x, y, z, 0][at % 4] + radius * sites[at]));
  }
  return {
    origin,
    points: pick(tree.points, chosenPoints, 3, scale),
    normals: pick(normals, chosenPoints, 3, 1),
    offSurface: Float32Array.from(offSurface),
    subdomains,
    strays: strays.slice(),
  };
}
