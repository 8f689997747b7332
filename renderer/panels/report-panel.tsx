import { CircleCheck, Terminal, TriangleAlert } from "lucide-preact";
import { placeReport } from "../../src/finish/place.ts";
import type { Report } from "../../src/report.ts";
import { type SummaryRow, summarize, verdictOf } from "../../src/summary.ts";
import { counted } from "../../src/wording.ts";
import { inAppTerms } from "../state/activity.ts";
import { layers, showMesh, shownDoubt } from "../state/display.ts";
import { faceToward } from "../state/framing.ts";
import { hasStrays } from "../state/inspection.ts";
import { options, result, type Scan } from "../state/store.ts";
import { knownUnit, withUnit } from "../state/units.ts";
import { CommandButton, Facts, Switch } from "./controls.tsx";

function Warning({ text, doubt }: { text: string; doubt?: Report["doubts"][number] }) {
  const isShown = doubt === shownDoubt.value;
  function toggle(): void {
    shownDoubt.value = isShown ? null : (doubt ?? null);
    if (isShown || !doubt) return;
    showMesh.value = true;
    faceToward(doubt.places.reduce((largest, place) => (place[3] > largest[3] ? place : largest)));
  }
  return (
    <p class="remark warning">
      <span>
        {inAppTerms(text)}{" "}
        {doubt && doubt.places.length > 0 && (
          <button type="button" class="link" onClick={toggle}>
            {isShown ? "Hide on the mesh" : "Show on the mesh"}
          </button>
        )}
      </span>
    </p>
  );
}

const POWERS: Record<string, string> = { area: "²", volume: "³" };

function inUnit(row: SummaryRow): SummaryRow {
  return knownUnit.value && row.label in POWERS ? { ...row, value: withUnit(row.value) + POWERS[row.label] } : row;
}

export function ReportPanel({ invalid, seconds }: Scan) {
  if (!result.value) return null;
  const { report } = result.value;
  const scaled = placeReport(report, { up: "auto", scale: options.value.scale });
  const rows = summarize({ ...scaled, seconds: { read: seconds, ...report.seconds } }, invalid).map(inUnit);
  const { isSound, text: verdict } = verdictOf(report);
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
      <p class={isSound ? "verdict" : "verdict doubtful"}>
        {isSound ? <CircleCheck size={16} aria-hidden /> : <TriangleAlert size={16} aria-hidden />}
        {verdict}
      </p>
      {report.warnings.map((text) => (
        <Warning key={text} text={text} doubt={report.doubts.find(({ message }) => message === text)} />
      ))}
      <Facts rows={rows.filter(({ isKey }) => isKey)} />
      <details>
        <summary>All figures</summary>
        <Facts rows={rows.filter(({ isKey }) => !isKey)} />
        {report.points.strays > 0 && hasStrays.value && (
          <Switch
            label={`Show the ${counted(report.points.strays, "stray")}`}
            checked={layers.value.strays}
            onChange={showStrays}
          />
        )}
      </details>
    </section>
  );
}
