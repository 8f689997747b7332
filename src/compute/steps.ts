// Work that is written once and run either way: on a pool's threads, or without waiting, on the calling thread alone.

import type { Kernels } from "./generated.ts";
import { Heap } from "./heap.ts";
import { compileKernels, instantiateKernels, SCRATCH_BYTES } from "./instance.ts";
import { type AfterRange, KERNEL_TASK, type KernelCall, kernelCall, type Pool, type Task } from "./pool.ts";
import { Workspace } from "./workspace.ts";

interface Pass {
  work: Workspace;
  call: KernelCall;
  count: number;
  chunk: number;
}

/** Yields each pass of a kernel that has to be run before it can go on. */
export type Steps<Result> = Generator<Pass, Result, void>;

/** What steps yield in place of `work.each`. */
export function pass<Name extends keyof Kernels>(
  work: Workspace,
  name: Name,
  count: number,
  chunk: number,
  ...rest: AfterRange<Name>
): Pass {
  return { work, call: kernelCall(name, rest), count, chunk };
}

/** As `work.scoped`. */
export function* inScope<Result>(outer: Workspace, body: (work: Workspace) => Steps<Result>): Steps<Result> {
  const work = new Workspace(outer.pool, outer.control, outer);
  let result: Result | undefined;
  try {
    result = yield* body(work);
    return result;
  } finally {
    work.end(result);
  }
}

/** Steps for work that needs no passes. */
export function* directly<Result>(body: () => Result): Steps<Result> {
  yield* [];
  return body();
}

export async function runOnPool<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    const { work, call, count, chunk } = step.value;
    step = await work.run(KERNEL_TASK, call, count, chunk).then(
      () => steps.next(),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}

export function runHere<Result>(steps: Steps<Result>): Result {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    const { work, call, count, chunk } = step.value;
    runChunks(work.pool, KERNEL_TASK, call, count, chunk);
  }
}

function runChunks<Input>(pool: Pool, task: Task<Input>, input: Input, count: number, chunk: number): void {
  for (let start = 0; start < count; start += chunk) {
    task.run(input, start, Math.min(start + chunk, count), pool.instance);
  }
}

/** A workspace without threads, in a memory of its own that is collected with it. */
export function loneWorkspace(): Workspace {
  const heap = new Heap();
  const pool: Pool = {
    heap,
    instance: instantiateKernels(compileKernels(), heap.memory, heap.allocate(SCRATCH_BYTES)),
    run: async (task, input, { count, chunk }) => runChunks(pool, task, input, count, chunk),
  };
  return new Workspace(pool, {});
}
