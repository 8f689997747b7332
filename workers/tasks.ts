import type { KernelInstance, Kernels } from "../src/simd/instance.ts";
import { fitModels, installModel, type ModelChoice } from "./model-task.ts";
import { TERRAIN_TASKS } from "./terrain-tasks.ts";

export interface KernelCall {
  name: keyof Kernels;
  /** What follows the kernel's `start` and `end`. */
  parameters: number[];
  /** For a kernel that evaluates a field whose fits are not the built-in ones. */
  model?: ModelChoice;
}

function kernel({ name, parameters, model }: KernelCall, start: number, end: number, instance: KernelInstance): void {
  if (model) installModel(instance, model);
  (instance.kernels[name] as (...values: number[]) => void)(start, end, ...parameters);
}

/** Everything that a pool can run. A task handles the items from `start` up to `end` and writes to shared memory. */
export const TASKS = { fitModels, kernel, ...TERRAIN_TASKS };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
