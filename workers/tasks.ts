import { KERNEL_TASK, type Task } from "../src/compute/pool.ts";
import { FIELD_KERNEL_TASK, FIT_MODELS_TASK } from "../src/implicit/model-task.ts";
import { FIT_SUBDOMAINS_TASK, SAMPLE_HEIGHTS_TASK } from "../src/terrain/tasks.ts";

/** Everything that a worker can run. */
export const TASKS: Task<never>[] = [
  KERNEL_TASK,
  FIELD_KERNEL_TASK,
  FIT_MODELS_TASK,
  FIT_SUBDOMAINS_TASK,
  SAMPLE_HEIGHTS_TASK,
];
