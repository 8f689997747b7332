import type { Kernels } from "./generated.ts";
import type { Heap } from "./heap.ts";
import type { KernelInstance } from "./instance.ts";
import { reachedFrom } from "./scope.ts";

/** Work that any thread can do: it handles the items from `start` up to `end`, and writes to shared memory. */
export interface Task<Input> {
  /** What workers know it by. `workers/tasks.ts` lists every task. */
  name: string;
  run(input: Input, start: number, end: number, instance: KernelInstance): void;
}

export interface RunPlan {
  count: number;
  chunk: number;
  signal?: AbortSignal;
  onFraction?: (fraction: number) => void;
}

/** Threads that share one memory. */
export interface Pool {
  readonly heap: Heap;
  /** The calling thread's kernels. */
  readonly instance: KernelInstance;
  run<Input>(task: Task<Input>, input: Input, plan: RunPlan): Promise<void>;
  /** Frees the shared arrays that nothing refers to any more. A garbage collector does not feel their weight. */
  collect?(): void;
}

/** What follows a kernel's `start` and `end`. */
export type AfterRange<Name extends keyof Kernels> =
  Parameters<Kernels[Name]> extends [number, number, ...infer Rest] ? Rest : never;

export interface KernelCall {
  name: keyof Kernels;
  parameters: number[];
}

export function kernelCall<Name extends keyof Kernels>(name: Name, parameters: AfterRange<Name>): KernelCall {
  // Throws if a record still points at memory that has been freed.
  for (const allocation of reachedFrom(parameters)) allocation.valueOf();
  return { name, parameters: (parameters as unknown[]).map(Number) };
}

export const KERNEL_TASK: Task<KernelCall> = {
  name: "kernel",
  run: ({ name, parameters }, start, end, { kernels }) =>
    (kernels[name] as (...values: unknown[]) => void)(start, end, ...parameters),
};
