import type { Projected, Ticket } from "../../host/protocol/protocol.ts";
import { PROJECT_EXTENSION } from "../../src/project/project.ts";
import type { Control } from "../../src/report.ts";
import { askHost } from "../engine/api.ts";
import { meshKey } from "../engine/job.ts";
import type { Output } from "../engine/outputs.ts";
import { inAppTerms, notice, perform } from "./activity.ts";
import { up } from "./display.ts";
import { prefer, preferences } from "./session.ts";
import { fitIsCurrent, job, result, type Scan, safe, savedProject, scan, stem } from "./store.ts";
import { chosenUnit } from "./units.ts";

export function download({ id, name }: Ticket): void {
  Object.assign(document.createElement("a"), { href: `api/downloads/${id}`, download: name }).click();
}

/** Null if the user declined to choose a place. */
export async function writeOutput(
  { tickets, engine }: Scan,
  { name, reuse }: { name: string; reuse?: string },
  output: Output,
  control: Required<Control>,
): Promise<{ target: Ticket; notes: string[] } | null> {
  const [base, sources] = [document.baseURI, tickets.map((ticket) => ticket.id)];
  const target = await askHost<Ticket | null>("POST", "targets", { name, sources, reuse });
  if (!target) return null;
  try {
    const notes = await engine.call("write", { base, target, output }, control);
    control.signal.throwIfAborted();
    await askHost("PUT", `targets/${target.id}`);
    if (target.path === null) download(target);
    return { target, notes: notes.map(inAppTerms) };
  } catch (error) {
    await askHost("DELETE", `targets/${target.id}`).catch(() => {});
    throw error;
  }
}

/** Puts the scan's coordinate system beside a grid that has been saved, or downloads it too. Returns notes. */
export async function writeProjection({ cloud }: Scan, grid: Ticket): Promise<string[]> {
  const { notes, download: file } = await askHost<Projected>("PUT", `projections/${grid.id}`, cloud.system ?? {});
  if (file) download(file);
  return notes;
}

export async function saveProject({ choosePlace = false } = {}): Promise<boolean> {
  const [opened, current, withSurface, shown] = [scan.value, job.value, fitIsCurrent.value, result.value];
  if (!opened || !current) return false;
  const unit = chosenUnit.value ?? undefined;
  const output = { kind: "project", job: current, name: stem.value, unit, withSurface } as const;
  const file = { name: stem.value + PROJECT_EXTENSION, reuse: choosePlace ? undefined : savedProject.value?.ticket.id };
  let isSaved = false;
  await perform({ label: "Saving", failure: `Could not save ${file.name}` }, async (control) => {
    const written = await writeOutput(opened, file, output, control);
    if (!written) return;
    notice.value = {
      kind: "done",
      title: `Saved ${written.target.name}`,
      details: opened.sampledFrom ? ["A project holds only the sample, and not the other points."] : undefined,
    };
    prefer({ upAxes: { ...preferences.value.upAxes, project: up.value } });
    savedProject.value = { ticket: written.target, revision: current.revision, options: current.options };
    safe.value = { revision: current.revision, mesh: shown && meshKey(shown.job) };
    isSaved = true;
  });
  return isSaved;
}
