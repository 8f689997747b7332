import { Vector3 } from "three";
import { COMMANDS } from "../../host/protocol/commands.ts";
import { rounded } from "../../src/summary.ts";
import { keysOf, run } from "../state/commands.ts";
import { layers, meshStyle, showMesh, viewer } from "../state/display.ts";
import { heatMap } from "../state/inspection.ts";
import { standsOnTable, upAxis, upright } from "../state/orientation.ts";
import { options } from "../state/store.ts";
import { trueLength, withUnit } from "../state/units.ts";
import { VIEWS } from "../view/camera.ts";
import { roundLength } from "../view/floor.ts";
import { INSIDE, OUTSIDE } from "../view/shading.ts";
import { CommandButton } from "./controls.tsx";

export function ScaleBar() {
  const unitsPerPixel = (viewer.value?.sight.value?.unitsPerPixel ?? 0) * options.value.scale;
  if (!unitsPerPixel) return null;
  const length = roundLength(140 * unitsPerPixel);
  return (
    <div
      class="scale-bar"
      style={{ width: `${length / unitsPerPixel}px` }}
      title="In the scan's units, at the centre of the orbit"
    >
      {withUnit(rounded(length))}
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

function captionOf([low, high]: number[]): { title: string; labels: string[] } {
  if (meshStyle.value === "support") return { title: "Support", labels: ["filled in", "measured"] };
  if (meshStyle.value === "power") return { title: "Power function", labels: ["0, at a point", rounded(high)] };
  return { title: "Deviation from the points", labels: [trueLength(low), "0", `+${trueLength(high)}`] };
}

export function Legend() {
  const heat = showMesh.value ? heatMap.value : null;
  return (
    <>
      {(layers.value.section || layers.value.offSurface) && (
        <Ramp title="Field" stops={[INSIDE, "#fff", OUTSIDE]} labels={["inside", "0", "outside"]} />
      )}
      {heat && <Ramp stops={heat.ramp} {...captionOf(heat.range)} />}
    </>
  );
}

type ViewName = keyof typeof VIEWS;

/** The standard view that is nearest to looking from this direction of the scan's. */
function viewFrom(direction: Vector3): ViewName {
  const world = direction.clone().applyQuaternion(upright.value);
  const nearness = (name: ViewName) => world.dot(new Vector3().fromArray(VIEWS[name]));
  return (Object.keys(VIEWS) as ViewName[]).reduce((best, name) => (nearness(name) > nearness(best) ? name : best));
}

const ARM = 30;

/** The scan's axes as the camera sees them. A click on an end looks from there. */
export function Compass() {
  const sight = viewer.value?.sight.value;
  if (!sight) return null;
  const ends = ["x", "y", "z"].flatMap((name, axis) =>
    [1, -1].map((sign) => ({
      name,
      sign,
      view: viewFrom(new Vector3().setComponent(axis, sign)),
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
            key={name + sign}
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
      <CommandButton command="up" class="quiet">
        {standsOnTable.value ? "Base down" : `${upAxis.value.toUpperCase()} up`}
      </CommandButton>
    </div>
  );
}
