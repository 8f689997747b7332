import { Download, Info, Play, Terminal, TriangleAlert } from "lucide-preact";
import { pointCount } from "../../src/cloud/cloud.ts";
import { counted, grouped } from "../../src/formats/wording.ts";
import { UNITS, type Unit } from "../../src/formats/write.ts";
import { rounded, summarize } from "../../src/summary.ts";
import { activity } from "../state/activity.ts";
import { dialog, layers } from "../state/display.ts";
import { chosenUnit, EXPORTS, exportKey, exportUnit, isTerrain } from "../state/saving.ts";
import { prefer } from "../state/session.ts";
import { meshIsCurrent, removedCount, result, type Scan, scan } from "../state/store.ts";
import { CommandButton, Facts, Switch } from "./controls.tsx";
import { SurfacePanel } from "./surface-panel.tsx";

function Remarks({ notes = [], warnings }: { notes?: string[]; warnings: string[] }) {
  return (
    <>
      {warnings.map((text) => (
        <p key={text} class="remark warning">
          <TriangleAlert size={14} aria-hidden />
          {text}
        </p>
      ))}
      {notes.map((text) => (
        <p key={text} class="remark">
          <Info size={14} aria-hidden />
          {text}
        </p>
      ))}
    </>
  );
}

function ScanPanel({ cloud, drawn, invalid, notes, warnings, columns, tickets }: Scan) {
  const holds = [
    cloud.colors && "colours",
    cloud.normals && "normals",
    cloud.classes && "classes",
    cloud.scans?.length && counted(cloud.scans.length, "scanner position"),
  ];
  const gone = [
    removedCount.value > 0 && `${grouped(removedCount.value)} deleted`,
    invalid > 0 && `${grouped(invalid)} invalid`,
  ].filter(Boolean);
  const rows = [
    {
      label: "points",
      value: grouped(pointCount(cloud) - removedCount.value) + (gone.length > 0 ? ` (${gone.join(", ")})` : ""),
    },
    {
      label: "size",
      value: `about ${drawn.half.map((half) => rounded(Number((2 * half).toPrecision(3)))).join(" × ")}`,
    },
    { label: "has", value: holds.filter(Boolean).join(", ") || "positions only" },
  ];
  function correctColumns(): void {
    if (columns) dialog.value = { kind: "columns", tickets, columns };
  }
  return (
    <section aria-label="Scan">
      <div class="row">
        <h2 class="grow">Scan</h2>
        {columns && (
          <button type="button" class="link" onClick={correctColumns}>
            Change columns…
          </button>
        )}
      </div>
      <Facts rows={columns ? [...rows, { label: "columns", value: columns.replaceAll(",", ", ") }] : rows} />
      <Remarks notes={notes} warnings={warnings} />
    </section>
  );
}

/** The rows that say most about a mesh come first here, since the panel may show only a few without scrolling. */
const FIRST = ["triangles", "watertight", "parts", "area", "volume", "point distance"];

function ReportPanel({ invalid, seconds }: Scan) {
  if (!result.value) return null;
  const { report } = result.value;
  const rows = summarize({ ...report, seconds: { read: seconds, ...report.seconds } }, invalid);
  function showStrays(strays: boolean): void {
    layers.value = { ...layers.value, strays };
  }
  return (
    <section aria-label="Report">
      <div class="row">
        <h2 class="grow">Report</h2>
        <CommandButton command="copyCommand" icon={Terminal} class="link">
          Copy as command
        </CommandButton>
      </div>
      <Remarks warnings={report.warnings} />
      {report.points.strays > 0 && (
        <Switch
          label={`Show the ${counted(report.points.strays, "stray")}`}
          checked={layers.value.strays}
          onChange={showStrays}
        />
      )}
      <Facts
        rows={[
          ...rows.filter(({ label }) => FIRST.includes(label)),
          ...rows.filter(({ label }) => !FIRST.includes(label)),
        ]}
      />
    </section>
  );
}

function Actions() {
  function chooseUnit(unit: string): void {
    chosenUnit.value = unit as Unit;
  }
  return (
    <footer class="actions">
      {result.value && !meshIsCurrent.value && !activity.value && (
        <p class="remark warning" role="status">
          <TriangleAlert size={14} aria-hidden />
          The mesh does not have your latest changes.
        </p>
      )}
      <CommandButton command="reconstruct" icon={Play} class={meshIsCurrent.value ? "large" : "large primary"}>
        Reconstruct
      </CommandButton>
      <div class="row">
        <select
          aria-label="File format"
          value={exportKey.value}
          onChange={(event) => prefer({ exportFormat: event.currentTarget.value })}
        >
          {Object.entries(EXPORTS).map(([key, { kind, label }]) => (
            <option key={key} value={key} disabled={kind === "grid" && !isTerrain.value}>
              {label}
            </option>
          ))}
        </select>
        {exportUnit.value && (
          <select
            aria-label="Unit of the scan"
            title="The unit of the scan"
            class="unit"
            value={exportUnit.value}
            onChange={(event) => chooseUnit(event.currentTarget.value)}
          >
            {UNITS.map((unit) => (
              <option key={unit}>{unit}</option>
            ))}
          </select>
        )}
        <CommandButton command="export" icon={Download} class={meshIsCurrent.value ? "large primary" : "large"}>
          Export
        </CommandButton>
      </div>
    </footer>
  );
}

export function Sidebar() {
  if (!scan.value) return null;
  return (
    <aside class="sidebar">
      <div class="panels" key={scan.value.tickets[0].id}>
        <ScanPanel {...scan.value} />
        <SurfacePanel />
        <ReportPanel {...scan.value} />
      </div>
      <Actions />
    </aside>
  );
}
