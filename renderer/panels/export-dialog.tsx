import { FileBox, Globe, type LucideIcon, Printer, Ruler } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { counted } from "../../src/wording.ts";
import { takesEveryPoint } from "../state/every-point.ts";
import { exportFor, printSize, sizeInWords } from "../state/exporting.ts";
import { chooseFormat, EXPORTS, exportKey, isTerrain } from "../state/formats.ts";
import { exportForm, fillIn, needsWall, type Purpose, purpose, usualDeviation, WEB_SIZES } from "../state/purposes.ts";
import { findings, meshIsCurrent, options, result } from "../state/store.ts";
import { knownUnit, likelyUnit } from "../state/units.ts";
import { LengthInput, Remarks, Segmented, Switch, UnitSelect } from "./controls.tsx";
import { dismiss, Modal } from "./modal.tsx";

/** In millimetres. */
const LARGEST_PRINT = 500;
const EVERY_POINT =
  "The mesh is made anew from every point of the scan, with your edits and present settings. That takes longer.";

function Line({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    <div class="field">
      <span class="label">{label}</span>
      {children}
    </div>
  );
}

function Choices<Value extends string>(props: { label: string; value: Value; of: Value[]; onChange(to: Value): void }) {
  const choices = props.of.map((value) => ({ value, label: value.length === 3 ? value.toUpperCase() : value }));
  return (
    <Line label={props.label}>
      <Segmented {...props} choices={choices} />
    </Line>
  );
}

function ScanUnit() {
  return (
    <Line label="Unit of the scan">
      {!knownUnit.value && <span class="muted">guessed from its size</span>}
      <UnitSelect label="Unit of the scan" />
    </Line>
  );
}

function TableSwitch() {
  if (!findings.value.table || options.value.isolate) return null;
  const { removesTable } = exportForm.value;
  return <Switch label="Remove the table" checked={removesTable} onChange={(on) => fillIn({ removesTable: on })} />;
}

function PrintFields() {
  const { printFormat, wall, removesTable, enlargement } = exportForm.value;
  const isolates = removesTable && findings.value.table && !options.value.isolate;
  const shown = meshIsCurrent.value && !isolates ? result.value : null;
  const size = useMemo(() => shown && printSize(shown), [shown, likelyUnit.value, enlargement]);
  const why = shown?.report.watertight
    ? "The surface faces inward, so it cannot be printed without a wall behind it."
    : "The surface is open, so it gets a wall behind it. For a solid instead, set Surface to Closed.";
  return (
    <>
      <Choices label="Format" value={printFormat} of={["3mf", "stl"]} onChange={(to) => fillIn({ printFormat: to })} />
      <ScanUnit />
      <Line label="Percent of true size">
        {size && <span>{sizeInWords(size)} mm</span>}
        <LengthInput
          label="Percent of true size"
          value={100 * enlargement}
          onChange={(to) => fillIn({ enlargement: to / 100 })}
        />
      </Line>
      {size && Math.max(...size) > LARGEST_PRINT && (
        <Remarks warnings={["That is larger than most printers. Check the unit, or print it smaller."]} />
      )}
      <TableSwitch />
      {shown && needsWall.value && (
        <>
          <Line label="Wall in millimetres">
            <LengthInput label="Wall in millimetres" value={wall} onChange={(to) => fillIn({ wall: to })} />
          </Line>
          <Remarks notes={[why]} />
        </>
      )}
    </>
  );
}

function WebFields() {
  const { webSize } = exportForm.value;
  const { triangles, texture } = WEB_SIZES[webSize];
  const sizes = Object.keys(WEB_SIZES) as (typeof webSize)[];
  return (
    <>
      <Choices label="Size" value={webSize} of={sizes} onChange={(to) => fillIn({ webSize: to })} />
      <ScanUnit />
      <TableSwitch />
      <Remarks
        notes={[`Up to ${counted(triangles, "triangle")}, with images of ${texture} pixels. Up is as in the view.`]}
      />
    </>
  );
}

function MeasureFields() {
  const [{ measureFormat, deviation }, { scale }] = [exportForm.value, options.value];
  const label = `Deviation${knownUnit.value ? ` in ${knownUnit.value}` : ""}`;
  const scaled = scale === 1 ? [] : ["The coordinates are multiplied by the scale that you set."];
  return (
    <>
      <Choices
        label="Format"
        value={measureFormat}
        of={["ply", "obj", "stl"]}
        onChange={(to) => fillIn({ measureFormat: to })}
      />
      <Line label={label}>
        <LengthInput
          label={label}
          value={(deviation ?? usualDeviation.value) * scale}
          onChange={(to) => fillIn({ deviation: to / scale })}
        />
      </Line>
      <Remarks notes={["The fewest triangles that stay this close to the full mesh.", ...scaled]} />
    </>
  );
}

function ShownFields() {
  const isStale =
    result.value && !meshIsCurrent.value && !takesEveryPoint() && EXPORTS[exportKey.value].kind !== "points";
  return (
    <>
      <Line label="Format">
        <select
          aria-label="File format"
          value={exportKey.value}
          onChange={(event) => chooseFormat(event.currentTarget.value)}
        >
          {Object.entries(EXPORTS).map(([key, { kind, label }]) => (
            <option key={key} value={key} disabled={kind === "grid" && !isTerrain.value}>
              {label}
            </option>
          ))}
        </select>
      </Line>
      {["glb", "3mf"].includes(exportKey.value) && <ScanUnit />}
      {isStale && <Remarks warnings={["The shown mesh does not have your latest changes."]} />}
    </>
  );
}

const PURPOSES: Record<Purpose, { title: string; about: string; Icon: LucideIcon; Fields: typeof WebFields }> = {
  print: { title: "Print", about: "Watertight, in millimetres, on its base", Icon: Printer, Fields: PrintFields },
  web: { title: "Web", about: "A light GLB with a texture", Icon: Globe, Fields: WebFields },
  measure: {
    title: "Measure",
    about: "Within a deviation, in the scan's coordinates",
    Icon: Ruler,
    Fields: MeasureFields,
  },
  shown: { title: "As shown", about: "This mesh or its points, in any format", Icon: FileBox, Fields: ShownFields },
};

export function ExportDialog() {
  const { Fields } = PURPOSES[purpose.value];
  const unaligned = findings.value.unaligned ? ["The scans do not look aligned. Press Align first."] : [];
  const isMesh = purpose.value !== "shown" || EXPORTS[exportKey.value].kind === "mesh";
  function submit(event: Event): void {
    event.preventDefault();
    dismiss();
    void exportFor(purpose.value);
  }
  return (
    <Modal title="What is the mesh for?" onClose={dismiss}>
      <form class="export" onSubmit={submit}>
        <div class="purposes" role="radiogroup" aria-label="Purpose">
          {Object.entries(PURPOSES).map(([name, { title, about, Icon }]) => (
            <label key={name}>
              <input
                type="radio"
                name="purpose"
                aria-label={title}
                checked={name === purpose.value}
                onChange={() => fillIn({ purpose: name as Purpose })}
              />
              <Icon size={20} aria-hidden />
              <strong>{title}</strong>
              <span class="muted">{about}</span>
            </label>
          ))}
        </div>
        <div class="details">
          <Fields />
          <Remarks notes={isMesh && takesEveryPoint() ? [EVERY_POINT] : []} warnings={unaligned} />
        </div>
        <footer>
          <button type="button" class="button" onClick={dismiss}>
            Close
          </button>
          <button type="submit" class="button primary">
            Export file
          </button>
        </footer>
      </form>
    </Modal>
  );
}
