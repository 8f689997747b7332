import { batch } from "@preact/signals";
import { isProjectName, type Ticket } from "../../host/protocol/protocol.ts";
import { resolveOptions } from "../../src/options.ts";
import { noEdits } from "../../src/project/project.ts";
import { askHost } from "../engine/api.ts";
import { meshKey } from "../engine/job.ts";
import { collectSoon } from "../engine/memory.ts";
import { Remote } from "../engine/remote.ts";
import { inAppTerms, notice, perform, settled } from "./activity.ts";
import { releaseUploadsExcept } from "./choosing.ts";
import {
  clipBox,
  colorByScan,
  dialog,
  layers,
  meshStyle,
  NO_LAYERS,
  nearWallsChoice,
  onTable,
  pointColors,
  sectionAxis,
  sectionShare,
  showPoints,
  tool,
  up,
} from "./display.ts";
import { clearHistory, extendedDraft } from "./editing.ts";
import { declined, surveyOf } from "./offers.ts";
import { guessUp } from "./orientation.ts";
import { reconstruct } from "./reconstruction.ts";
import { saveProject } from "./saving.ts";
import { refreshSession, session } from "./session.ts";
import {
  draft,
  findings,
  hiddenParts,
  measured,
  NO_FINDINGS,
  opened,
  options,
  placing,
  result,
  type Scan,
  safe,
  savedProject,
  scan,
  selection,
  unsaved,
} from "./store.ts";
import { chosenUnit } from "./units.ts";

/** Whether the work may be put away: it is safe, or the user has saved it or let it go. */
async function mayDiscard(): Promise<boolean> {
  await settled();
  if (!unsaved.value) return true;
  const choice = await new Promise((answer) => {
    dialog.value = { kind: "unsaved", answer };
  });
  dialog.value = null;
  return choice === "discard" || (choice === "save" && (await saveProject()));
}

function replaceScan(next: Scan | null): void {
  collectSoon(scan.value?.cloud.positions.byteLength ?? 0);
  scan.value?.engine.stop();
  scan.value?.picker.stop();
  opened.value = next;
  draft.value = null;
  result.value = null;
  selection.value = null;
  savedProject.value = null;
  notice.value = null;
  measured.value = [];
  safe.value = { revision: 0, mesh: null };
  showPoints.value = true;
  pointColors.value = true;
  layers.value = NO_LAYERS;
  sectionShare.value = 0;
  meshStyle.value = next?.cloud.colors ? "colors" : "shaded";
  tool.value = "orbit";
  findings.value = NO_FINDINGS;
  declined.value = [];
  hiddenParts.value = [];
  placing.value = null;
  clipBox.value = null;
  nearWallsChoice.value = null;
  onTable.value = true;
  clearHistory();
  releaseUploadsExcept(next?.tickets ?? []);
}

interface Opening {
  columns?: string;
  folder?: string;
  /** The tickets begin with those of the open scan, whose edits and options stay. */
  adding?: boolean;
}

async function load(tickets: Ticket[], { columns, folder, adding }: Opening): Promise<void> {
  const name = folder ?? (tickets.length === 1 ? tickets[0].name : `${tickets.length} files`);
  const setColumns = () => {
    dialog.value = { kind: "columns", tickets, folder, columns: columns ?? "x,y,z" };
  };
  const remedy = (message: string) =>
    /column/i.test(message) ? { label: "Change columns…", run: setColumns } : undefined;
  let fitted = false;
  await perform({ label: `Opening ${name}`, failure: `Could not open ${name}`, remedy }, async (control) => {
    // A worker of its own leaves the open scan and its field untouched if this one turns out to be unreadable.
    const engine: Scan["engine"] = new Remote(
      () => new Worker(new URL("../engine/worker.ts", import.meta.url), { type: "module" }),
    );
    try {
      const began = performance.now();
      const ids = tickets.map((ticket) => ticket.id);
      const request = { base: document.baseURI, ids, columns, areFound: folder !== undefined };
      const { project, ...loaded } = await engine.call("load", request, control);
      control.signal.throwIfAborted();
      const picker: Scan["picker"] = new Remote(
        () => new Worker(new URL("../picking/worker.ts", import.meta.url), { type: "module" }),
      );
      const sample = session.value.samples.some((each) => each.id === ids[0]) && ids.length === 1;
      const [notes, seconds] = [loaded.notes.map(inAppTerms), (performance.now() - began) / 1000];
      const read = { ...loaded, notes, seconds, tickets, folder, givenColumns: columns, sample, engine, picker };
      const { cloud, parts, warnings } = loaded;
      const first = adding
        ? extendedDraft(cloud, parts, loaded.sampledFrom !== undefined)
        : { cloud, edits: project?.edits ?? noEdits(cloud, parts), revision: 0 };
      if (adding && first.revision === 0 && draft.value?.revision)
        warnings.push("The points are a new sample, so the edits have been dropped.");
      const found = await surveyOf(engine, first, control);
      control.signal.throwIfAborted();
      batch(() => {
        replaceScan(read);
        draft.value = first;
        findings.value = found;
        colorByScan.value = found.unaligned || !cloud.colors;
        if (adding) return;
        up.value = guessUp(read);
        chosenUnit.value = project?.unit ?? null;
        sectionAxis.value = up.value === "z" ? 1 : 2;
        options.value = project?.options ?? resolveOptions();
        if (!project) return;
        savedProject.value = { ticket: tickets[0], revision: 0, options: project.options };
        safe.value = { revision: 0, mesh: meshKey({ revision: 0, options: project.options }) };
        fitted = project.fitted;
      });
    } catch (error) {
      engine.stop();
      throw error;
    }
  });
  if (fitted) await reconstruct({ refit: false });
}

export async function open(tickets: Ticket[], opening: Opening = {}): Promise<void> {
  if (tickets.length > 0 && (await mayDiscard())) await load(tickets, opening);
}

export function canAdd(): boolean {
  return scan.value !== null && !isProjectName(scan.value.tickets[0].name);
}

export async function add(tickets: Ticket[]): Promise<void> {
  if (!scan.value || tickets.length === 0) return;
  await load([...scan.value.tickets, ...tickets], { columns: scan.value.givenColumns, adding: true });
}

export async function close(): Promise<void> {
  if (!(await mayDiscard())) return;
  batch(() => replaceScan(null));
  await refreshSession();
}

/** Files from the command line, the system or the menu of recent files. */
export async function openOffered(): Promise<void> {
  await open(await askHost("POST", "offered"));
}
