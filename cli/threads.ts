import { nodePlatform } from "../workers/node.ts";
import { Pool } from "../workers/pool.ts";

/** Lends a pool to `work`. Its threads start at once, so they are ready by the time that the input has been read. */
export async function withPool<Result>(
  threads: number | undefined,
  work: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  const pool = new Pool(nodePlatform, threads);
  try {
    return await work(pool);
  } finally {
    pool.dispose();
  }
}
