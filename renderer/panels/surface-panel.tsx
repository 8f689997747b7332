import { grouped } from "../../src/formats/wording.ts";
import { OPTION_NAMES, OPTIONS, type Options } from "../../src/options.ts";
import { rounded } from "../../src/summary.ts";
import { setOption } from "../state/reconstruction.ts";
import { options, result, scan } from "../state/store.ts";
import { Segmented, Slider } from "./controls.tsx";
import { ChoiceField, capitalised, NumberField } from "./option-fields.tsx";

const PLAIN: (keyof Options)[] = ["surface", "cell", "smoothing"];

const LABELS: Partial<Record<keyof Options, string>> = {
  triangles: "Triangle budget",
  gap: "Fill gaps up to",
  offset: "Offset surface",
  shape: "Shape parameter",
};

/** What Auto chose for this option in the shown mesh, if it was left to choose. */
function chosenFor(name: keyof Options): string | undefined {
  if (result.value?.job.options[name] !== "auto") return undefined;
  const { report } = result.value;
  if (name === "triangles") return grouped(report.triangles);
  if (name === "normals") return report.normals === "file" ? "kept" : report.normals;
  const value = name in report ? report[name as keyof typeof report] : null;
  if (typeof value === "number") return value === 0 ? "none" : rounded(Number(value.toPrecision(3)));
  return typeof value === "string" ? value : undefined;
}

const short = (length: number) => Number(length.toPrecision(3));

/** The sliders run in multiples of the points' spacing, so they suit a scan in any unit. */
function PlainControls({ spacing }: { spacing: number }) {
  const { surface, cell, smoothing } = options.value;
  const report = result.value?.report;
  const kinds = (OPTIONS.surface.choices as Options["surface"][]).map((value) => ({
    value,
    label: capitalised(value),
  }));
  const shownCell = cell === "auto" ? (report?.cell ?? spacing) : cell;
  const shownSmoothing = smoothing === "auto" ? (report?.smoothing ?? 0) : smoothing;
  const chosenSurface = surface === "auto" && chosenFor("surface");
  return (
    <>
      <div class="field" title={capitalised(OPTIONS.surface.help)}>
        <span class="label">Surface</span>
        {chosenSurface && <span class="muted">Auto chose {chosenSurface}</span>}
        <Segmented label="Surface" value={surface} choices={kinds} onChange={(value) => setOption("surface", value)} />
      </div>
      <NumberField name="cell" label="Detail (cell size)" chosen={chosenFor("cell")}>
        <div class="scale">
          Coarse
          <Slider
            label="Coarse to fine"
            range={[-3, 2]}
            value={Math.log2(spacing / shownCell)}
            onChange={(level) => setOption("cell", short(spacing / 2 ** level))}
          />
          Fine
        </div>
      </NumberField>
      <NumberField name="smoothing" label="Smoothing" chosen={chosenFor("smoothing")}>
        <div class="scale">
          None
          <Slider
            label="None to strong"
            range={[0, 1.5]}
            value={Math.sqrt(shownSmoothing / spacing)}
            onChange={(level) => setOption("smoothing", short(spacing * level ** 2))}
          />
          Strong
        </div>
      </NumberField>
    </>
  );
}

export function SurfacePanel() {
  const advanced = OPTION_NAMES.filter((name) => !PLAIN.includes(name));
  const changed = advanced.filter((name) => options.value[name] !== OPTIONS[name].default).length;
  return (
    <section aria-label="Settings">
      <PlainControls spacing={scan.value?.drawn.spacing ?? 1} />
      <details>
        <summary>Advanced {changed > 0 && <span class="muted">{changed} changed</span>}</summary>
        {advanced.map((name) => {
          const Field = OPTIONS[name].choices ? ChoiceField : NumberField;
          return <Field key={name} name={name} label={LABELS[name] ?? capitalised(name)} chosen={chosenFor(name)} />;
        })}
      </details>
    </section>
  );
}
