import { instantiateKernels, type KernelInstance } from "../src/compute/instance.ts";
import { TASKS } from "./tasks.ts";

/** Places in a job's counters. */
export const CLAIMED = 0;
export const FINISHED = 1;

/** A task over `count` items. Threads claim chunks in turn; chunks never depend on the number of threads. */
export interface Job {
  task: string;
  input: unknown;
  count: number;
  chunk: number;
  counters: Int32Array;
}

export interface Attachment {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  scratch: number;
}

export type WorkerRequest = Attachment | Job;

export interface WorkerReply {
  failure?: string;
}

/** Runs one chunk of the job, or returns false if none is left. */
export function runChunk(job: Job, instance: KernelInstance): boolean {
  const start = Atomics.add(job.counters, CLAIMED, 1) * job.chunk;
  if (start >= job.count) return false;
  const task = TASKS.find(({ name }) => name === job.task);
  if (!task) throw new Error(`There is no task called ${job.task}.`);
  task.run(job.input as never, start, Math.min(start + job.chunk, job.count), instance);
  Atomics.add(job.counters, FINISHED, 1);
  return true;
}

/** The whole of a worker: a handler for the pool's requests. */
export function serveJobs(reply: (message: WorkerReply) => void): (request: WorkerRequest) => void {
  let instance: KernelInstance;
  return (request) => {
    if ("module" in request) {
      instance = instantiateKernels(request.module, request.memory, request.scratch);
      return;
    }
    // A thread's idea of the memory's size can lag behind another thread's growing it.
    instance.memory.grow(0);
    try {
      while (runChunk(request, instance));
      reply({});
    } catch (error) {
      reply({ failure: error instanceof Error ? error.message : String(error) });
    }
  };
}
