import { type Address, type Arena, floatField } from "../../src/simd/heap.ts";
import type { Frame } from "../../src/spatial/frame.ts";
import type { ModelChoice } from "../model-task.ts";
import type { Level } from "./fit.ts";
import type { Tree } from "./tree.ts";

/** A fitted field in the kernels' memory, with all that meshing it takes. */
export interface Field {
  frame: Frame;
  levels: Level[];
  details: Float32Array;
  model: ModelChoice | undefined;
  isClosed: boolean;
  /** Whether a closed surface has holes to span. */
  hasHoles: boolean;
  /** The sign of empty space: 1, or −1 round a closed surface that faces inward. */
  outside: number;
  /** The points that were fitted, and each one's reach and normal. */
  points: Tree;
  reaches: Address;
  normals: Address;
  /** The record of their winding number if the surface is closed, and otherwise 0. */
  winding: Address;
}

/** The low and high corners of a tree's points or balls. */
export function boundsOf(arena: Arena, tree: Tree): { low: number[]; high: number[]; extent: number } {
  const leaves = Math.ceil(tree.count / 16);
  const box = arena.view(Float32Array, tree.boxes + 16 * (leaves === 1 ? 2 : 4 * (leaves >> 1)), 8);
  const [low, high] = [[...box.subarray(0, 3)], [...box.subarray(4, 7)]];
  return { low, high, extent: Math.max(...high.map((value, axis) => value - low[axis])) };
}

/** Lays the field out as the kernels' record of it. */
export function describeField(
  arena: Arena,
  { levels, model, outside, winding }: Pick<Field, "levels" | "model" | "outside" | "winding">,
): Address {
  const records = levels.map(({ balls, starts, terms, fade }) =>
    arena.record(balls.record, starts, terms, floatField(fade)),
  );
  return arena.record(arena.record(...records), levels.length, Number(!model), floatField(outside), winding);
}
