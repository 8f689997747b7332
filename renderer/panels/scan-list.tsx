import { Combine, Crosshair, Eye, EyeOff } from "lucide-preact";
import { isLeftOut, type Part } from "../../src/project/edits.ts";
import { grouped } from "../../src/wording.ts";
import { activity } from "../state/activity.ts";
import { colorByScan, showPoints } from "../state/display.ts";
import { leftOutBecause, showPart, startPlacing } from "../state/scans.ts";
import { options, outOfSight, parts, placing } from "../state/store.ts";
import { withUnit } from "../state/units.ts";
import { scanColor } from "../view/scan-colors.ts";
import { CommandButton, Switch } from "./controls.tsx";

function standing({ count, placement }: Part): string {
  if (!placement) return grouped(count);
  if (!placement.placed) return "left out";
  if (placement.residual === null) return "placed";
  const residual = Number((placement.residual * options.value.scale).toPrecision(2));
  return `${Math.round(100 * placement.overlap)}% · ±${withUnit(String(residual))}`;
}

function explained(part: Part): string {
  if (!part.placement) return "Points";
  return isLeftOut(part) ? leftOutBecause(part) : "The share that other scans saw too, and the distance from them";
}

function ScanRow({ part, index }: { part: Part; index: number }) {
  const isShown = !outOfSight.value.includes(part);
  const isBusy = activity.value !== null;
  const isFixed = isLeftOut(part) || placing.value !== null;
  return (
    <li class="row">
      <span class="swatch" style={{ background: `#${scanColor(index).getHexString()}` }} />
      <span class="name grow" title={part.name}>
        {part.name}
      </span>
      <span class={isLeftOut(part) ? "left-out" : "muted"} title={explained(part)}>
        {standing(part)}
      </span>
      <button
        type="button"
        class="icon-button small"
        title="Place by hand"
        aria-label={`Place ${part.name} by hand`}
        aria-pressed={placing.value?.part === index}
        aria-disabled={isBusy}
        onClick={() => isBusy || startPlacing(index)}
      >
        <Crosshair size={14} aria-hidden />
      </button>
      <button
        type="button"
        class="icon-button small"
        title={isShown ? "Hide" : "Show"}
        aria-label={`${isShown ? "Hide" : "Show"} ${part.name}`}
        aria-disabled={isFixed}
        onClick={() => isFixed || showPart(index, !isShown)}
      >
        {isShown ? <Eye size={14} aria-hidden /> : <EyeOff size={14} aria-hidden />}
      </button>
    </li>
  );
}

export function ScanList() {
  if (parts.value.length < 2) return null;
  function color(byScan: boolean): void {
    colorByScan.value = byScan;
    showPoints.value = true;
  }
  return (
    <section aria-label="List of scans">
      <div class="row">
        <h2 class="grow">{parts.value.length} scans</h2>
        <CommandButton command="align" icon={Combine} class="link">
          Align
        </CommandButton>
      </div>
      <ul class="scans">
        {parts.value.map((part, index) => (
          <ScanRow key={part.start} part={part} index={index} />
        ))}
      </ul>
      <Switch label="Colour by scan" checked={colorByScan.value} onChange={color} />
    </section>
  );
}
