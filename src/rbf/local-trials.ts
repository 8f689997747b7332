// Leave-one-out trials of a surface's local models. They refit instead of using Rippa's formula, because the
// error that counts is a distance, the value over the slope, and because moving least squares has no matrix.
import { spreadIndices } from "../sampling.ts";
import type { Vector3 } from "../vector.ts";
import type { LocalData, LocalModel } from "./local-model.ts";

const MAX_TRIALS = 96;
/** In ball radii, like the errors that it is added to. */
const WRONG_SIGN_COST = 0.05;

export interface Trial {
  rest: LocalData;
  leftOut: Vector3;
  /** Places far above and below the sheet, where a flat kernel that is exact on it may turn back through zero. */
  probes: { point: Vector3; side: number }[];
}

const triple = (array: Float32Array, at: number): Vector3 => [array[at], array[at + 1], array[at + 2]];
const moved = (point: Vector3, direction: Vector3, length: number): Vector3 =>
  point.map((value, axis) => value + length * direction[axis]) as Vector3;

export function makeTrials(sample: LocalData[]): Trial[] {
  const usable = sample.filter((data) => data.count > 1);
  return [...spreadIndices(usable.length, MAX_TRIALS)].map((index, trial) => makeTrial(usable[index], trial));
}

export function trialCost(model: LocalModel, trials: Trial[]): number {
  const store = new Float64Array(model.size);
  const gradient = new Float64Array(3);
  let cost = 0;
  for (const { rest, leftOut, probes } of trials) {
    model.fit(rest, store, 0);
    const value = model.evaluate(store, 0, ...leftOut, gradient);
    cost += Math.min(Math.abs(value) / (Math.hypot(...gradient) + 1e-9), 1);
    const keepsSign = probes.every(({ point, side }) => side * model.evaluate(store, 0, ...point, gradient) > 0.1);
    if (!keepsSign) cost += WRONG_SIGN_COST;
  }
  return cost;
}

/** Leaves out one of the inner points, where the subdomain has weight, that has no off-surface point over it. */
function makeTrial(data: LocalData, trial: number): Trial {
  const points = Array.from({ length: data.count }, (_, index) => triple(data.points, 3 * index));
  const normals = points.map((_, index) => triple(data.normals, 3 * index));
  const isPaired = (point: Vector3): boolean =>
    Array.from({ length: data.offSurfaceCount }).some((_, other) => {
      const distance = Math.hypot(...moved(point, triple(data.offSurface, 4 * other), -1));
      return distance < 1.001 * Math.abs(data.offSurface[4 * other + 3]);
    });
  const ranks = points.map((point) => Math.hypot(...point) + (isPaired(point) ? 2 : 0));
  const order = [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
  const inner = order.slice(0, Math.ceil(data.count / 3));
  const out = inner[trial % inner.length];

  const up = normals[out];
  const isOneSheet = normals.every(([x, y, z]) => x * up[0] + y * up[1] + z * up[2] > 0.3);
  const probes = (isOneSheet ? inner : []).flatMap((index) =>
    [1, -1].map((side) => ({ point: moved(points[index], normals[index], 0.9 * side), side })),
  );
  const without = (all: Vector3[]): Float32Array => Float32Array.from(all.toSpliced(out, 1).flat());
  const rest = { ...data, count: data.count - 1, points: without(points), normals: without(normals), tolerance: 0 };
  return { rest, leftOut: points[out], probes };
}
