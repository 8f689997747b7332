import { computed, signal } from "@preact/signals";
import type { Loaded, Ticket } from "../../electron/shared/protocol.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { type Options, resolveOptions } from "../../src/options.ts";
import type { Report } from "../../src/report.ts";
import { type Draft, fitKey, type Job, meshKey } from "../engine/job.ts";
import type { Remote } from "../engine/remote.ts";
import type { EngineMethods } from "../engine/worker.ts";
import type { PickerMethods } from "../picking/worker.ts";
import type { Drawn } from "../view/extent.ts";

/** What was opened, with the workers that serve it. They end with it, which returns their memory at once. */
export interface Scan extends Omit<Loaded, "project"> {
  tickets: Ticket[];
  /** The columns that the user gave, if any. */
  givenColumns?: string;
  sample: boolean;
  /** How long it took to read. */
  seconds: number;
  drawn: Drawn;
  engine: Remote<EngineMethods>;
  picker: Remote<PickerMethods>;
}

export interface Result {
  job: Job;
  mesh: Mesh;
  /** The preview, which stands in for a huge mesh while the camera moves. */
  coarse: Mesh | null;
  report: Report;
}

export interface Selection {
  mask: Uint8Array;
  count: number;
}

export const scan = signal<Scan | null>(null);
export const draft = signal<Draft | null>(null);
export const options = signal(resolveOptions());
export const result = signal<Result | null>(null);
export const selection = signal<Selection | null>(null);
/** The two ends of a measurement, as indices of points. */
export const measured = signal<number[]>([]);

/** The coarse mesh that stands in for the result while it is made. */
export const preview = signal<Mesh | null>(null);

/** The project file that holds the work, and the state in which it was last written or opened. */
export const savedProject = signal<{ ticket: Ticket; revision: number; options: Options } | null>(null);
/** The last edit and the last mesh that reached a file of any kind. */
export const safe = signal<{ revision: number; mesh: string | null }>({ revision: 0, mesh: null });

export const job = computed<Job | null>(() => draft.value && { ...draft.value, options: options.value });

/** Whether the shown mesh came from the present points and fit, and whether also from the present detail. */
export const fitIsCurrent = computed(
  () => !!job.value && !!result.value && fitKey(job.value) === fitKey(result.value.job),
);
export const meshIsCurrent = computed(
  () => !!job.value && !!result.value && meshKey(job.value) === meshKey(result.value.job),
);

export const unsaved = computed(() => {
  if (!scan.value || !draft.value) return false;
  if (draft.value.revision !== safe.value.revision) return true;
  // A sample's mesh is a click away, so looking through the samples is never interrupted.
  return !scan.value.sample && !!result.value && meshKey(result.value.job) !== safe.value.mesh;
});

export function countMarked(mask: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < mask.length; at++) if (mask[at]) count++;
  return count;
}

export const removedCount = computed(() => (draft.value ? countMarked(draft.value.edits.removed) : 0));

/** The scan's name without its extension, as the start of the names of files made from it. */
export const stem = computed(() => scan.value?.tickets[0].name.replace(/(?<=.)\.[^.]*$/, "") ?? "");
