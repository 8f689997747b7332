import type { Control, Stage } from "../../src/report.ts";
import { type Address, Arena } from "../../src/simd/heap.ts";
import type { Kernels } from "../../src/simd/instance.ts";
import type { Pool, RunPlan } from "../pool.ts";

type AfterRange<Name extends keyof Kernels> =
  Parameters<Kernels[Name]> extends [number, number, ...infer Rest] ? Rest : never;

/** Items in a chunk, for kernels that spend a few nanoseconds, a few hundred or several thousand on each. */
export const LIGHT = 32768;
export const MEDIUM = 2048;
export const HEAVY = 128;

/** One run's memory, threads, progress and clock. */
export class Workspace extends Arena {
  readonly kernels: Kernels;
  readonly seconds: Partial<Record<Stage, number>> = {};

  constructor(
    readonly pool: Pool,
    readonly control: Control,
    private readonly progress = { stage: "index" as Stage, done: 0, goal: 0 },
  ) {
    super(pool.heap);
    this.kernels = pool.instance.kernels;
  }

  async during<Result>(stage: Stage, body: () => Promise<Result>): Promise<Result> {
    this.control.signal?.throwIfAborted();
    const start = performance.now();
    this.progress.stage = stage;
    this.progress.goal = 0;
    this.report(0);
    const result = await body();
    this.report(1);
    this.seconds[stage] = (this.seconds[stage] ?? 0) + (performance.now() - start) / 1000;
    return result;
  }

  /** A workspace on the same run whose memory is released apart from this one's. */
  fork(): Workspace {
    return new Workspace(this.pool, this.control, this.progress);
  }

  /** Says how much of the stage will be done after the next pass. */
  toward(share: number): this {
    this.progress.goal = share;
    return this;
  }

  plan(count: number, chunk: number): RunPlan {
    const [from, to] = [this.progress.done, Math.max(this.progress.done, this.progress.goal)];
    const onFraction = (fraction: number): void => {
      if (to > from) this.report(Math.min(from + fraction * (to - from), to));
    };
    return { count, chunk, signal: this.control.signal, onFraction };
  }

  /** Runs a kernel over `count` items on all threads. */
  each<Name extends keyof Kernels>(name: Name, count: number, chunk: number, ...rest: AfterRange<Name>): Promise<void> {
    return this.pool.run("kernel", { name, parameters: rest as number[] }, this.plan(count, chunk));
  }

  /** As `zeroed`, on all threads: touching many fresh pages is slow. */
  async cleared(bytes: number): Promise<Address> {
    const address = this.allocate(bytes);
    await this.each("clearBytes", bytes, 1 << 20, address);
    return address;
  }

  floats(address: Address, length: number): Float32Array {
    return this.view(Float32Array, address, length);
  }

  integers(address: Address, length: number): Int32Array {
    return this.view(Int32Array, address, length);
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
    work.release();
  }
}
