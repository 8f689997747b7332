// Data that only some views need. Each kind is asked of the engine when it is first shown for a result.

import { computed, effect, signal, untracked } from "@preact/signals";
import { quantile, spreadIndices } from "../../src/sampling.ts";
import { fitKey } from "../engine/job.ts";
import type { EngineMethods } from "../engine/worker.ts";
import { type Section, sectionPlane } from "../view/section-plane.ts";
import { RAMPS } from "../view/shading.ts";
import type { HeatMap } from "../view/surface.ts";
import { activity, perform } from "./activity.ts";
import { layers, meshStyle, NO_LAYERS, sectionAxis, sectionShare } from "./display.ts";
import { draft, fitIsCurrent, result, scan } from "./store.ts";

type Answer<Name extends keyof EngineMethods> = Awaited<ReturnType<EngineMethods[Name]>>;

export const methodLayers = signal<Answer<"layers"> | null>(null);
export const section = signal<Section | null>(null);
const measures = signal<(Answer<"measure"> & { power?: Float32Array }) | null>(null);

/** A shape parameter is chosen for each subdomain's size, so with one the fit's power function cannot be had again. */
export const hasPower = computed(() => {
  const { surface, method, shape } = result.value?.report ?? {};
  return surface === "terrain" && method !== "mls" && method !== "hermite" && shape === null;
});

/** A mesh's strays are among the samples of its faces, which the view does not have. */
export const hasStrays = computed(() => result.value !== null && !result.value.job.cloud.faces);

const measuredStyle = computed(() => {
  const style = meshStyle.value;
  return style === "deviation" || style === "support" || style === "power" ? style : null;
});

/** The cloud's own normals are drawn until there is a fit of the present points, whose normals then take over. */
export const showsCloudNormals = computed(() => !!draft.value?.cloud.normals && !fitIsCurrent.value);

export const heatMap = computed<HeatMap | null>(() => {
  const style = measuredStyle.value;
  if (!measures.value || !style) return null;
  const { mesh, [style]: values } = measures.value;
  if (!values) return null;
  if (style === "support") return { mesh, values, range: [0, 1], ramp: RAMPS.support };
  const sizes = Array.from(spreadIndices(values.length, 50_000), (vertex) => Math.abs(values[vertex]));
  const limit = Number(quantile(sizes, 0.98).toPrecision(2)) || 1e-6 * (result.value?.report.spacing ?? 1);
  return { mesh, values, range: [style === "power" ? 0 : -limit, limit], ramp: RAMPS[style] };
});

const fieldKey = computed(() => result.value && fitKey(result.value.job));

/** Calls `fetch` whenever the data is wanted and nothing else is running. If that fails, the view is switched off. */
function fetchWhen(wanted: () => boolean, fetch: () => Promise<boolean>, switchOff: () => void): void {
  const pending = signal(false);
  effect(() => {
    if (pending.value || activity.value || !result.value || !wanted()) return;
    pending.value = true;
    void untracked(fetch).then((succeeded) => {
      if (!succeeded) switchOff();
      pending.value = false;
    });
  });
}

function fetchMeasures(): Promise<boolean> {
  return perform({ label: "Measuring the mesh", failure: "Could not measure the mesh" }, async (control) => {
    if (!scan.value || !result.value) return;
    const { job, shaded, report } = result.value;
    const longest = Math.max(3 * report.cell, Math.sqrt(report.area) / 150);
    const { engine } = scan.value;
    const found = measures.value ?? (await engine.call("measure", { job, shaded, longest }, control));
    const power =
      meshStyle.value === "power" ? await engine.call("power", { job, mesh: found.mesh }, control) : undefined;
    measures.value = { ...found, power };
  });
}

function fetchLayers(): Promise<boolean> {
  return perform({ label: "Gathering layers", failure: "Could not show the layer" }, async (control) => {
    if (scan.value && result.value)
      methodLayers.value = await scan.value.engine.call("layers", result.value.job, control);
  });
}

const wantedPlane = computed(() => scan.value && sectionPlane(scan.value.drawn, sectionAxis.value, sectionShare.value));

/** Sampling is quick and follows a slider, so it shows no progress unless the field must be fitted again. */
async function fetchSection(): Promise<boolean> {
  const [opened, shown, plane] = [scan.value, result.value, wantedPlane.value];
  if (!opened || !shown || !plane) return false;
  const request = { key: fitKey(shown.job), origin: opened.drawn.origin, plane };
  const sampled = await opened.engine.call("section", request).catch(() => null);
  if (shown !== result.value) return true;
  if (sampled) {
    section.value = { ...sampled, plane };
    return true;
  }
  return perform({ label: "Fitting the field again", failure: "Could not show the section" }, async (control) => {
    await opened.engine.call("refit", shown.job, control);
    const again = await opened.engine.call("section", request, control);
    section.value = again && { ...again, plane };
  });
}

export function watchInspections(): void {
  result.subscribe(() => {
    measures.value = null;
    if (meshStyle.peek() === "power" && !hasPower.peek()) meshStyle.value = "shaded";
  });
  fieldKey.subscribe(() => {
    methodLayers.value = null;
    section.value = null;
  });
  const switchLayersOff = () => {
    layers.value = NO_LAYERS;
  };
  fetchWhen(
    () => measuredStyle.value !== null && !measures.value?.[measuredStyle.value],
    fetchMeasures,
    () => {
      meshStyle.value = "shaded";
    },
  );
  fetchWhen(
    () => {
      const { normals, offSurface, subdomains, strays } = layers.value;
      return !methodLayers.value && ((normals && !showsCloudNormals.value) || offSurface || subdomains || strays);
    },
    fetchLayers,
    switchLayersOff,
  );
  fetchWhen(() => layers.value.section && section.value?.plane !== wantedPlane.value, fetchSection, switchLayersOff);
}
