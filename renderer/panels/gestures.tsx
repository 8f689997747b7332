import { signal } from "@preact/signals";
import type { Vector3 } from "../../src/vector.ts";
import type { Pixel } from "../picking/screen-index.ts";
import { activity } from "../state/activity.ts";
import { tool, viewer } from "../state/display.ts";
import { measureTo, orbitAbout, pairAt, selectInside } from "../state/pointing.ts";
import { measured, placing, scan, selection } from "../state/store.ts";
import { pointAt } from "../view/extent.ts";
import { pixelAt } from "../view/viewer.ts";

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
    if (!dragged && placing.value && !activity.value) void pairAt(start);
    else if (!dragged && tool.value === "measure") void measureTo(start);
    else if (!dragged && selecting() && combination === "replace") selection.value = null;
    else if (outline.value.length >= 3 && !activity.value) void selectInside(outline.value, combination);
    reset();
  });
  canvas.addEventListener("blur", () => canvas.classList.remove("pointed"));
  canvas.addEventListener("pointercancel", reset);
  canvas.addEventListener("dblclick", (event) => {
    if (tool.value === "orbit" && !placing.value) void orbitAbout(pixelOf(event));
  });
}

function pixelsOf(places: Vector3[]): (Pixel | null)[] {
  const sight = places.length > 0 && viewer.value?.sight.value;
  return places.map((place) => (sight ? pixelAt(sight, place) : null));
}

export function GestureOverlay() {
  const ends = pixelsOf(measured.value).filter((pixel) => pixel !== null);
  const positions = scan.value?.drawn.positions ?? [];
  const picks = [placing.value?.from ?? [], placing.value?.to ?? []].map((points) =>
    pixelsOf(points.map((point) => pointAt(positions, point))),
  );
  return (
    <svg class="gestures" aria-hidden="true">
      <polygon points={outline.value.join(" ")} />
      <polyline points={ends.join(" ")} />
      {ends.map(([x, y], end) => (
        <circle key={end} cx={x} cy={y} r="5" />
      ))}
      {picks.flatMap((pixels, side) =>
        pixels.map(
          (pixel, pair) =>
            pixel && (
              <g key={`${side} ${pair}`} transform={`translate(${pixel})`}>
                <circle r="9" />
                <text>{pair + 1}</text>
              </g>
            ),
        ),
      )}
    </svg>
  );
}
