// The card at the top of the view: what can be done next with the tool in hand, or with the scan.
import { useSignal } from "@preact/signals";
import { X } from "lucide-preact";
import { MathUtils } from "three";
import type { Vector3 } from "../../src/vector.ts";
import { counted } from "../../src/wording.ts";
import { activity, notice } from "../state/activity.ts";
import { clipBox, tool } from "../state/display.ts";
import { declined, type Offer, offer } from "../state/offers.ts";
import { isolateObject, setOption } from "../state/reconstruction.ts";
import { alignScans, PAIRS, takeBackPick } from "../state/scans.ts";
import { measured, options, parts, placing, selection } from "../state/store.ts";
import { chosenUnit, likelyUnit, trueLength, withUnit } from "../state/units.ts";
import type { ClipBox } from "../view/clip-box.ts";
import { CommandButton, lengthIn, Slider, UnitSelect } from "./controls.tsx";

function Distance({ ends: [from, to] }: { ends: Vector3[] }) {
  const [typed, unit] = [useSignal(""), useSignal(likelyUnit.value)];
  const steps = to.map((value, axis) => Math.abs(value - from[axis]));
  const [distance, truth] = [Math.hypot(...steps), lengthIn(typed.value)];
  const canScale = truth !== null && distance > 0;
  function scale(event: Event): void {
    event.preventDefault();
    if (!canScale) return;
    chosenUnit.value = unit.value;
    setOption("scale", Number((truth / distance).toPrecision(7)));
    typed.value = "";
    notice.value = { kind: "done", title: `Exports are now scaled by ${options.value.scale}` };
  }
  return (
    <form class="card hint" onSubmit={scale}>
      <p role="status">
        <strong>Distance {withUnit(String(Number((distance * options.value.scale).toPrecision(6))))}</strong>{" "}
        {steps.map((step, axis) => `Δ${"xyz"[axis]} ${trueLength(step < 1e-5 * distance ? 0 : step)}`).join(" · ")}
      </p>
      <div class="row">
        <input
          type="text"
          inputMode="decimal"
          aria-label="True distance"
          placeholder="True distance"
          value={typed.value}
          aria-invalid={typed.value !== "" && truth === null}
          onInput={(event) => {
            typed.value = event.currentTarget.value;
          }}
        />
        <UnitSelect label="Unit of the true distance" unit={unit} />
        <button type="submit" class="button" aria-disabled={!canScale}>
          Set scale
        </button>
      </div>
    </form>
  );
}

function Pairing({ part, from, to }: { part: number; from: number[]; to: number[] }) {
  const { name } = parts.value[part];
  const pair = Math.min(from.length, to.length, PAIRS - 1) + 1;
  const step =
    from.length === to.length
      ? `Click a place on ${name}, on the right`
      : `Click the same place on ${from.length > to.length ? "the other scans" : name}`;
  return (
    <div class="card bar" role="toolbar" aria-label="Placing">
      <span role="status">
        <strong>
          Pair {pair} of {PAIRS}
        </strong>
        {step}
      </span>
      <button type="button" class="button quiet" aria-disabled={from.length + to.length === 0} onClick={takeBackPick}>
        Back
      </button>
      <CommandButton command="cancel" class="quiet">
        Stop
      </CommandButton>
    </div>
  );
}

function SelectionBar({ count }: { count: number }) {
  const actions = { delete: "Delete", keep: "Keep only", flip: "Flip", invert: "Invert" } as const;
  return (
    <div class="card bar" role="toolbar" aria-label="Selection">
      <strong role="status">{counted(count, "point")} selected</strong>
      {Object.entries(actions).map(([command, label]) => (
        <CommandButton key={command} command={command as keyof typeof actions} class="quiet">
          {label}
        </CommandButton>
      ))}
    </div>
  );
}

function ClipBar({ box }: { box: ClipBox }) {
  function turn(degrees: number): void {
    clipBox.value = { ...box, turn: MathUtils.degToRad(degrees) };
  }
  return (
    <div class="card bar" role="toolbar" aria-label="Clip box">
      <strong>Drag a side to see inside</strong>
      <span class="muted">Turn</span>
      <Slider label="Turn the clip box" range={[-45, 45]} value={MathUtils.radToDeg(box.turn)} onChange={turn} live />
      <CommandButton command="crop" class="quiet">
        Crop
      </CommandButton>
    </div>
  );
}

const OFFERS = {
  align: { finding: "These scans are not aligned yet.", label: "Align them", run: alignScans },
  isolate: { finding: "The object stands on a table or floor.", label: "Isolate it", run: isolateObject },
};

function OfferBar({ name }: { name: Offer }) {
  const { finding, label, run } = OFFERS[name];
  function decline(): void {
    declined.value = [...declined.value, name];
  }
  return (
    <div class="card bar offer" role="status">
      <strong>{finding}</strong>
      <button type="button" class="button primary" onClick={run}>
        {label}
      </button>
      <button type="button" class="icon-button small" aria-label="No, thanks" title="No, thanks" onClick={decline}>
        <X size={15} aria-hidden />
      </button>
    </div>
  );
}

export function Hint() {
  if (placing.value) return <Pairing {...placing.value} />;
  if (measured.value.length === 2) return <Distance ends={measured.value} />;
  if (tool.value === "measure") {
    return <p class="card hint">{measured.value.length === 0 ? "Click the first point" : "Click the second point"}</p>;
  }
  if (selection.value) return <SelectionBar count={selection.value.count} />;
  if (tool.value !== "orbit") {
    return <p class="card hint">Drag around points. Shift adds, Alt takes away, right drag orbits.</p>;
  }
  if (clipBox.value) return <ClipBar box={clipBox.value} />;
  return offer.value && !activity.value ? <OfferBar name={offer.value} /> : null;
}
