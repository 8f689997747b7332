import { checkWritable, writeFileAtomically } from "../workers/files/write.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Ctrl-C ends the command at once, except while a temporary file exists. Then the signal is held back until `work`
 * has removed that file, and raised again, so that a calling shell or script sees the interruption.
 */
async function guarded(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const abort = (name: NodeJS.Signals): void => controller.abort(name);
  for (const name of SIGNALS) process.on(name, abort);
  try {
    await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}

export function checkOutput(path: string, inputs: readonly string[]): Promise<void> {
  return guarded(() => checkWritable(path, inputs));
}

export function writeOutput(path: string, chunks: Iterable<Uint8Array>): Promise<void> {
  return guarded((signal) => writeFileAtomically(path, chunks, signal));
}
