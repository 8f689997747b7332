import type { Graph } from "../compute/generated.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { LINKS } from "../spatial/graph.ts";
import type { Vector3 } from "../vector.ts";
import { dot, minus, plus, unit, vectorAt } from "../vector.ts";

const PROBES = 1000;
/** At least this share of the neighbours lie back to back, and each side is level to this share of a reach. */
const LEAST_BACKED = 0.02;
const ROUGHEST = 0.03;

/**
 * Whether the file's normals show walls thinner than the points are apart, whose two clean sides would pass for one
 * noisy sheet. Normals with random signs are opposed too, but face each other as often as not.
 */
export function hasThinWalls({ tree, links, reaches }: Graph, triples: Float32Array | undefined): boolean {
  if (!triples || !links) return false;
  const [points, order, linked, reached] = [tree.points.view, tree.order.view, links.view, reaches.view];
  const normalOf = (point: number): Vector3 =>
    unit([...triples.subarray(3 * order[point], 3 * order[point] + 3)] as Vector3);
  const probes = spreadIndices(tree.count, PROBES);
  // Most clouds have next to no opposed normals, which is quick to see.
  let opposed = 0;
  for (let at = 0; at < LINKS * probes.length; at++) {
    const point = probes[Math.floor(at / LINKS)];
    const a = 3 * order[point];
    const b = 3 * order[linked[LINKS * point + (at % LINKS)]];
    if (triples[a] * triples[b] + triples[a + 1] * triples[b + 1] + triples[a + 2] * triples[b + 2] < 0) opposed++;
  }
  if (opposed <= LEAST_BACKED * LINKS * probes.length) return false;
  const roughness: number[] = [];
  let [backed, facing] = [0, 0];
  for (const point of probes) {
    const own = normalOf(point);
    for (const other of linked.subarray(LINKS * point, LINKS * (point + 1))) {
      const [normal, step] = [normalOf(other), minus(vectorAt(points, other), vectorAt(points, point))];
      if (dot(own, normal) > 0.8) roughness.push(Math.abs(dot(step, unit(plus(own, normal)))) / reached[point]);
      else if (dot(own, normal) < -0.8 && dot(step, minus(own, normal)) < 0) backed++;
      else if (dot(own, normal) < -0.8) facing++;
    }
  }
  return backed > Math.max(LEAST_BACKED * LINKS * probes.length, 10 * facing) && quantile(roughness, 0.5) < ROUGHEST;
}
