import { resolveOptions } from "../../src/options.ts";
import { nodePlatform } from "../../workers/node.ts";
import { fitSurface, meshSurface } from "../../workers/pipeline.ts";
import { ThreadPool } from "../../workers/pool.ts";

export const pool = new ThreadPool(nodePlatform, 1);

export async function reconstruct(cloud, given = {}, control = {}, on = pool) {
  const options = resolveOptions(given);
  const surface = await fitSurface(on, cloud, options, control);
  return { surface, ...(await meshSurface(on, surface, cloud, options, control)) };
}

export function verticesOf({ origin, positions }) {
  return Array.from({ length: positions.length / 3 }, (_, vertex) =>
    origin.map((value, axis) => value + positions[3 * vertex + axis]),
  );
}

/** The mean and the greatest size of a signed distance over the mesh's vertices. */
export function errorOf(mesh, distance) {
  const errors = verticesOf(mesh).map((vertex) => Math.abs(distance(vertex)));
  return {
    mean: errors.reduce((sum, error) => sum + error) / errors.length,
    most: errors.reduce((a, b) => Math.max(a, b)),
  };
}

export const fromUnitSphere = (point) => Math.hypot(...point) - 1;
