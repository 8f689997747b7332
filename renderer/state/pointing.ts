import { Vector3 } from "three";
import type { Vector3 as Triple } from "../../src/vector.ts";
import type { Pixel } from "../picking/screen-index.ts";
import { pointAt } from "../view/extent.ts";
import { perform } from "./activity.ts";
import { drawnToBox, hiddenSide } from "./clipping.ts";
import { cut, viewer } from "./display.ts";
import { type Combination, select } from "./editing.ts";
import { drawnPlace, meshAlone } from "./framing.ts";
import { pickForPair } from "./scans.ts";
import { draft, measured, outOfSight, placing, scan, unseen } from "./store.ts";

function clipping() {
  return { cut: cut.value, toBox: drawnToBox.value?.toArray() ?? null };
}

function query() {
  const sight = viewer.value?.sight.value;
  if (!scan.value || !unseen.value || !sight) return null;
  const view = { ...clipping(), toClip: sight.toClip.toArray(), width: sight.width, height: sight.height };
  const projection = { ...view, positions: scan.value.drawn.positions, removed: unseen.value };
  return { projection, key: JSON.stringify([view, draft.value?.revision, outOfSight.value, placing.value?.aside]) };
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
async function pickPoint(pixel: Pixel): Promise<number | null> {
  const asked = query();
  return asked && ((await scan.value?.picker.call("pick", { ...asked, pixel }).catch(() => null)) ?? null);
}

/** The drawn place under the pixel. Hidden points would give a wrong one, as on a wall that is taken off. */
async function pickPlace(pixel: Pixel): Promise<Triple | null> {
  const [opened, mesh, sight] = [scan.value, meshAlone(), viewer.value?.sight.value];
  if (!opened || !sight) return null;
  if (!mesh) {
    const point = await pickPoint(pixel);
    return point === null ? null : pointAt(opened.drawn.positions, point);
  }
  const eye = new Vector3().applyMatrix4(sight.toCamera.clone().invert());
  const through = new Vector3((2 * pixel[0]) / sight.width - 1, 1 - (2 * pixel[1]) / sight.height, 0);
  const direction = through.applyMatrix4(sight.toClip.clone().invert()).sub(eye).toArray();
  const line = { eye: eye.toArray(), direction, offset: drawnPlace(mesh.origin) };
  const aim = { ...clipping(), ...line, hiddenSide: hiddenSide.value };
  const { positions, triangles } = mesh;
  return opened.picker.call("hit", { mesh: { positions, triangles }, aim }).catch(() => null);
}

export async function measureTo(pixel: Pixel): Promise<void> {
  const place = await pickPlace(pixel);
  if (place) measured.value = measured.value.length === 1 ? [...measured.value, place] : [place];
}

export async function pairAt(pixel: Pixel): Promise<void> {
  const point = await pickPoint(pixel);
  if (point !== null) await pickForPair(point);
}

export async function orbitAbout(pixel: Pixel): Promise<void> {
  const place = await pickPlace(pixel);
  if (place) viewer.value?.rig.orbitAbout(viewer.value.stage.localToWorld(new Vector3(...place)));
}
