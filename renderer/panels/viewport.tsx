import { effect } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { messageOf } from "../../electron/shared/protocol.ts";
import { notice } from "../state/activity.ts";
import { tool, viewer } from "../state/display.ts";
import { scan } from "../state/store.ts";
import { bindScene } from "../view/scene.ts";
import { Viewer } from "../view/viewer.ts";
import { DisplayBar, LayersMenu } from "./display-bar.tsx";
import { followGestures, GestureOverlay } from "./gestures.tsx";
import { Compass, Legend, ScaleBar } from "./instruments.tsx";
import { ToolHint, ToolRail } from "./tools.tsx";

function startViewer(canvas: HTMLCanvasElement): void {
  try {
    const started = new Viewer(canvas);
    bindScene(started);
    followGestures(canvas);
    effect(() => started.rig.lendLeftButton(tool.value === "box" || tool.value === "lasso"));
    viewer.value = started;
  } catch (error) {
    const details = [messageOf(error), "It needs WebGL 2. You can still open, reconstruct and export."];
    notice.value = { kind: "warning", title: "The 3D view could not start", details };
  }
}

export function Viewport() {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (canvas.current) startViewer(canvas.current);
  }, []);
  return (
    <div class="viewport" data-tool={tool.value} inert={!scan.value}>
      <canvas
        ref={canvas}
        tabIndex={0}
        aria-label="3D view. Arrow keys orbit, with Shift they pan, plus and minus zoom."
      />
      {scan.value && (
        <>
          <GestureOverlay />
          <ToolRail />
          <div class="top">
            <DisplayBar />
            <ToolHint />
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
