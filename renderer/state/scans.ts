// Aligning the scans of the list: all at once, or one by three pairs of points.
import { batch } from "@preact/signals";
import { Vector3 } from "three";
import { isLeftOut, type Part } from "../../src/project/edits.ts";
import type { Control } from "../../src/report.ts";
import { counted } from "../../src/wording.ts";
import { extentOf, samplePoints } from "../view/extent.ts";
import { notice, perform } from "./activity.ts";
import { colorByScan, showMesh, showPoints, tool, viewer } from "./display.ts";
import { commitParts } from "./editing.ts";
import { surveyOf } from "./offers.ts";
import { draft, hiddenParts, measured, parts, placing, scan, selection } from "./store.ts";

export const PAIRS = 3;

/** The list shows the rest. */
const MOST_NAMED = 4;

export function leftOutBecause({ name, placement }: Part): string {
  const cause = placement?.reason === "ambiguous" ? "fits the others in more than one way" : "fits none of the others";
  return `${name} ${cause}, so it is left out of the mesh.`;
}

export function showPart(index: number, shown: boolean): void {
  batch(() => {
    hiddenParts.value = [...hiddenParts.value.filter((each) => each !== index), ...(shown ? [] : [index])];
    selection.value = null;
    showPoints.value = true;
  });
}

async function takeParts(label: string, placed: Part[], control: Required<Control>): Promise<void> {
  if (!scan.value || !draft.value) return;
  const next = { ...draft.value, edits: { ...draft.value.edits, parts: placed } };
  const found = await surveyOf(scan.value.engine, next, control);
  control.signal.throwIfAborted();
  commitParts(label, placed, found);
}

export async function alignScans(): Promise<void> {
  await perform({ label: "Aligning", failure: "Could not align the scans" }, async (control) => {
    if (!scan.value || !draft.value) return;
    const aligned = await scan.value.engine.call("align", draft.value, control);
    await takeParts("align", aligned, control);
    const leftOut = aligned.filter(isLeftOut);
    notice.value =
      leftOut.length === 0
        ? { kind: "done", title: `Aligned ${counted(aligned.length, "scan")}` }
        : {
            kind: "warning",
            title: `${leftOut.length} of ${aligned.length} scans could not be placed with confidence`,
            details: leftOut.slice(0, MOST_NAMED).map(leftOutBecause),
            action: { label: "Place by hand", run: () => startPlacing(aligned.indexOf(leftOut[0])) },
          };
  });
}

/** Draws the scan to the right of the others, where the same places can be picked on both. */
export function startPlacing(part: number): void {
  const among = parts.value.flatMap((each, at) =>
    at === part || isLeftOut(each) || hiddenParts.value.includes(at) ? [] : [at],
  );
  if (among.length === 0) {
    notice.value = { kind: "warning", title: "Show at least one other scan to place this one against" };
    return;
  }
  placing.value = null;
  const [positions, sight] = [scan.value?.drawn.positions, viewer.value?.sight.value];
  if (!positions || !sight) return;
  const right = new Vector3(1, 0, 0).transformDirection(sight.toCamera.clone().invert());
  const [own, others] = [[part], among].map((indices) => {
    const sample = indices.flatMap((at) => {
      const { start, count } = parts.value[at];
      return samplePoints(positions.subarray(3 * start, 3 * (start + count)));
    });
    return extentOf(sample);
  });
  const distance = 0.8 * (Math.hypot(...own.half) + Math.hypot(...others.half));
  const aside = new Vector3(...others.centre).sub(new Vector3(...own.centre)).addScaledVector(right, distance);
  batch(() => {
    placing.value = { part, among, aside: aside.toArray(), from: [], to: [] };
    showPoints.value = true;
    showMesh.value = false;
    tool.value = "orbit";
    selection.value = null;
    measured.value = [];
    notice.value = null;
    // The scans' own colours show more places to recognise.
    if (scan.value?.cloud.colors) colorByScan.value = false;
  });
}

export function takeBackPick(): void {
  const picks = placing.value;
  if (!picks) return;
  const side = picks.from.length > picks.to.length ? "from" : "to";
  placing.value = { ...picks, [side]: picks[side].slice(0, -1) };
}

/** A second click on the same side, before its partner is picked, corrects the first. */
export async function pickForPair(point: number): Promise<void> {
  const before = placing.value;
  if (!before) return;
  const { start, count, name } = parts.value[before.part];
  const side = point >= start && point < start + count ? "from" : "to";
  const whole = Math.min(before.from.length, before.to.length, PAIRS - 1);
  const picks = { ...before, [side]: [...before[side].slice(0, whole), point] };
  placing.value = picks;
  if (picks.from.length < PAIRS || picks.to.length < PAIRS) return;
  await perform({ label: `Placing ${name}`, failure: `Could not place ${name}` }, async (control) => {
    if (!scan.value || !draft.value) return;
    const snapped = await scan.value.engine.call("snap", { draft: draft.value, picks }, control);
    if (isLeftOut(snapped)) {
      placing.value = { ...picks, from: [], to: [] };
      throw new Error("It does not fit the other scans near those points. Pick three others, far apart.");
    }
    await takeParts("place a scan", parts.value.with(picks.part, snapped), control);
    colorByScan.value = true;
    notice.value = { kind: "done", title: `Placed ${name}` };
  });
}
