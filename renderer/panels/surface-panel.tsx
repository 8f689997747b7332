import type { ComponentChildren } from "preact";
import { pointCount } from "../../src/cloud/cloud.ts";
import { OPTION_NAMES, OPTIONS, type Options } from "../../src/options.ts";
import { rounded } from "../../src/summary.ts";
import { grouped } from "../../src/wording.ts";
import { readySlider, releaseBudget, setOption, slidBudget, slideBudget } from "../state/reconstruction.ts";
import { options, result, scan } from "../state/store.ts";
import { Segmented, Slider } from "./controls.tsx";
import { capitalised, NumberField, OptionField } from "./option-fields.tsx";

type Name = keyof Options;

const PLAIN: Name[] = ["surface", "isolate", "cell", "smoothing", "triangles"];
const FINISHING: Name[] = ["edges", "deviation", "texture", "thickness", "offset", "up", "scale"];
const ADVANCED = OPTION_NAMES.filter((name) => !PLAIN.includes(name) && !FINISHING.includes(name));

const LABELS: Partial<Record<Name, string>> = {
  gap: "Fill gaps up to",
  offset: "Offset surface",
  shape: "Shape parameter",
  texture: "Texture size",
  thickness: "Wall thickness",
  up: "Up in exports",
  scale: "Scale of exports",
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
      <OptionField name="isolate" label="Isolate from the table or floor" />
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

const FEWEST_TRIANGLES = 100;

/** The far end of the slider is no budget at all. */
function TriangleControl() {
  const [{ triangles }, full] = [options.value, result.value?.fullCount ?? 0];
  const budgetAt = (level: number) => Number((FEWEST_TRIANGLES * (full / FEWEST_TRIANGLES) ** level).toPrecision(2));
  const budget = slidBudget.value ?? (triangles === "auto" ? (result.value?.report.triangles ?? 0) : triangles);
  return (
    <NumberField name="triangles" label="Triangles" chosen={chosenFor("triangles")} passing={slidBudget.value}>
      {full > 2 * FEWEST_TRIANGLES && (
        <div class="scale" onPointerEnter={() => readySlider(true)} onPointerLeave={() => readySlider(false)}>
          Few
          <Slider
            label="Few to all"
            range={[0, 1]}
            value={Math.log(budget / FEWEST_TRIANGLES) / Math.log(full / FEWEST_TRIANGLES)}
            onSlide={(level) => slideBudget(budgetAt(level))}
            onChange={(level) => slidBudget.value !== null && releaseBudget(level === 1 ? "auto" : budgetAt(level))}
          />
          All
        </div>
      )}
    </NumberField>
  );
}

/** Beyond this many points, a global surface through all of them is a long wait. */
const MANY_FOR_GLOBAL = 20_000;

function ToleranceHint({ spacing }: { spacing: number }) {
  const { method, tolerance, surface } = options.value;
  const cloud = scan.value?.cloud;
  const isLarge = cloud && (cloud.faces || pointCount(cloud) > MANY_FOR_GLOBAL);
  if (method !== "global" || tolerance > 0 || surface === "terrain" || !isLarge) return null;
  const usual = Number((spacing / 10).toPrecision(1));
  return (
    <p class="remark warning">
      <span>
        A global fit to every point will be slow.{" "}
        <button type="button" class="link" onClick={() => setOption("tolerance", usual)}>
          Use a tolerance of {usual}
        </button>
      </span>
    </p>
  );
}

function Folded({ title, names, children }: { title: string; names: Name[]; children?: ComponentChildren }) {
  const changed = names.filter((name) => options.value[name] !== OPTIONS[name].default).length;
  return (
    <details>
      <summary>
        {title} {changed > 0 && <span class="muted">{changed} changed</span>}
      </summary>
      {names.map((name) => (
        <OptionField key={name} name={name} label={LABELS[name] ?? capitalised(name)} chosen={chosenFor(name)} />
      ))}
      {children}
    </details>
  );
}

export function SurfacePanel() {
  // The vertices of a mesh say nothing of how finely its faces are sampled.
  const { cloud, drawn } = scan.value ?? {};
  const spacing = (cloud?.faces ? (result.value?.report.spacing ?? (drawn?.radius ?? 1) / 100) : drawn?.spacing) ?? 1;
  return (
    <section aria-label="Settings">
      <PlainControls spacing={spacing} />
      <TriangleControl />
      <Folded title="Finishing" names={FINISHING} />
      <Folded title="Advanced" names={ADVANCED}>
        <ToleranceHint spacing={spacing} />
      </Folded>
    </section>
  );
}
