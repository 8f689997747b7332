import type { Progress, Stage } from "../src/report.ts";
import { type SummaryRow, timeLeft } from "../src/summary.ts";

const STAGE_LABELS: Record<Stage, string> = {
  read: "Reading",
  align: "Aligning",
  isolate: "Isolating",
  index: "Indexing",
  prepare: "Preparing",
  normals: "Normals",
  fit: "Fitting",
  extract: "Meshing",
  thicken: "Thickening",
  decimate: "Decimating",
  texture: "Texturing",
  measure: "Measuring",
  write: "Writing",
};

const REDRAW_MILLISECONDS = 50;

/** Runs `work` with a progress bar on standard error, if that is a terminal, and clears the bar afterwards. */
export async function withProgress<Result>(
  work: (onProgress?: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return work();
  const { SingleBar } = await import("cli-progress");
  // The cursor and line wrapping are left as they are, so Ctrl-C has nothing to restore.
  const bar = new SingleBar({
    format: "{stage} {bar} {percentage}%{left}",
    barCompleteChar: "█",
    barIncompleteChar: "░",
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
  });
  const label = (stage: Stage, seconds?: number): Record<"stage" | "left", string> => ({
    stage: STAGE_LABELS[stage].padEnd(10),
    left: seconds === undefined ? "" : `, ${timeLeft(seconds)}`,
  });
  let drawn = { stage: "read", time: 0 };
  bar.start(1, 0, label("read"));
  try {
    return await work(({ stage, fraction, secondsLeft }) => {
      if (stage === drawn.stage && performance.now() - drawn.time < REDRAW_MILLISECONDS) return;
      drawn = { stage, time: performance.now() };
      bar.update(fraction, label(stage, secondsLeft));
      // The bar's own timer cannot fire during a stretch of computing.
      bar.render();
    });
  } finally {
    bar.stop();
  }
}

export interface Remarks {
  notes: string[];
  warnings: string[];
}

/** Remarks go to standard error, and the result to standard output: as aligned rows, or as JSON with the remarks in it. */
export function printResult(result: Remarks, rows: SummaryRow[], json = false): void {
  for (const note of result.notes) process.stderr.write(`note: ${note}\n`);
  for (const warning of result.warnings) process.stderr.write(`warning: ${warning}\n`);
  const width = Math.max(...rows.map(({ label }) => label.length));
  const lines = json
    ? [JSON.stringify(result, null, 2)]
    : rows.map(({ label, value }) => `${label.padEnd(width)}  ${value}`);
  process.stdout.write(`${lines.join("\n")}\n`);
}
