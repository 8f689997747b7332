// Parts of a terrain's fit run on the calling thread alone. These keep it open to progress reports and cancellation.
import type { Control, Stage } from "../report.ts";

const PAUSE_MILLISECONDS = 50;

export async function pause({ signal }: Control): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve));
  signal?.throwIfAborted();
}

/** Runs work that yields the share of itself that is done, as the part of a stage between `from` and `to`. */
export async function paced<Result>(
  steps: Generator<number, Result>,
  control: Control,
  stage: Stage,
  from: number,
  to: number,
): Promise<Result> {
  for (let lastPause = -Infinity; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - lastPause < PAUSE_MILLISECONDS) continue;
    control.onProgress?.({ stage, fraction: from + (to - from) * step.value });
    await pause(control);
    lastPause = performance.now();
  }
}
