import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Files share their worker's modules, so that the engine is loaded and optimised once and not for each of them.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    // The default leaves one core idle, which on a machine with two is half of it.
    maxWorkers: Math.max(availableParallelism() - 1, 2),
  },
});
