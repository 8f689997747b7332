import { computed } from "@preact/signals";
import { Matrix4 } from "three";
import { counted } from "../../src/wording.ts";
import { clippedPoints } from "../picking/visibility.ts";
import { boxAround, cubeToShares, sharesToWorld } from "../view/clip-box.ts";
import { type HiddenSide, outwardness } from "../view/room.ts";
import { notice } from "./activity.ts";
import { clipBox, nearWallsChoice } from "./display.ts";
import { removePoints } from "./editing.ts";
import { drawnSample, meshAlone } from "./framing.ts";
import { inWorld, worldSample, worldToDrawn } from "./orientation.ts";
import { draft, result, scan } from "./store.ts";

/** What the clip box is sized by: an isolated object while that is all that is shown, and otherwise the scan. */
const boxed = computed(() => {
  const object = result.value?.report.base && meshAlone();
  return object ? drawnSample(object).map(inWorld) : worldSample.value;
});
const turn = computed(() => clipBox.value?.turn);
const boxFrame = computed(() => (turn.value === undefined ? null : sharesToWorld(boxed.value, turn.value)));

/** From the shares in which the clip box is given to the drawn positions. */
export const sharesToDrawn = computed(() => boxFrame.value && worldToDrawn.value.clone().multiply(boxFrame.value));

/** From the drawn positions to the space in which the clip box is the cube between -1 and 1. */
export const drawnToBox = computed(
  () => clipBox.value && (sharesToDrawn.value?.clone().multiply(cubeToShares(clipBox.value)).invert() ?? null),
);

export function toggleClipBox(): void {
  clipBox.value = clipBox.value ? null : boxAround(boxed.value);
}

export function cropToBox(): void {
  if (!drawnToBox.value || !scan.value || !draft.value) return;
  const clipping = { cut: [0, 0, 0, -1], toBox: drawnToBox.value.toArray() };
  const { removed } = draft.value.edits;
  const outside = clippedPoints(clipping, scan.value.drawn.positions, removed);
  if (outside.length === 0) {
    notice.value = { kind: "warning", title: "No point lies outside the box. Drag its sides inward first." };
    return;
  }
  const [x, y, z] = scan.value.drawn.origin;
  removePoints(
    "crop",
    outside,
    drawnToBox.value
      .clone()
      .multiply(new Matrix4().makeTranslation(-x, -y, -z))
      .toArray(),
  );
  clipBox.value = null;
  notice.value = { kind: "done", title: `Cropped away ${counted(outside.length, "point")}` };
}

/** A surface whose outwardness is within this of 0 encloses nothing. */
const LEAST_ENCLOSING = 0.25;
const facing = computed(() => (result.value ? outwardness(result.value.mesh) : 0));

export const isRoom = computed(() => facing.value < -LEAST_ENCLOSING);
export const hidesNearWalls = computed(() => nearWallsChoice.value ?? isRoom.value);

/** Leaving out the side that looks outward takes off whichever walls are nearest. A room's is the back. */
export const hiddenSide = computed<HiddenSide>(() => {
  if (!hidesNearWalls.value) return null;
  return facing.value > LEAST_ENCLOSING ? "front" : "back";
});
