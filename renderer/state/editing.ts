import { batch, signal } from "@preact/signals";
import type { Cloud } from "../../src/cloud/cloud.ts";
import { counted } from "../../src/formats/wording.ts";
import type { Options } from "../../src/options.ts";
import { type Edits, noEdits } from "../../src/project/project.ts";
import type { Draft } from "../engine/job.ts";
import { notice, perform } from "./activity.ts";
import { layers, showPoints } from "./display.ts";
import { countMarked, draft, measured, options, scan, selection } from "./store.ts";

/** An edit toggles one flag on some points, so doing and undoing it are the same step between two states. */
interface Edit {
  label: string;
  flag: keyof Edits;
  points: Uint32Array;
  before: EditState;
  after: EditState;
}

interface EditState {
  cloud: Cloud;
  revision: number;
  normals?: Options["normals"];
}

export const done = signal<Edit[]>([]);
export const undone = signal<Edit[]>([]);
let lastRevision = 0;

export function clearHistory(): void {
  done.value = [];
  undone.value = [];
}

function toggle({ flag, points }: Edit, { cloud, revision, normals }: EditState): void {
  if (!draft.value) return;
  const mask = draft.value.edits[flag].slice();
  for (let at = 0; at < points.length; at++) mask[points[at]] = mask[points[at]] ? 0 : 1;
  draft.value = { cloud, revision, edits: { ...draft.value.edits, [flag]: mask } };
  if (normals) options.value = { ...options.value, normals };
  selection.value = null;
  if (flag === "removed") measured.value = [];
}

/** The points that are still there and that are, or are not, selected. */
function pointsWhere(selected: boolean): Uint32Array {
  const [mask, removed] = [selection.value?.mask, draft.value?.edits.removed ?? []];
  const points = new Uint32Array(removed.length);
  let count = 0;
  for (let point = 0; point < removed.length; point++) {
    if (!removed[point] && Boolean(mask?.[point]) === selected) points[count++] = point;
  }
  return points.slice(0, count);
}

function commit(label: string, flag: keyof Edits, points: Uint32Array, changes: Partial<EditState> = {}): void {
  if (!draft.value || points.length === 0) return;
  const { cloud, revision } = draft.value;
  const before = { cloud, revision, normals: changes.normals && options.value.normals };
  const edit = { label, flag, points, before, after: { cloud, revision: ++lastRevision, ...changes } };
  batch(() => {
    toggle(edit, edit.after);
    done.value = [...done.value, edit];
    undone.value = [];
  });
}

function step(from: typeof done, to: typeof done, side: "before" | "after"): void {
  const edit = from.value.at(-1);
  if (!edit) return;
  batch(() => {
    toggle(edit, edit[side]);
    from.value = from.value.slice(0, -1);
    to.value = [...to.value, edit];
    showPoints.value = true;
  });
}

export const undo = () => step(done, undone, "before");
export const redo = () => step(undone, done, "after");
export const deleteSelected = () => commit("delete points", "removed", pointsWhere(true));
export const keepSelected = () => commit("keep points", "removed", pointsWhere(false));

/** Turns the selected normals over, or all of them. A cloud that has none is given estimated ones first. */
export async function flipNormals(): Promise<void> {
  const [current, engine] = [draft.value, scan.value?.engine];
  if (!current || !engine) return;
  const points = pointsWhere(selection.value !== null);
  await perform({ label: "Estimating normals", failure: "Could not estimate normals" }, async (control) => {
    const usable = current.cloud.normals && options.value.normals !== "estimate";
    const cloud = usable
      ? current.cloud
      : { ...current.cloud, normals: await engine.call("normals", current, control) };
    control.signal.throwIfAborted();
    // Left on auto, the next fit would take the flipped normals for a fault and repair them.
    const details = options.value.normals === "keep" ? [] : ["Normals is now set to Keep, under Advanced."];
    commit("flip normals", "flipped", points, { cloud, normals: "keep" });
    layers.value = { ...layers.value, normals: true };
    notice.value = { kind: "done", title: `Flipped ${counted(points.length, "normal")}`, details };
  });
}

export type Combination = "replace" | "add" | "subtract";

export function select(points: Uint32Array, combination: Combination): void {
  if (!draft.value) return;
  const previous = combination === "replace" ? undefined : selection.value?.mask;
  const mask = previous?.slice() ?? new Uint8Array(draft.value.edits.removed.length);
  const mark = combination === "subtract" ? 0 : 1;
  for (let at = 0; at < points.length; at++) mask[points[at]] = mark;
  const count = countMarked(mask);
  selection.value = count > 0 ? { mask, count } : null;
  showPoints.value = true;
}

export const selectAll = () => select(pointsWhere(false), "add");
export const invertSelection = () => select(pointsWhere(false), "replace");

/** The present edits, carried over to a cloud that begins with the same points. */
export function extendedDraft(cloud: Cloud): Draft {
  const edits = noEdits(cloud);
  const current = draft.value;
  if (!current || current.revision === 0 || current.edits.removed.length > edits.removed.length) {
    return { cloud, edits, revision: 0 };
  }
  edits.removed.set(current.edits.removed);
  // Flips of estimated normals mean nothing once those normals are gone.
  if (current.cloud === scan.value?.cloud) edits.flipped.set(current.edits.flipped);
  return { cloud, edits, revision: ++lastRevision };
}
