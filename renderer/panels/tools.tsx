import { ArrowUpDown, Lasso, Rotate3d, Ruler, Scan, SquareDashed } from "lucide-preact";
import { counted } from "../../src/formats/wording.ts";
import { rounded } from "../../src/summary.ts";
import { tool } from "../state/display.ts";
import { measured, scan, selection } from "../state/store.ts";
import { pointAt } from "../view/extent.ts";
import { CommandButton } from "./controls.tsx";

const TOOLS = [
  ["orbit", Rotate3d],
  ["box", SquareDashed],
  ["lasso", Lasso],
  ["measure", Ruler],
] as const;

export function ToolRail() {
  return (
    <div class="card rail" role="toolbar" aria-label="Tools" aria-orientation="vertical">
      {TOOLS.map(([name, icon]) => (
        <CommandButton key={name} command={name} icon={icon} pressed={tool.value === name} />
      ))}
      <span class="rule" />
      <CommandButton command="flip" icon={ArrowUpDown} />
      <CommandButton command="frame" icon={Scan} />
    </div>
  );
}

function Distance({ positions, ends }: { positions: Float64Array; ends: number[] }) {
  const [from, to] = ends.map((point) => pointAt(positions, point));
  const steps = to.map((value, axis) => Math.abs(value - from[axis]));
  return (
    <p class="card hint" role="status">
      <strong>Distance {Number(Math.hypot(...steps).toPrecision(6))}</strong>{" "}
      {steps.map((step, axis) => `Δ${"xyz"[axis]} ${rounded(step)}`).join(" · ")}
    </p>
  );
}

/** What can be done next with the tool in hand. */
export function ToolHint() {
  if (scan.value && measured.value.length === 2)
    return <Distance positions={scan.value.cloud.positions} ends={measured.value} />;
  if (tool.value === "measure") {
    return <p class="card hint">{measured.value.length === 0 ? "Click the first point" : "Click the second point"}</p>;
  }
  if (selection.value) {
    return (
      <div class="card bar" role="toolbar" aria-label="Selection">
        <strong role="status">{counted(selection.value.count, "point")} selected</strong>
        <CommandButton command="delete" class="quiet">
          Delete
        </CommandButton>
        <CommandButton command="keep" class="quiet">
          Keep only
        </CommandButton>
        <CommandButton command="flip" class="quiet">
          Flip
        </CommandButton>
        <CommandButton command="invert" class="quiet">
          Invert
        </CommandButton>
      </div>
    );
  }
  if (tool.value === "orbit") return null;
  return <p class="card hint">Drag around points. Shift adds, Alt takes away, right drag orbits.</p>;
}
