import { signal } from "@preact/signals";
import { messageOf } from "../../host/protocol/protocol.ts";
import type { Control, Progress, Stage } from "../../src/report.ts";
import type { CallProgress } from "../engine/remote.ts";

export interface Notice {
  kind: "error" | "warning" | "done";
  title: string;
  details?: string[];
  action?: { label: string; run: () => void };
}

export interface Task {
  label: string;
  /** The title of the notice if it fails. */
  failure: string;
  /** The stages to list under the progress bar. */
  stages?: Stage[];
  /** Whether a newer task takes its place, rather than waiting for it. */
  yields?: boolean;
  remedy?: (message: string) => Notice["action"];
}

export const notice = signal<Notice | null>(null);
export const activity = signal<(Task & { controller: AbortController }) | null>(null);
export const progress = signal<CallProgress | null>(null);

let queue: Promise<unknown> = Promise.resolve();

/** Resolves when the tasks that have been asked for so far have ended. */
export function settled(): Promise<unknown> {
  return queue;
}

/** A message that the command shares, with its flags named as the app's controls. */
export function inAppTerms(message: string): string {
  return message
    .replace(/ --cell (?=\d)/, " a cell size of ")
    .replace(/ --columns\b/, " “Change columns”")
    .replace(/(?<=^|[\s(])--([a-z])([a-z]+)\b/g, (_, first: string, rest: string) => first.toUpperCase() + rest);
}

export function cancel(): void {
  activity.value?.controller.abort();
}

/**
 * Runs long work, one task at a time, with progress, Cancel and a notice if it fails. Resolves to whether it ran
 * to its end. Work must change the state only as its last step, so that a failure leaves everything as it was.
 */
export function perform(task: Task, work: (control: Required<Control>) => Promise<unknown>): Promise<boolean> {
  if (activity.peek()?.yields) cancel();
  const done = queue.then(async () => {
    const controller = new AbortController();
    progress.value = null;
    activity.value = { ...task, controller };
    if (notice.value?.kind === "error") notice.value = null;
    const onProgress = (latest: Progress) => {
      progress.value = latest;
    };
    try {
      await work({ signal: controller.signal, onProgress });
      return true;
    } catch (error) {
      const message = inAppTerms(messageOf(error));
      if (!controller.signal.aborted) {
        notice.value = { kind: "error", title: task.failure, details: [message], action: task.remedy?.(message) };
      }
      return false;
    } finally {
      activity.value = null;
    }
  });
  queue = done;
  return done;
}
