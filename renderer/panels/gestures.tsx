import { signal } from "@preact/signals";
import { Vector4 } from "three";
import type { Pixel } from "../picking/screen-index.ts";
import { activity } from "../state/activity.ts";
import { tool, viewer } from "../state/display.ts";
import { measureTo, orbitAbout, selectInside } from "../state/pointing.ts";
import { measured, scan, selection } from "../state/store.ts";
import { pointAt } from "../view/extent.ts";

/** A press that strays no farther than this is a click. */
const CLICK_PIXELS = 4;

const outline = signal<Pixel[]>([]);

const pixelOf = (event: MouseEvent): Pixel => [event.offsetX, event.offsetY];
const apart = (a: Pixel, b: Pixel) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Turns what the left button does on the canvas into selections and picks. */
export function followGestures(canvas: HTMLCanvasElement): void {
  let start: Pixel | null = null;
  let dragged = false;
  const selecting = () => tool.value === "box" || tool.value === "lasso";
  const reset = () => {
    start = null;
    outline.value = [];
  };

  canvas.addEventListener("pointerdown", (event) => {
    // Otherwise the next shortcut would put a focus ring around the whole view.
    canvas.classList.add("pointed");
    if (event.button !== 0) return;
    start = pixelOf(event);
    dragged = false;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!start) return;
    const here = pixelOf(event);
    dragged ||= apart(start, here) > CLICK_PIXELS;
    if (!dragged || !selecting()) return;
    const path = outline.value.length > 0 ? outline.value : [start];
    if (tool.value === "box") outline.value = [start, [here[0], start[1]], here, [start[0], here[1]]];
    else if (apart(path[path.length - 1], here) >= 2) outline.value = [...path, here];
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!start || event.button !== 0) return;
    const combination = event.altKey ? "subtract" : event.shiftKey ? "add" : "replace";
    if (!dragged && tool.value === "measure") void measureTo(start);
    else if (!dragged && selecting() && combination === "replace") selection.value = null;
    else if (outline.value.length >= 3 && !activity.value) void selectInside(outline.value, combination);
    reset();
  });
  canvas.addEventListener("blur", () => canvas.classList.remove("pointed"));
  canvas.addEventListener("pointercancel", reset);
  canvas.addEventListener("dblclick", (event) => {
    if (tool.value === "orbit") void orbitAbout(pixelOf(event));
  });
}

function measuredPixels(): Pixel[] {
  if (!scan.value || measured.value.length === 0) return [];
  const [sight, { positions }] = [viewer.value?.sight.value, scan.value.drawn];
  return measured.value.flatMap((point): Pixel[] => {
    if (!sight) return [];
    const { x, y, w } = new Vector4(...pointAt(positions, point), 1).applyMatrix4(sight.toClip);
    return w > 0 ? [[(0.5 + x / w / 2) * sight.width, (0.5 - y / w / 2) * sight.height]] : [];
  });
}

export function GestureOverlay() {
  const ends = measuredPixels();
  return (
    <svg class="gestures" aria-hidden="true">
      <polygon points={outline.value.join(" ")} />
      <polyline points={ends.join(" ")} />
      {ends.map(([x, y], end) => (
        <circle key={end} cx={x} cy={y} r="5" />
      ))}
    </svg>
  );
}
