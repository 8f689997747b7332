import type { KernelInstance, Kernels } from "../src/simd/instance.ts";

export interface KernelCall {
  name: keyof Kernels;
  /** What follows the kernel's `start` and `end`. */
  parameters: number[];
}

function kernel({ name, parameters }: KernelCall, start: number, end: number, { kernels }: KernelInstance): void {
  (kernels[name] as (...values: number[]) => void)(start, end, ...parameters);
}

/** Everything that a pool can run. A task handles the items from `start` up to `end` and writes to shared memory. */
export const TASKS = { kernel };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
