import type { Signal } from "@preact/signals";
import { Layers } from "lucide-preact";
import { grouped } from "../../src/wording.ts";
import { hidesNearWalls } from "../state/clipping.ts";
import {
  layers,
  type MeshStyle,
  meshStyle,
  nearWallsChoice,
  pointColors,
  sectionAxis,
  sectionShare,
  showMesh,
  showPoints,
} from "../state/display.ts";
import { hasPower, hasStrays } from "../state/inspection.ts";
import { prefer, preferences } from "../state/session.ts";
import { draft, result } from "../state/store.ts";
import { type Choice, Segmented, Slider, Switch } from "./controls.tsx";

function setter<Value>(target: Signal<Value>): (value: Value) => void {
  return (value) => {
    target.value = value;
  };
}

export function DisplayBar() {
  if (!result.value) return null;
  const shown = showPoints.value ? (showMesh.value ? "both" : "points") : "mesh";
  function show(what: string): void {
    showPoints.value = what !== "mesh";
    showMesh.value = what !== "points";
  }
  const { colors, texture } = result.value.mesh;
  const styles: Choice<MeshStyle>[] = [
    { value: "shaded", label: "Shaded" },
    { value: "colors", label: texture ? "Texture" : "Colours", disabled: !colors && !texture },
    { value: "wireframe", label: "Wireframe" },
    { value: "deviation", label: "Deviation" },
    { value: "support", label: "Support" },
  ];
  if (hasPower.value) styles.push({ value: "power", label: "Power" });
  function restyle(style: MeshStyle): void {
    meshStyle.value = style;
    if (!showMesh.value) show("mesh");
  }
  const choices = ["Points", "Mesh", "Both"].map((label) => ({ label, value: label.toLowerCase() }));
  return (
    <div class="display">
      <Segmented label="Show" value={shown} choices={choices} onChange={show} />
      <Segmented label="Mesh style" value={meshStyle.value} choices={styles} onChange={restyle} />
    </div>
  );
}

const AXES = [
  { value: 0, label: "X" },
  { value: 1, label: "Y" },
  { value: 2, label: "Z" },
] as const;

export function LayersMenu() {
  const report = result.value?.report;
  const layer = (name: keyof typeof layers.value, label: string, available = report !== undefined, note?: string) => (
    <Switch
      label={label}
      note={note}
      checked={layers.value[name]}
      disabled={!available && !layers.value[name]}
      onChange={(checked) => setter(layers)({ ...layers.value, [name]: checked })}
    />
  );
  const { eyeDome, grid, pointSize } = preferences.value;
  return (
    <details class="card layers">
      <summary title="Layers">
        <Layers size={16} aria-hidden />
        <span>Layers</span>
      </summary>
      <div class="card">
        {!report && <p class="muted">Reconstruct to see how the method works.</p>}
        {layer("normals", "Normals", !!report || !!draft.value?.cloud.normals)}
        {layer(
          "offSurface",
          "Off-surface points",
          ["rbf", "global"].includes(report?.method ?? "") && report?.surface !== "terrain",
        )}
        {layer("subdomains", "Subdomains", !!report && report.method !== "global")}
        {layer("strays", "Strays", hasStrays.value, report && grouped(report.points.strays))}
        {layer("section", "Section of the field")}
        {layers.value.section && (
          <div class="row">
            <Segmented
              label="Section axis"
              value={sectionAxis.value}
              choices={[...AXES]}
              onChange={setter(sectionAxis)}
            />
            <Slider
              label="Section position"
              range={[-1, 1]}
              value={sectionShare.value}
              onChange={setter(sectionShare)}
              live
            />
          </div>
        )}
        <hr />
        <Switch
          label="Hide near walls"
          checked={hidesNearWalls.value}
          disabled={!report}
          onChange={setter(nearWallsChoice)}
        />
        {draft.value?.cloud.colors && (
          <Switch label="Point colours" checked={pointColors.value} onChange={setter(pointColors)} />
        )}
        <Switch label="Eye-dome lighting" checked={eyeDome} onChange={(checked) => prefer({ eyeDome: checked })} />
        <Switch label="Floor" checked={grid} onChange={(checked) => prefer({ grid: checked })} />
        <div class="row">
          <span>Point size</span>
          <Slider
            label="Point size"
            range={[0.25, 2.25]}
            value={pointSize}
            onChange={(size) => prefer({ pointSize: size })}
            live
          />
        </div>
      </div>
    </details>
  );
}
