import { computed, signal } from "@preact/signals";
import type { Ticket } from "../../electron/shared/protocol.ts";
import type { CloudOutputFormat, MeshFormat, Unit } from "../../src/formats/write.ts";
import { PROJECT_EXTENSION } from "../../src/project/project.ts";
import { commandLine } from "../command-line.ts";
import { askHost } from "../engine/api.ts";
import { meshKey } from "../engine/job.ts";
import type { Output } from "../engine/outputs.ts";
import { notice, perform } from "./activity.ts";
import { up } from "./display.ts";
import { prefer, preferences, session } from "./session.ts";
import { fitIsCurrent, job, result, safe, savedProject, scan, stem } from "./store.ts";

type ExportChoice = { label: string } & (
  | { kind: "mesh"; format: MeshFormat; ascii?: boolean }
  | { kind: "points"; format: CloudOutputFormat }
  | { kind: "grid"; format: "asc" }
);

export const EXPORTS: Record<string, ExportChoice> = {
  ply: { kind: "mesh", format: "ply", label: "PLY" },
  "ply-text": { kind: "mesh", format: "ply", ascii: true, label: "PLY, as text" },
  obj: { kind: "mesh", format: "obj", label: "OBJ" },
  stl: { kind: "mesh", format: "stl", label: "STL" },
  "stl-text": { kind: "mesh", format: "stl", ascii: true, label: "STL, as text" },
  off: { kind: "mesh", format: "off", label: "OFF" },
  glb: { kind: "mesh", format: "glb", label: "GLB" },
  "3mf": { kind: "mesh", format: "3mf", label: "3MF" },
  grid: { kind: "grid", format: "asc", label: "ESRI ASCII grid" },
  "points-ply": { kind: "points", format: "ply", label: "Points as PLY" },
  "points-xyz": { kind: "points", format: "xyz", label: "Points as XYZ" },
};

export const isTerrain = computed(() => result.value?.report.surface === "terrain");

export const exportKey = computed(() => {
  const key = preferences.value.exportFormat;
  return Object.hasOwn(EXPORTS, key) && (key !== "grid" || isTerrain.value) ? key : "ply";
});

export const chosenUnit = signal<Unit | null>(null);

/** The unit that the chosen format will record, if it records one. */
export const exportUnit = computed(() => {
  const usual = ({ glb: "m", "3mf": "mm" } as Record<string, Unit | undefined>)[exportKey.value];
  return usual && (chosenUnit.value ?? usual);
});

export const canExport = computed(() => (EXPORTS[exportKey.value].kind === "points" ? job : result).value !== null);

function download({ id, name }: Ticket): void {
  Object.assign(document.createElement("a"), { href: `api/downloads/${id}`, download: name }).click();
}

/** Resolves to the file that was written, or to null if the user declined, cancelled, or it failed. */
async function write(verb: "save" | "export", name: string, output: Output, reuse?: string): Promise<Ticket | null> {
  const opened = scan.value;
  if (!opened) return null;
  let written: Ticket | null = null;
  const label = verb === "save" ? "Saving" : "Exporting";
  await perform({ label, failure: `Could not ${verb} ${name}` }, async (control) => {
    const sources = opened.tickets.map((ticket) => ticket.id);
    const target = await askHost<Ticket | null>("POST", "targets", { name, sources, reuse });
    if (!target) return;
    try {
      const details = await opened.engine.call("write", { base: document.baseURI, target: target.id, output }, control);
      control.signal.throwIfAborted();
      await askHost("PUT", `targets/${target.id}`);
      if (target.path === null) download(target);
      notice.value = { kind: "done", title: `${verb === "save" ? "Saved" : "Exported"} ${target.name}`, details };
      written = target;
    } catch (error) {
      await askHost("DELETE", `targets/${target.id}`).catch(() => {});
      throw error;
    }
  });
  return written;
}

export async function saveProject({ choosePlace = false } = {}): Promise<boolean> {
  const [current, withSurface, shown] = [job.value, fitIsCurrent.value, result.value];
  if (!current) return false;
  const output = { kind: "project", job: current, name: stem.value, withSurface } as const;
  const reuse = choosePlace ? undefined : savedProject.value?.ticket.id;
  const ticket = await write("save", stem.value + PROJECT_EXTENSION, output, reuse);
  if (!ticket) return false;
  prefer({ upAxes: { ...preferences.value.upAxes, project: up.value } });
  savedProject.value = { ticket, revision: current.revision, options: current.options };
  safe.value = { revision: current.revision, mesh: shown && meshKey(shown.job) };
  return true;
}

function exportName({ kind, format }: ExportChoice): string {
  return `${stem.value}-${kind}.${format}`;
}

export async function exportChosen(): Promise<void> {
  const [choice, current, shown] = [EXPORTS[exportKey.value], job.value, result.value];
  if (choice.kind === "points") {
    if (
      current &&
      (await write("export", exportName(choice), { kind: "points", job: current, format: choice.format }))
    ) {
      safe.value = { ...safe.value, revision: current.revision };
    }
    return;
  }
  if (!shown) return;
  const output: Output =
    choice.kind === "grid"
      ? { kind: "grid", job: shown.job }
      : {
          kind: "mesh",
          mesh: shown.mesh,
          format: choice.format,
          options: { ascii: choice.ascii, unit: exportUnit.value },
        };
  if (await write("export", exportName(choice), output)) safe.value = { ...safe.value, mesh: meshKey(shown.job) };
}

/** Copies the command that makes the shown mesh. Edits reach the command only by way of a saved project. */
export async function copyCommand(): Promise<void> {
  const [opened, current] = [scan.value, result.value?.job ?? job.value];
  if (!opened || !current) return;
  const project = savedProject.value?.revision === current.revision ? savedProject.value : null;
  const fromProject = project && (current.revision !== 0 || opened.format === "project") ? project : null;
  const choice = EXPORTS[exportKey.value].kind === "points" ? EXPORTS.ply : EXPORTS[exportKey.value];
  const command = commandLine(
    {
      inputs: (fromProject ? [fromProject.ticket] : opened.tickets).map(({ path, name }) => path ?? name),
      output: exportName(choice),
      options: current.options,
      held: fromProject?.options,
      flags: {
        columns: fromProject ? undefined : opened.givenColumns,
        ascii: choice.kind === "mesh" && choice.ascii,
        unit: exportUnit.value,
      },
    },
    session.value.platform,
  );
  const copied = await navigator.clipboard.writeText(command).then(
    () => true,
    () => false,
  );
  const title = copied ? "Copied the command" : "The clipboard is not available. Copy the command from here:";
  notice.value =
    current.revision === 0 || fromProject
      ? { kind: copied ? "done" : "warning", title, details: [command] }
      : {
          kind: "warning",
          title,
          details: [command, "It leaves out your edits. Save the project and copy again to include them."],
        };
}
