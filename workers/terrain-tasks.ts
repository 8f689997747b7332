import { fitSubdomains, type PartitionJob } from "../src/scattered/partition.ts";
import { sampleHeights } from "../src/terrain/heights.ts";

export const TERRAIN_TASKS = {
  fitSubdomains: (job: PartitionJob, start: number, end: number): void => fitSubdomains(job, start, end),
  sampleHeights,
};
