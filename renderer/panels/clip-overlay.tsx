import { useRef } from "preact/hooks";
import { Vector3 } from "three";
import type { Vector3 as Triple } from "../../src/vector.ts";
import type { Pixel } from "../picking/screen-index.ts";
import { sharesToDrawn } from "../state/clipping.ts";
import { clipBox, viewer } from "../state/display.ts";
import { type ClipBox, withSide } from "../view/clip-box.ts";
import { pixelAt } from "../view/viewer.ts";

type Side = "low" | "high";

const NAMES = { low: ["Left", "Bottom", "Back"], high: ["Right", "Top", "Front"] };
const KEY_STEPS: Record<string, number> = { ArrowUp: 0.02, ArrowRight: 0.02, ArrowDown: -0.02, ArrowLeft: -0.02 };

function pixelOfShares(shares: number[]): Pixel | null {
  const [sight, toDrawn] = [viewer.value?.sight.value, sharesToDrawn.value];
  return sight && toDrawn ? pixelAt(sight, new Vector3().fromArray(shares).applyMatrix4(toDrawn).toArray()) : null;
}

function looksAway(centre: Triple, side: Side, axis: number): boolean {
  const [sight, toDrawn] = [viewer.value?.sight.value, sharesToDrawn.value];
  if (!sight || !toDrawn) return false;
  const eye = new Vector3().applyMatrix4(sight.toCamera.clone().multiply(toDrawn).invert());
  return eye.getComponent(axis) > centre[axis] !== (side === "high");
}

function Handle({ box, side, axis }: { box: ClipBox; side: Side; axis: number }) {
  const grip = useRef<{ x: number; y: number; share: number; along: Pixel } | null>(null);
  const share = box[side][axis];
  const centre = box.low.map((low, at) => (at === axis ? share : (low + box.high[at]) / 2)) as Triple;
  const [pixel, ahead] = [pixelOfShares(centre), pixelOfShares(centre.with(axis, share + 0.01))];
  if (!pixel || !ahead) return null;
  const along: Pixel = [100 * (ahead[0] - pixel[0]), 100 * (ahead[1] - pixel[1])];
  function moveTo(next: number): void {
    clipBox.value &&= withSide(clipBox.value, side, axis, next);
  }
  function take(event: PointerEvent): void {
    (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
    grip.current = { x: event.clientX, y: event.clientY, share, along };
  }
  function drag({ clientX, clientY }: PointerEvent): void {
    if (!grip.current) return;
    const {
      x,
      y,
      share: start,
      along: [across, down],
    } = grip.current;
    // Seen end on, a side would leap at the slightest move.
    moveTo(start + ((clientX - x) * across + (clientY - y) * down) / Math.max(across ** 2 + down ** 2, 60 ** 2));
  }
  function release(): void {
    grip.current = null;
  }
  return (
    <div
      class={looksAway(centre, side, axis) ? "handle far" : "handle"}
      role="slider"
      tabIndex={0}
      aria-label={`${NAMES[side][axis]} of the clip box`}
      aria-valuenow={Math.round(100 * share)}
      title={NAMES[side][axis]}
      style={{ translate: `${pixel[0]}px ${pixel[1]}px` }}
      onPointerDown={take}
      onPointerMove={drag}
      onLostPointerCapture={release}
      onKeyDown={({ key }) => key in KEY_STEPS && moveTo(share + KEY_STEPS[key])}
    />
  );
}

/** The clip box's edges, and a handle in the middle of each side. */
export function ClipOverlay() {
  const box = clipBox.value;
  if (!box) return null;
  const corners = Array.from({ length: 8 }, (_, corner) =>
    pixelOfShares([0, 1, 2].map((axis) => box[corner & (1 << axis) ? "high" : "low"][axis])),
  );
  const edges = corners.flatMap((from, corner) =>
    [1, 2, 4].map((bit) =>
      !(corner & bit) && from && corners[corner | bit] ? `M${from}L${corners[corner | bit]}` : "",
    ),
  );
  return (
    <div class="clip">
      <svg aria-hidden="true">
        <path d={edges.join("")} />
      </svg>
      {(["low", "high"] as const).flatMap((side) =>
        [0, 1, 2].map((axis) => <Handle key={side + axis} box={box} side={side} axis={axis} />),
      )}
    </div>
  );
}
