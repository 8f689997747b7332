import { setFlagsFromString } from "node:v8";
import { compileKernels } from "../src/compute/instance.ts";
import { nodePlatform } from "../workers/node.ts";
import { ThreadPool } from "../workers/pool.ts";

const LAZINESS = ["wasm-lazy-compilation", "wasm-dynamic-tiering"];

/**
 * V8 optimises a kernel only once it has run for a while, and never in the middle of a call. This has it optimise them
 * all while the input is read and the other cores are idle. The flags are put back, or Node's own code cache would not fit.
 */
function compileEagerly(): void {
  for (const flag of LAZINESS) setFlagsFromString(`--no-${flag}`);
  compileKernels();
  for (const flag of LAZINESS) setFlagsFromString(`--${flag}`);
}

/** Lends a pool to `work`. Its threads start at once, so they are ready by the time that the input has been read. */
export async function withPool<Result>(
  threads: number | undefined,
  work: (pool: ThreadPool) => Promise<Result>,
): Promise<Result> {
  compileEagerly();
  const pool = new ThreadPool(nodePlatform, threads);
  try {
    return await work(pool);
  } finally {
    pool.dispose();
  }
}
