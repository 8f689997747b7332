import { Heap } from "../src/compute/heap.ts";
import { compileKernels, instantiateKernels, type KernelInstance, SCRATCH_BYTES } from "../src/compute/instance.ts";
import type { Pool, RunPlan, Task } from "../src/compute/pool.ts";
import { sharedArray } from "../src/shared-array.ts";
import { CLAIMED, FINISHED, type Job, runChunk, type WorkerReply, type WorkerRequest } from "./job.ts";

export interface WorkerHandle {
  post(request: WorkerRequest): void;
  /** Whether the worker keeps the process alive. An idle pool must not. */
  hold(held: boolean): void;
  terminate(): void;
}

/** What differs between Node and a browser. */
export interface Platform {
  /** How many threads can usefully share memory here. */
  cores(): number;
  spawn(onReply: (reply: WorkerReply) => void, onDeath: (cause: string) => void): WorkerHandle;
  /** Resolves once the event loop has had a turn. */
  breathe(): Promise<void>;
  /** Collects the calling thread's garbage, where that can be asked for. */
  collect?(): void;
}

const MOST_THREADS = 64;
const BREATH_MILLISECONDS = 40;
/** A straggler usually ends within this time, which is less than it takes to sleep and be woken by a message. */
const SPIN_MILLISECONDS = 1;

/** Runs tasks over shared memory on the calling thread and `threads - 1` workers, one task at a time. */
export class ThreadPool implements Pool {
  readonly threads: number;
  readonly heap = new Heap();
  readonly instance: KernelInstance;
  private readonly slots: { scratch: number; worker?: WorkerHandle }[];
  private lastBreath = performance.now();
  private failure?: string;
  private wake?: () => void;

  constructor(
    private readonly platform: Platform,
    threads = platform.cores(),
  ) {
    this.threads = typeof SharedArrayBuffer === "undefined" ? 1 : Math.min(Math.max(threads, 1), MOST_THREADS);
    this.slots = Array.from({ length: this.threads - 1 }, () => ({ scratch: this.heap.allocate(SCRATCH_BYTES) }));
    this.startWorkers();
    this.instance = instantiateKernels(compileKernels(), this.heap.memory, this.heap.allocate(SCRATCH_BYTES));
  }

  async run<Input>(task: Task<Input>, input: Input, plan: RunPlan): Promise<void> {
    const { count, chunk, signal, onFraction } = plan;
    const chunks = Math.ceil(count / chunk);
    const job: Job = { task: task.name, input, count, chunk, counters: sharedArray(Int32Array, 2) };
    this.failure = undefined;
    if (chunks > 1) {
      this.startWorkers();
      for (const { worker } of this.slots) worker?.post(job);
    }
    try {
      do {
        if (performance.now() - this.lastBreath > BREATH_MILLISECONDS) {
          onFraction?.(Atomics.load(job.counters, FINISHED) / Math.max(chunks, 1));
          await this.platform.breathe();
          this.lastBreath = performance.now();
        }
        signal?.throwIfAborted();
      } while (this.failure === undefined && runChunk(job, this.instance));
    } catch (error) {
      if (!signal?.aborted) this.failure = String(error);
      throw error;
    } finally {
      // No worker may still be writing when the caller frees or reuses the memory.
      await this.settle(job, Math.min(chunks, Atomics.exchange(job.counters, CLAIMED, chunks)));
    }
    if (this.failure !== undefined) throw new Error(`A worker failed: ${this.failure}`);
    onFraction?.(1);
  }

  /** An idle worker never lets go of its last jobs, so all are started afresh. */
  collect(): void {
    this.dispose();
    this.platform.collect?.();
  }

  /** Ends the workers. The memory, and so a fitted field, stays usable. */
  dispose(): void {
    for (const slot of this.slots) {
      slot.worker?.terminate();
      slot.worker = undefined;
    }
  }

  private async settle({ counters }: Job, claimed: number): Promise<void> {
    const running = (): boolean => Atomics.load(counters, FINISHED) < claimed;
    const deadline = performance.now() + SPIN_MILLISECONDS;
    while (running() && performance.now() < deadline);
    while (this.failure === undefined && running()) {
      for (const { worker } of this.slots) worker?.hold(true);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      for (const { worker } of this.slots) worker?.hold(false);
    }
    // A failed chunk never finishes, so the other workers cannot be waited for.
    if (this.failure !== undefined) this.dispose();
  }

  private startWorkers(): void {
    for (const slot of this.slots) {
      if (slot.worker) continue;
      const worker = this.platform.spawn(
        ({ failure }) => {
          this.failure ??= failure;
          this.wake?.();
        },
        (cause) => {
          if (slot.worker !== worker) return;
          slot.worker = undefined;
          this.failure ??= cause;
          this.wake?.();
        },
      );
      slot.worker = worker;
      worker.post({ module: compileKernels(), memory: this.heap.memory, scratch: slot.scratch });
    }
  }
}
