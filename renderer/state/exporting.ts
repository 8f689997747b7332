import { boundsOf } from "../../src/cloud/bounds.ts";
import { placeMesh } from "../../src/finish/place.ts";
import type { Control } from "../../src/report.ts";
import { rounded } from "../../src/summary.ts";
import { counted } from "../../src/wording.ts";
import { meshKey } from "../engine/job.ts";
import type { Output } from "../engine/outputs.ts";
import { inAppTerms, type Notice, notice, perform } from "./activity.ts";
import { exportEveryPoint, sampleWarnings, takesEveryPoint } from "./every-point.ts";
import { EXPORTS, exportKey, exportName } from "./formats.ts";
import { exportForm, extensionOf, type Plan, type Purpose, planFor, planShown } from "./purposes.ts";
import { reconstruct, setOptions } from "./reconstruction.ts";
import { writeOutput, writeProjection } from "./saving.ts";
import { findings, job, meshIsCurrent, options, type Result, result, safe, scan } from "./store.ts";

type Served = Required<Control>;

/** Resolves to whether the file was written. */
async function exportFile(name: string, output: Output, said: Partial<Notice>, control: Served): Promise<boolean> {
  const opened = scan.value;
  const written = opened && (await writeOutput(opened, { name }, output, control));
  if (!written) return false;
  const beside = output.kind === "grid" ? await writeProjection(opened, written.target) : [];
  const isUnscaled = output.kind !== "mesh" && options.value.scale !== 1;
  const unscaled = isUnscaled ? ["It keeps the scan's own coordinates. The scale applies only to meshes."] : [];
  const details = [
    ...(said.details ?? []).map(inAppTerms),
    ...written.notes,
    ...beside,
    ...unscaled,
    ...sampleWarnings(opened, output.kind),
  ];
  notice.value = {
    kind: "done",
    ...said,
    ...(opened.sampledFrom && { kind: "warning" }),
    title: `Exported ${written.target.name}${said.title ?? ""}`,
    details,
  };
  return true;
}

function exporting(name: string, work: (control: Served) => Promise<unknown>): Promise<boolean> {
  return perform({ label: "Exporting", failure: `Could not export ${name}` }, work);
}

function meshOutput({ mesh, report }: Pick<Result, "mesh" | "report">, plan: Plan, rests = false): Output {
  return { kind: "mesh", mesh, base: report.base, rests, ...plan };
}

async function exportShown(): Promise<void> {
  const choice = EXPORTS[exportKey.value];
  if (choice.kind !== "points" && !result.value) await reconstruct();
  const [current, shown] = [job.value, result.value];
  const plan = choice.kind === "mesh" && shown && planShown(shown.job.options, choice.format, choice.ascii);
  const name = exportName(choice.kind, plan ? extensionOf(plan) : choice.format);
  await exporting(name, async (control) => {
    if (choice.kind === "points") {
      const output = current && ({ kind: "points", job: current, format: choice.format } as const);
      if (output && (await exportFile(name, output, {}, control)))
        safe.value = { ...safe.value, revision: current.revision };
    } else if (shown && plan && takesEveryPoint()) {
      await exportEveryPoint(name, planShown(options.value, plan.format, plan.ascii), false, control);
    } else if (shown) {
      const output = plan ? meshOutput(shown, plan) : ({ kind: "grid", job: shown.job } as const);
      if (await exportFile(name, output, {}, control)) safe.value = { ...safe.value, mesh: meshKey(shown.job) };
    }
  });
}

/** The size in millimetres of the mesh as it will stand on the printer. */
export function printSize({ mesh, report }: Pick<Result, "mesh" | "report">): number[] {
  const { min, max } = boundsOf(placeMesh(mesh, planFor("print").options, report.base).positions);
  return max.map((value, axis) => value - min[axis]);
}

export function sizeInWords(size: number[]): string {
  return size.map((length) => rounded(Number(length.toPrecision(3)))).join(" × ");
}

/** Brings the shown mesh up to date, makes from its field the one that the purpose needs, and writes that. */
export async function exportFor(aim: Purpose): Promise<void> {
  if (aim === "shown") return exportShown();
  if (aim !== "measure" && findings.value.table && exportForm.value.removesTable) {
    options.value = { ...options.value, isolate: true };
  }
  if (!meshIsCurrent.value) await reconstruct();
  const [engine, shown] = [scan.value?.engine, result.value];
  if (!engine || !shown || !meshIsCurrent.value) return;
  const plan = planFor(aim);
  const name = exportName(aim, plan.format);
  await exporting(name, async (control) => {
    if (takesEveryPoint()) return exportEveryPoint(name, plan, aim === "print", control);
    const wanted = { ...shown.job, options: plan.options };
    const isShown = meshKey(wanted) === meshKey(shown.job);
    const made = isShown ? shown : await engine.call("mesh", wanted, control);
    const output = meshOutput(made, plan, aim === "print");
    const { triangles, deviation, texture, thickness } = plan.options;
    const show = () => setOptions({ triangles, deviation, texture, thickness });
    const said: Partial<Notice> = {
      kind: made.report.warnings.length > 0 ? "warning" : "done",
      details: [`${counted(made.report.triangles, "triangle")}.`, ...made.report.warnings],
      action: isShown ? undefined : { label: "Show this mesh", run: show },
    };
    if (aim === "print") {
      const faults = await engine.call("printFaults", made.mesh, control);
      said.details = [`${sizeInWords(printSize(made))} mm.`, ...faults, ...made.report.warnings];
      if (faults.length > 0) Object.assign(said, { kind: "warning", title: ", but it is not printable" });
    }
    if (await exportFile(name, output, said, control)) safe.value = { ...safe.value, mesh: meshKey(shown.job) };
  });
}
