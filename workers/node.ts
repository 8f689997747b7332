import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Platform } from "./pool.ts";

let collector: (() => void) | undefined;

function collect(): void {
  if (!collector) {
    // Loaded late, to keep start-up short.
    const require = createRequire(import.meta.url);
    const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
    const { runInNewContext } = require("node:vm") as typeof import("node:vm");
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
    if (!globalThis.gc) setFlagsFromString("--no-expose-gc");
  }
  collector();
}

export const nodePlatform: Platform = {
  cores: availableParallelism,
  spawn(onReply, onDeath) {
    // "#worker" is mapped in package.json, so it resolves from the sources and from every bundle alike.
    const worker = new Worker(createRequire(import.meta.url).resolve("#worker"), { execArgv: [] });
    worker.on("message", onReply);
    worker.on("error", (error) => onDeath(error.message));
    worker.on("exit", (code) => onDeath(`it ended with code ${code}`));
    worker.unref();
    return {
      post: (request) => worker.postMessage(request),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },
  collect,
  breathe: () => new Promise((resolve) => setImmediate(resolve)),
};
