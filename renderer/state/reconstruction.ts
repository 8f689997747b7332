import { batch, signal } from "@preact/signals";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Options } from "../../src/options.ts";
import type { Stage } from "../../src/report.ts";
import { fullKey, meshKey } from "../engine/job.ts";
import { collectSoon } from "../engine/memory.ts";
import { activity, cancel, perform } from "./activity.ts";
import { clipBox, meshStyle, onTable, showMesh, shownDoubt, showPoints, tool, up } from "./display.ts";
import { frameAll } from "./framing.ts";
import {
  fitIsCurrent,
  job,
  meshIsCurrent,
  options,
  placing,
  preview,
  type Result,
  result,
  scan,
  selection,
} from "./store.ts";

function stagesOf({ surface, isolate, thickness, triangles, deviation, texture }: Options, refit: boolean): Stage[] {
  const fitting: Stage[] = surface === "terrain" ? ["prepare", "index", "fit"] : ["index", "prepare", "normals", "fit"];
  const stages: (Stage | false)[] = [
    refit && isolate && "isolate",
    ...(refit ? fitting : []),
    "extract",
    thickness > 0 && "thicken",
    (triangles !== "auto" || deviation !== "auto" || texture > 0) && "decimate",
    texture > 0 && "texture",
    "measure",
  ];
  return stages.filter((stage) => stage !== false);
}

function show(made: Omit<Result, "coarse" | "fullCount">, wasAskedFor: boolean): void {
  const { job: current, mesh, report } = made;
  const before = result.value;
  const isSameFull = !!before && fullKey(before.job) === fullKey(current);
  const unseenCount = isSameFull ? before.fullCount : Math.round((2.5 * report.area) / report.cell ** 2);
  const fullCount = meshKey(current) === fullKey(current) ? report.triangles : Math.max(unseenCount, report.triangles);
  const isReshaped = current.options.isolate !== (before?.job.options.isolate ?? false);
  collectSoon(before?.mesh.triangles.byteLength ?? 0);
  batch(() => {
    result.value = { ...made, fullCount, coarse: isSameFull ? before.coarse : preview.value };
    preview.value = null;
    shownDoubt.value = null;
    if (mesh.texture && !before?.mesh.texture) meshStyle.value = "colors";
    if (report.surface === "terrain" && before?.report.surface !== "terrain") {
      up.value = "z";
      onTable.value = false;
    }
    if (!wasAskedFor) return;
    showMesh.value = true;
    showPoints.value = false;
    selection.value = null;
    placing.value = null;
    tool.value = "orbit";
  });
  if (isReshaped && !clipBox.value) frameAll();
}

/** Fits the field unless the last one still serves, then meshes it. `onlyIfStale` is for runs that nobody asked for. */
export async function reconstruct({ refit = !fitIsCurrent.value, onlyIfStale = false } = {}): Promise<void> {
  const task = {
    label: refit ? "Reconstructing" : "Meshing",
    failure: `Could not reconstruct ${scan.value?.tickets[0].name}`,
    stages: stagesOf(options.value, refit),
    yields: onlyIfStale,
  };
  await perform(task, async (control) => {
    const [current, engine, before] = [job.value, scan.value?.engine, result.value];
    const onPreview = (mesh: Mesh) => {
      if (!control.signal.aborted) preview.value = mesh;
    };
    try {
      if (!current || !engine || (onlyIfStale && (meshIsCurrent.value || !fitIsCurrent.value))) return;
      const previews = !before || fullKey(before.job) !== fullKey(current);
      const made = await engine.call("reconstruct", { ...current, previews }, { ...control, onPreview });
      control.signal.throwIfAborted();
      show({ job: current, ...made }, !onlyIfStale);
    } finally {
      if (slidBudget.value === null) preview.value = null;
    }
  });
}

/** A change that needs no new fit shows at once. */
export function setOptions(changes: Partial<Options>): void {
  options.value = { ...options.value, ...changes };
  if (fitIsCurrent.value && (!meshIsCurrent.value || activity.value?.yields)) void reconstruct({ onlyIfStale: true });
}

export function setOption<Name extends keyof Options>(name: Name, value: Options[Name]): void {
  setOptions({ [name]: value });
}

export function isolateObject(): Promise<void> {
  setOption("isolate", true);
  return reconstruct();
}

/** The budget under the triangle slider while it is held. */
export const slidBudget = signal<number | null>(null);
let isFollowing = false;

/** Shows a likeness for the newest budget, skipping those that the slider passed while the last was made. */
export async function slideBudget(budget: number): Promise<void> {
  slidBudget.value = budget;
  if (activity.value?.yields) cancel();
  if (isFollowing) return;
  isFollowing = true;
  for (let shown: number | null = null; slidBudget.value !== null && slidBudget.value !== shown; ) {
    const [current, engine] = [job.value, scan.value?.engine];
    if (!current || !engine || !fitIsCurrent.value) break;
    shown = slidBudget.value;
    // If this fails, so will the real mesh, which says why.
    const light = await engine.call("lighter", { job: current, budget: shown }).catch(() => undefined);
    if (light && (slidBudget.value !== null || activity.value?.yields)) preview.value = light;
  }
  isFollowing = false;
}

let readying: AbortController | null = null;

/** The first step down from the full mesh takes the longest, so it is begun while the pointer is over the slider. */
export function readySlider(isHovered: boolean): void {
  const [current, shown] = [job.value, result.value];
  if (slidBudget.value === null) readying?.abort();
  if (!isHovered || !current || !shown || !fitIsCurrent.value || activity.value) return;
  readying = new AbortController();
  const request = { job: current, budget: Math.ceil(shown.fullCount / 10) };
  scan.value?.engine.call("lighter", request, { signal: readying.signal }).catch(() => {});
}

export function releaseBudget(budget: Options["triangles"]): void {
  slidBudget.value = null;
  setOption("triangles", budget);
  if (meshIsCurrent.value) preview.value = null;
}
