// The next step that the points themselves suggest.
import { computed, effect, signal } from "@preact/signals";
import type { Control } from "../../src/report.ts";
import type { Findings } from "../engine/aligning.ts";
import type { Draft } from "../engine/job.ts";
import { draft, findings, NO_FINDINGS, opened, options, placing, type Scan } from "./store.ts";

export type Offer = "align" | "isolate";

export const declined = signal<Offer[]>([]);

export const offer = computed<Offer | null>(() => {
  const { unaligned, table } = findings.value;
  const isolates = table && !options.value.isolate && options.value.surface !== "terrain";
  const next = unaligned ? "align" : isolates ? "isolate" : null;
  return next && !declined.value.includes(next) && !placing.value ? next : null;
});

/** Points too few or too odd to survey get no offer; reconstructing them says what is wrong. */
export function surveyOf(engine: Scan["engine"], draft: Draft, { signal }: Control): Promise<Findings> {
  return engine.call("survey", draft, { signal }).catch(() => NO_FINDINGS);
}

/** Waiting spares a survey between one deletion and the next. */
const PAUSE_MILLISECONDS = 400;

/** Deleting points can take the table away, or the clutter that hid it. */
export function watchOffers(): void {
  let surveyed: Draft | null = null;
  effect(() => {
    const [before, current, engine] = [surveyed, draft.value, opened.peek()?.engine];
    surveyed = current;
    if (!engine || !current || before?.cloud.positions !== current.cloud.positions) return;
    if (before.edits.removed === current.edits.removed) return;
    const controller = new AbortController();
    const timer = setTimeout(async () => {
      const found = await surveyOf(engine, current, { signal: controller.signal });
      if (!controller.signal.aborted) findings.value = { ...found, level: findings.value.level };
    }, PAUSE_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });
}
