import type { Task } from "../compute/pool.ts";
import { fitSubdomains, type PartitionJob } from "../scattered/partition.ts";
import { sampleHeights } from "./heights.ts";

export const FIT_SUBDOMAINS_TASK: Task<PartitionJob> = {
  name: "fitSubdomains",
  run: (job, start, end) => fitSubdomains(job, start, end),
};

export const SAMPLE_HEIGHTS_TASK: Task<Parameters<typeof sampleHeights>[0]> = {
  name: "sampleHeights",
  run: sampleHeights,
};
