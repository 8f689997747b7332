import type { Control, Stage } from "../report.ts";
import type { Kernels } from "./generated.ts";
import { type AfterRange, KERNEL_TASK, kernelCall, type Pool, type Task } from "./pool.ts";
import { Scope } from "./scope.ts";
import type { Span, SpanKind } from "./span.ts";

/** Items in a chunk, for kernels that spend a few nanoseconds, a few hundred or several thousand on each. */
export const LIGHT = 32768;
export const MEDIUM = 2048;
export const HEAVY = 128;

/** A scope of memory, with one run's threads, progress and clock. */
export class Workspace extends Scope {
  readonly kernels: Kernels;
  readonly seconds: Partial<Record<Stage, number>>;
  private readonly progress: { stage: Stage; done: number; goal: number };

  constructor(
    readonly pool: Pool,
    readonly control: Control,
    parent?: Workspace,
  ) {
    super(pool.heap, parent);
    this.kernels = pool.instance.kernels;
    this.seconds = parent?.seconds ?? {};
    this.progress = parent?.progress ?? { stage: "index", done: 0, goal: 0 };
  }

  /** Runs the body in a scope of its own. Only what its result leads to outlives it, and after an error nothing does. */
  async scoped<Result>(body: (work: Workspace) => Promise<Result>): Promise<Result> {
    const work = new Workspace(this.pool, this.control, this);
    let result: Result | undefined;
    try {
      result = await body(work);
      return result;
    } finally {
      work.end(result);
    }
  }

  /** As `scoped`, for a body that does not wait. */
  briefly<Result>(body: (work: Workspace) => Result): Result {
    const work = new Workspace(this.pool, this.control, this);
    let result: Result | undefined;
    try {
      result = body(work);
      return result;
    } finally {
      work.end(result);
    }
  }

  /** Runs one stage of a pipeline, timed and in a scope of its own. It consumes its input. */
  async stage<Input, Rest extends unknown[], Result>(
    stage: Stage,
    body: (work: Workspace, input: Input, ...rest: Rest) => Promise<Result>,
    input: Input,
    ...rest: Rest
  ): Promise<Result> {
    this.control.signal?.throwIfAborted();
    const start = performance.now();
    this.progress.stage = stage;
    this.progress.goal = 0;
    this.report(0);
    const result = await this.scoped((work) => body(work, work.consume(input), ...rest));
    this.report(1);
    this.seconds[stage] = (this.seconds[stage] ?? 0) + (performance.now() - start) / 1000;
    return result;
  }

  /** Says how much of the stage will be done after the next pass. */
  toward(share: number): this {
    this.progress.goal = share;
    return this;
  }

  /** Runs a task over `count` items on all threads. */
  run<Input>(task: Task<Input>, input: Input, count: number, chunk: number): Promise<void> {
    const [from, to] = [this.progress.done, Math.max(this.progress.done, this.progress.goal)];
    const onFraction = (fraction: number): void => {
      if (to > from) this.report(Math.min(from + fraction * (to - from), to));
    };
    return this.pool.run(task, input, { count, chunk, signal: this.control.signal, onFraction });
  }

  /** Runs a kernel over `count` items on all threads. */
  each<Name extends keyof Kernels>(name: Name, count: number, chunk: number, ...rest: AfterRange<Name>): Promise<void> {
    return this.run(KERNEL_TASK, kernelCall(name, rest), count, chunk);
  }

  /** As `zeroed`, on all threads: touching many fresh pages is slow. */
  async cleared<Name extends string, View>(kind: SpanKind<Name, View>, length: number): Promise<Span<Name, View>> {
    const span = this.allocate(kind, length);
    await this.run(KERNEL_TASK, { name: "clearBytes", parameters: [Number(span)] }, length * kind.itemBytes, 1 << 20);
    return span;
  }

  private report(fraction: number): void {
    this.progress.done = fraction;
    this.control.onProgress?.({ stage: this.progress.stage, fraction });
  }
}

/** Lends a workspace for one piece of work and frees all that it allocated. */
export async function withWorkspace<Result>(
  pool: Pool,
  control: Control,
  body: (work: Workspace) => Promise<Result>,
): Promise<Result> {
  const work = new Workspace(pool, control);
  try {
    return await body(work);
  } finally {
    work.end();
  }
}
