import { Vector3 } from "three";
import { COMMANDS, type CommandName } from "../../electron/shared/commands.ts";
import type { UpAxis } from "../../electron/shared/settings.ts";
import { rounded } from "../../src/summary.ts";
import { keysOf, run } from "../state/commands.ts";
import { layers, meshStyle, showMesh, up, viewer } from "../state/display.ts";
import { heatMap } from "../state/inspection.ts";
import { roundLength } from "../view/floor.ts";
import { INSIDE, OUTSIDE } from "../view/shading.ts";
import { CommandButton } from "./controls.tsx";

export function ScaleBar() {
  const unitsPerPixel = viewer.value?.sight.value?.unitsPerPixel;
  if (!unitsPerPixel) return null;
  const length = roundLength(140 * unitsPerPixel);
  return (
    <div
      class="scale-bar"
      style={{ width: `${length / unitsPerPixel}px` }}
      title="In the scan's units, at the centre of the orbit"
    >
      {rounded(length)}
    </div>
  );
}

function Ramp({ title, stops, labels }: { title: string; stops: string[]; labels: string[] }) {
  return (
    <figure class="card legend">
      <figcaption>{title}</figcaption>
      <div class="ramp" style={{ background: `linear-gradient(to right, ${stops.join(", ")})` }} />
      <div class="ticks">
        {labels.map((label) => (
          <span key={label}>{label}</span>
        ))}
      </div>
    </figure>
  );
}

export function Legend() {
  const heat = showMesh.value ? heatMap.value : null;
  const deviation = meshStyle.value === "deviation";
  return (
    <>
      {(layers.value.section || layers.value.offSurface) && (
        <Ramp title="Field" stops={[INSIDE, "#fff", OUTSIDE]} labels={["inside", "0", "outside"]} />
      )}
      {heat && (
        <Ramp
          title={deviation ? "Deviation from the points" : "Support"}
          stops={heat.ramp}
          labels={deviation ? [rounded(heat.range[0]), "0", `+${rounded(heat.range[1])}`] : ["filled in", "measured"]}
        />
      )}
    </>
  );
}

/** The view from the positive and the negative end of each axis. */
const VIEW_ALONG: Record<UpAxis, CommandName[][]> = {
  y: [
    ["right", "left"],
    ["top", "bottom"],
    ["front", "back"],
  ],
  "-y": [
    ["right", "left"],
    ["bottom", "top"],
    ["back", "front"],
  ],
  z: [
    ["right", "left"],
    ["back", "front"],
    ["top", "bottom"],
  ],
};

const ARM = 30;

/** The scan's axes as the camera sees them. A click on an end looks from there. */
export function Compass() {
  const sight = viewer.value?.sight.value;
  if (!sight) return null;
  const ends = ["x", "y", "z"].flatMap((name, axis) =>
    [1, -1].map((sign, side) => ({
      name,
      sign,
      view: VIEW_ALONG[up.value][axis][side],
      tip: new Vector3().setComponent(axis, sign).transformDirection(sight.toCamera).multiplyScalar(ARM),
    })),
  );
  return (
    <div class="compass">
      <div class="axes">
        <svg viewBox="-44 -44 88 88" aria-hidden="true">
          {ends.map(({ name, sign, tip }) => sign > 0 && <line key={name} class={name} x2={tip.x} y2={-tip.y} />)}
        </svg>
        {ends.map(({ name, sign, view, tip }) => (
          <button
            key={view}
            type="button"
            class={sign > 0 ? name : `${name} negative`}
            style={{ translate: `${tip.x}px ${-tip.y}px`, zIndex: Math.round(ARM + tip.z) }}
            aria-label={COMMANDS[view].label}
            title={`${COMMANDS[view].label} (${keysOf(view)})`}
            onClick={() => run(view)}
          >
            {sign > 0 && name.toUpperCase()}
          </button>
        ))}
      </div>
      <CommandButton command="up" class="quiet">{`${up.value.toUpperCase()} up`}</CommandButton>
    </div>
  );
}
