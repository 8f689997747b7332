import { batch } from "@preact/signals";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { OPTIONS, type Options } from "../../src/options.ts";
import type { Stage } from "../../src/report.ts";
import { collectSoon } from "../engine/memory.ts";
import { perform } from "./activity.ts";
import { showMesh, showPoints, tool } from "./display.ts";
import { fitIsCurrent, job, meshIsCurrent, options, preview, result, scan, selection } from "./store.ts";

function stagesOf({ surface, triangles }: Options, refit: boolean): Stage[] {
  const fitting: Stage[] = surface === "terrain" ? ["prepare", "index", "fit"] : ["index", "prepare", "normals", "fit"];
  return [...(refit ? fitting : []), "extract", ...(triangles === "auto" ? [] : ["decimate" as const]), "measure"];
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
    const [current, engine] = [job.value, scan.value?.engine];
    if (!current || !engine || (onlyIfStale && (meshIsCurrent.value || !fitIsCurrent.value))) return;
    const onPreview = (mesh: Mesh) => {
      if (!control.signal.aborted) preview.value = mesh;
    };
    try {
      const { mesh, report } = await engine.call("reconstruct", current, { ...control, onPreview });
      control.signal.throwIfAborted();
      collectSoon(result.value?.mesh.triangles.byteLength ?? 0);
      batch(() => {
        result.value = { job: current, mesh, coarse: preview.value, report };
        preview.value = null;
        if (onlyIfStale) return;
        showMesh.value = true;
        showPoints.value = false;
        selection.value = null;
        tool.value = "orbit";
      });
    } finally {
      preview.value = null;
    }
  });
}

/** A change that needs no new fit shows at once. */
export function setOption<Name extends keyof Options>(name: Name, value: Options[Name]): void {
  options.value = { ...options.value, [name]: value };
  if (OPTIONS[name].stage === "mesh" && fitIsCurrent.value) void reconstruct({ onlyIfStale: true });
}
