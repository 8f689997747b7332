import { batch, signal } from "@preact/signals";
import type { Cloud } from "../../src/cloud/cloud.ts";
import type { Options } from "../../src/options.ts";
import { noEdits, type Part } from "../../src/project/edits.ts";
import { counted } from "../../src/wording.ts";
import type { Findings } from "../engine/aligning.ts";
import type { Draft } from "../engine/job.ts";
import { notice, perform } from "./activity.ts";
import { clipBox, layers, showMesh, showPoints } from "./display.ts";
import { countMarked, draft, findings, measured, options, placing, scan, selection, unseen } from "./store.ts";

/** An edit toggles one flag on some points, or moves scans, so doing and undoing it are the same step between states. */
interface Edit {
  label: string;
  marks?: Marks;
  before: EditState;
  after: EditState;
}

interface Marks {
  flag: "removed" | "flipped";
  points: Uint32Array;
  /** For a crop, its box: a column-major matrix from the cloud's coordinates to those in which it spans -1 to 1. */
  box?: number[];
}

interface EditState {
  cloud: Cloud;
  revision: number;
  parts?: Part[];
  findings: Findings;
  normals?: Options["normals"];
}

export const done = signal<Edit[]>([]);
export const undone = signal<Edit[]>([]);
let lastRevision = 0;

export function clearHistory(): void {
  done.value = [];
  undone.value = [];
}

function toggle({ marks }: Edit, { cloud, revision, parts, normals, findings: found }: EditState): void {
  if (!draft.value) return;
  const edits = { ...draft.value.edits, parts };
  if (marks) {
    const { flag, points } = marks;
    const mask = edits[flag].slice();
    for (let at = 0; at < points.length; at++) mask[points[at]] = mask[points[at]] ? 0 : 1;
    edits[flag] = mask;
  } else {
    // The mesh and the box belong to where the scans were.
    showMesh.value = false;
    clipBox.value = null;
  }
  draft.value = { cloud, revision, edits };
  findings.value = found;
  if (normals) options.value = { ...options.value, normals };
  selection.value = null;
  placing.value = null;
  showPoints.value = true;
  if (marks?.flag !== "flipped") measured.value = [];
}

/** The points that are in sight and that are, or are not, selected. */
function pointsWhere(selected: boolean): Uint32Array {
  const [mask, removed] = [selection.value?.mask, unseen.value ?? []];
  const points = new Uint32Array(removed.length);
  let count = 0;
  for (let point = 0; point < removed.length; point++) {
    if (!removed[point] && Boolean(mask?.[point]) === selected) points[count++] = point;
  }
  return points.slice(0, count);
}

function commit(label: string, marks: Marks | undefined, changes: Partial<EditState> = {}): void {
  if (!draft.value || marks?.points.length === 0) return;
  const { cloud, revision, edits } = draft.value;
  const state = { cloud, revision, parts: edits.parts, findings: findings.value };
  const before = { ...state, normals: changes.normals && options.value.normals };
  const edit = { label, marks, before, after: { ...state, revision: ++lastRevision, ...changes } };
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
  });
}

export const undo = () => step(done, undone, "before");
export const redo = () => step(undone, done, "after");
export const removePoints = (label: string, points: Uint32Array, box?: number[]) =>
  commit(label, { flag: "removed", points, box });
export const deleteSelected = () => removePoints("delete points", pointsWhere(true));
export const keepSelected = () => removePoints("keep points", pointsWhere(false));

export function commitParts(label: string, parts: Part[], found: Findings): void {
  commit(label, undefined, { parts, findings: found });
}

/** Turns the selected normals over, or all of them. A cloud with neither normals nor faces is given estimated ones first. */
export async function flipNormals(): Promise<void> {
  const [current, engine] = [draft.value, scan.value?.engine];
  if (!current || !engine) return;
  const points = pointsWhere(selection.value !== null);
  await perform({ label: "Estimating normals", failure: "Could not estimate normals" }, async (control) => {
    const usable = current.cloud.faces || (current.cloud.normals && options.value.normals !== "estimate");
    const cloud = usable
      ? current.cloud
      : { ...current.cloud, normals: await engine.call("normals", current, control) };
    control.signal.throwIfAborted();
    // Left on auto, the next fit would take the flipped normals for a fault and repair them.
    const details = options.value.normals === "keep" ? [] : ["Normals is now set to Keep, under Advanced."];
    commit("flip normals", { flag: "flipped", points }, { cloud, normals: "keep" });
    if (!cloud.faces) layers.value = { ...layers.value, normals: true };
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

/** The present edits, carried over to a cloud that begins with the same points. A sample does not. */
export function extendedDraft(cloud: Cloud, parts: Part[], isSample: boolean): Draft {
  const edits = noEdits(cloud, parts);
  const current = draft.value;
  if (!current || current.revision === 0 || current.edits.removed.length > edits.removed.length || isSample) {
    return { cloud, edits, revision: 0 };
  }
  edits.removed.set(current.edits.removed);
  const { parts: posed, removed } = current.edits;
  if (posed) edits.parts = [...posed, ...parts.filter(({ start }) => start >= removed.length)];
  // Flips of estimated normals mean nothing once those normals are gone.
  if (current.cloud === scan.value?.cloud) edits.flipped.set(current.edits.flipped);
  return { cloud, edits, revision: ++lastRevision };
}
