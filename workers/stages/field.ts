import { type Address, type Arena, floatField } from "../../src/simd/heap.ts";
import type { Frame } from "../../src/spatial/frame.ts";
import type { ModelChoice } from "../model-task.ts";
import type { Level } from "./fit.ts";
import type { Tree } from "./tree.ts";
import type { Dipoles } from "./winding.ts";

/** A fitted field in the kernels' memory, with all that meshing it takes. */
export interface Field {
  frame: Frame;
  levels: Level[];
  details: Float32Array;
  model: ModelChoice | undefined;
  dipoles: Dipoles;
  /** The winding number on the surface: 0.5 if it is closed, −0.5 if it also faces inward, 0 if it is open. */
  surfaceWinding: number;
  /** The points that were fitted, and each one's reach. */
  points: Tree;
  reaches: Address;
}

/** The low and high corners of a tree's points or balls. */
export function boundsOf(arena: Arena, tree: Tree): { low: number[]; high: number[]; extent: number } {
  const leaves = Math.ceil(tree.count / 16);
  const box = arena.view(Float32Array, tree.boxes + 16 * (leaves === 1 ? 2 : 4 * (leaves >> 1)), 8);
  const [low, high] = [[...box.subarray(0, 3)], [...box.subarray(4, 7)]];
  return { low, high, extent: Math.max(...high.map((value, axis) => value - low[axis])) };
}

/** Lays the field out as the kernels' record of it. */
export function describeField(arena: Arena, field: Field): Address {
  const { levels, dipoles, surfaceWinding } = field;
  const records = levels.map(({ balls, starts, terms }) => arena.record(balls.record, starts, terms));
  // The winding number is too blurred to judge what balls smaller than its dipoles' spacing can reach.
  const coarseEnough = levels.findIndex(({ balls }) => balls.count < dipoles.count * 0.25);
  const guardLevel = surfaceWinding === 0 || coarseEnough < 0 ? -1 : Math.max(coarseEnough, 1);
  return arena.record(
    arena.record(...records),
    levels.length,
    Number(!field.model),
    dipoles.address,
    dipoles.count,
    guardLevel,
    floatField(surfaceWinding),
    floatField(boundsOf(arena, field.points).extent / 2),
  );
}
