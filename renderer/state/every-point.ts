// Exporting a scan of which the page holds only a sample. The host reads the files again and makes the mesh.
import { decodePackets } from "../../host/protocol/packet.ts";
import type { ExportEvent, Ticket } from "../../host/protocol/protocol.ts";
import type { Control } from "../../src/report.ts";
import { FATES } from "../../src/tiles/edits.ts";
import { counted, grouped } from "../../src/wording.ts";
import { askHost, callHost } from "../engine/api.ts";
import { type Draft, meshKey } from "../engine/job.ts";
import type { Output } from "../engine/outputs.ts";
import { inAppTerms, notice } from "./activity.ts";
import { done } from "./editing.ts";
import type { Plan } from "./purposes.ts";
import { download } from "./saving.ts";
import { draft, opened, parts, result, type Scan, safe } from "./store.ts";

/** Poses and estimated normals belong to the sample's own points. */
export function takesEveryPoint(): boolean {
  const isAsRead = draft.value?.cloud === opened.value?.cloud && !parts.value.some(({ placement }) => placement);
  return opened.value?.sampledFrom !== undefined && isAsRead;
}

/** What to say of a file that was made of the sample alone. */
export function sampleWarnings({ sampledFrom }: Scan, kind: Output["kind"]): string[] {
  if (sampledFrom === undefined) return [];
  const why = kind === "mesh" ? ", since poses and estimated normals cannot be carried over to the others" : "";
  return [`It was made of the sample alone, and not of all ${grouped(sampledFrom)} points${why}.`];
}

function editsOf({ edits: { removed, flipped } }: Draft): { fates: string; crops: number[][] } {
  const fates = removed.map((isGone, point) => (isGone ? FATES.deleted : flipped[point] ? FATES.flipped : FATES.kept));
  const crops = done.value.flatMap(({ marks }) => (marks?.box ? [{ box: marks.box, points: marks.points }] : []));
  for (const { points } of crops) for (const point of points) fates[point] = FATES.cropped;
  return { fates: fates.join(""), crops: crops.map(({ box }) => box) };
}

export async function exportEveryPoint(
  name: string,
  plan: Plan,
  rests: boolean,
  control: Required<Control>,
): Promise<void> {
  const [scan, current] = [opened.value, draft.value];
  if (!scan || !current) return;
  const ids = scan.tickets.map(({ id }) => id);
  const target = await askHost<Ticket | null>("POST", "targets", { name, sources: ids });
  if (!target) return;
  try {
    const reading = { ids, columns: scan.givenColumns, areFound: scan.folder !== undefined };
    const body = JSON.stringify({
      ...reading,
      ...plan,
      rests: rests && plan.options.up !== "base",
      ...editsOf(current),
    });
    const answer = await callHost(document.baseURI, `meshes/${target.id}`, {
      method: "POST",
      body,
      signal: control.signal,
    });
    const { report, notes } = await follow(answer, control);
    if (target.path === null) download(target);
    const made = `${counted(report.triangles, "triangle")} from ${counted(report.points.used, "point")}.`;
    const details = [made, ...report.warnings, ...notes].map(inAppTerms);
    notice.value = { kind: report.warnings.length > 0 ? "warning" : "done", title: `Exported ${target.name}`, details };
    if (result.value) safe.value = { ...safe.value, mesh: meshKey(result.value.job) };
  } catch (error) {
    await askHost("DELETE", `targets/${target.id}`).catch(() => {});
    throw error;
  }
}

async function follow({ body }: Response, { onProgress }: Required<Control>) {
  for await (const event of decodePackets<ExportEvent>(body as ReadableStream)) {
    if ("error" in event) throw new Error(event.error);
    if ("written" in event) return event.written;
    onProgress(event);
  }
  throw new Error("The connection closed before the export was done.");
}
