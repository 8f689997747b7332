import { Vector3 } from "three";
import type { Pixel } from "../picking/screen-index.ts";
import { perform } from "./activity.ts";
import { cut, viewer } from "./display.ts";
import { type Combination, select } from "./editing.ts";
import { draft, measured, scan } from "./store.ts";

function query() {
  const sight = viewer.value?.sight.value;
  if (!scan.value || !draft.value || !sight) return null;
  const view = { toClip: sight.toClip.toArray(), cut: cut.value, width: sight.width, height: sight.height };
  const projection = { ...view, positions: scan.value.drawn.positions, removed: draft.value.edits.removed };
  return { projection, key: JSON.stringify([view, draft.value.revision]) };
}

export async function selectInside(outline: Pixel[], combination: Combination): Promise<void> {
  const [asked, picker] = [query(), scan.value?.picker];
  if (!asked || !picker) return;
  await perform({ label: "Selecting", failure: "Could not select points" }, async (control) => {
    const points = await picker.call("inside", { ...asked, outline }, control);
    control.signal.throwIfAborted();
    select(points, combination);
  });
}

/** A pick that fails, as when its scan is closed meanwhile, is a miss. */
async function pick(pixel: Pixel): Promise<number | null> {
  const asked = query();
  return asked && ((await scan.value?.picker.call("pick", { ...asked, pixel }).catch(() => null)) ?? null);
}

export async function measureTo(pixel: Pixel): Promise<void> {
  const point = await pick(pixel);
  if (point !== null) measured.value = measured.value.length === 1 ? [...measured.value, point] : [point];
}

export async function orbitAbout(pixel: Pixel): Promise<void> {
  const point = await pick(pixel);
  if (point === null || !scan.value || !viewer.value) return;
  const place = new Vector3().fromArray(scan.value.drawn.positions, 3 * point);
  viewer.value.rig.orbitAbout(viewer.value.stage.localToWorld(place));
}
