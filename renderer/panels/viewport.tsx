import { effect, useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { messageOf } from "../../host/protocol/protocol.ts";
import { bindScene } from "../scene/scene.ts";
import { tool, viewer } from "../state/display.ts";
import { placing, scan } from "../state/store.ts";
import { Viewer } from "../view/viewer.ts";
import { ClipOverlay } from "./clip-overlay.tsx";
import { DisplayBar, LayersMenu } from "./display-bar.tsx";
import { followGestures, GestureOverlay } from "./gestures.tsx";
import { Hint } from "./hints.tsx";
import { Compass, Legend, ScaleBar } from "./instruments.tsx";
import { ToolRail } from "./tools.tsx";

/** Returns what went wrong, if anything did. */
function startViewer(canvas: HTMLCanvasElement): string | null {
  try {
    const started = new Viewer(canvas);
    bindScene(started);
    followGestures(canvas);
    effect(() => started.rig.lendLeftButton(tool.value === "box" || tool.value === "lasso"));
    viewer.value = started;
    return null;
  } catch (error) {
    return messageOf(error);
  }
}

export function Viewport() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const failure = useSignal<string | null>(null);
  useEffect(() => {
    if (canvas.current) failure.value = startViewer(canvas.current);
  }, []);
  return (
    <div class="viewport" data-tool={placing.value ? "pair" : tool.value} inert={!scan.value}>
      <canvas
        ref={canvas}
        tabIndex={0}
        aria-label="3D view. Arrow keys orbit, with Shift they pan, plus and minus zoom."
      />
      {failure.value !== null && scan.value && (
        <p class="lost" role="status" title={failure.value}>
          The 3D view could not start. It needs WebGL 2, but you can still reconstruct and export.
        </p>
      )}
      {scan.value && (
        <>
          <GestureOverlay />
          <ClipOverlay />
          <ToolRail />
          <div class="top">
            <DisplayBar />
            <Hint />
          </div>
          <LayersMenu key={scan.value.tickets[0].id} />
          <div class="corner">
            <Legend />
            <ScaleBar />
          </div>
          <Compass />
        </>
      )}
      {viewer.value?.lost.value && (
        <p class="lost" role="status">
          The graphics were reset. Restoring the view…
        </p>
      )}
    </div>
  );
}
