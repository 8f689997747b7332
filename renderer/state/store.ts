import { computed, signal } from "@preact/signals";
import type { Loaded, Ticket } from "../../host/protocol/protocol.ts";
import { composePoses, IDENTITY } from "../../src/cloud/pose.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { type Options, resolveOptions } from "../../src/options.ts";
import { isLeftOut, type Part } from "../../src/project/edits.ts";
import type { Report } from "../../src/report.ts";
import type { Vector3 } from "../../src/vector.ts";
import type { Findings, Picks } from "../engine/aligning.ts";
import { type Draft, fitKey, type Job, meshKey, withRuns } from "../engine/job.ts";
import type { Remote } from "../engine/remote.ts";
import type { EngineMethods } from "../engine/worker.ts";
import type { PickerMethods } from "../picking/worker.ts";
import { type Drawn, posedDrawn } from "../view/extent.ts";

/** What was opened, with the workers that serve it. They end with it, which returns their memory at once. */
export interface Scan extends Omit<Loaded, "project"> {
  tickets: Ticket[];
  /** The columns that the user gave, if any. */
  givenColumns?: string;
  /** The name of the dropped folder that the tickets are the scans of. */
  folder?: string;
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
  /** The same triangles as they are drawn, with normals split at creases. */
  shaded: Mesh;
  /** The preview, which stands in for a huge mesh while the camera moves. */
  coarse: Mesh | null;
  report: Report;
  /** How many triangles the mesh has before it is simplified, or a guess if that was never seen. */
  fullCount: number;
}

export interface Selection {
  mask: Uint8Array;
  count: number;
}

/** The scan as it was read. */
export const opened = signal<Scan | null>(null);
export const draft = signal<Draft | null>(null);
export const options = signal(resolveOptions());
export const result = signal<Result | null>(null);
export const selection = signal<Selection | null>(null);
/** The two ends of a measurement, as they are drawn. */
export const measured = signal<Vector3[]>([]);

export const NO_FINDINGS: Findings = { unaligned: false, table: null };
export const findings = signal(NO_FINDINGS);

const NO_PARTS: Part[] = [];
export const parts = computed(() => draft.value?.edits.parts ?? NO_PARTS);
/** The scans that are switched off in the list. That changes only the view. */
export const hiddenParts = signal<number[]>([]);
/** The picks so far, while a scan is placed by hand. It is then drawn `aside` from where it lies. */
export const placing = signal<(Picks & { aside: Vector3 }) | null>(null);
const aside = computed(() => placing.value?.aside);

/** The open scan, drawn with each of its parts where it now lies. */
export const scan = computed<Scan | null>(() => {
  const [read, shift] = [opened.value, aside.value];
  if (!read || !(shift || parts.value.some(({ placement }) => placement))) return read;
  const runs = parts.value.map((part, at) => {
    const pose = part.placement?.pose ?? IDENTITY;
    if (!shift || at !== placing.peek()?.part) return { ...part, pose, counts: !isLeftOut(part) };
    const shifting = IDENTITY.with(3, shift[0]).with(7, shift[1]).with(11, shift[2]);
    return { ...part, pose: composePoses(shifting, pose), counts: true };
  });
  return { ...read, drawn: posedDrawn(read.drawn, read.cloud.positions, runs) };
});

/** The scans that are not drawn. */
export const outOfSight = computed(() => {
  const picks = aside.value && placing.peek();
  const isShown = (part: Part, at: number) =>
    picks ? at === picks.part || picks.among.includes(at) : !isLeftOut(part) && !hiddenParts.value.includes(at);
  return parts.value.filter((part, at) => !isShown(part, at));
});

const removed = computed(() => draft.value?.edits.removed);
/** Marks the points that are neither drawn nor picked. */
export const unseen = computed(() => removed.value && withRuns(removed.value, outOfSight.value));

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
export const stem = computed(() => {
  const [name = ""] = opened.value?.folder
    ? [opened.value.folder]
    : (opened.value?.tickets.map(({ name }) => name) ?? []);
  return name.replace(/(?<=.)\.[^.]*$/, "");
});
