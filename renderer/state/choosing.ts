import type { Ticket } from "../../host/protocol/protocol.ts";
import { askHost, callHost } from "../engine/api.ts";
import { perform } from "./activity.ts";
import { bridge, session } from "./session.ts";

/** Uploads wait on the host's disk for as long as they may be read again. */
const uploads = new Set<string>();

export function releaseUploadsExcept(kept: Ticket[]): void {
  const ids = [...uploads];
  // Any that came after the kept ones are still waiting for their turn to be opened.
  const end = ids.indexOf(kept.at(-1)?.id ?? "");
  for (const id of end < 0 ? ids : ids.slice(0, end)) {
    if (kept.some((ticket) => ticket.id === id)) continue;
    uploads.delete(id);
    askHost("DELETE", `uploads/${id}`).catch(() => {});
  }
}

/** Tickets for files that were dropped on the window or chosen in the browser's own dialog. */
export async function ticketsFor(files: File[]): Promise<Ticket[]> {
  if (bridge) return bridge.ticketsFor(files);
  if (files.length === 0) return [];
  const tickets: Ticket[] = [];
  const done = await perform({ label: "Reading", failure: "Could not read the files" }, async ({ signal }) => {
    for (const file of files) {
      await file
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => {
          throw new Error(`${file.name} cannot be read. Is it a folder, or has it been moved?`);
        });
      const route = `uploads?name=${encodeURIComponent(file.name)}`;
      const ticket: Ticket = await (
        await callHost(document.baseURI, route, { method: "POST", body: file, signal })
      ).json();
      uploads.add(ticket.id);
      tickets.push(ticket);
    }
  });
  return done ? tickets : [];
}

let chosen: ((tickets: Ticket[]) => void) | null = null;

/** Shows the system's dialog, or in a browser the dialog of the page's file input. */
export async function chooseFiles(then: (tickets: Ticket[]) => void): Promise<void> {
  if (session.value.native) return then(await askHost("POST", "choose"));
  chosen = then;
  document.getElementById("file-chooser")?.click();
}

export async function takeChosenFiles(input: HTMLInputElement, otherwise: (tickets: Ticket[]) => void): Promise<void> {
  const [files, then] = [[...(input.files ?? [])], chosen ?? otherwise];
  input.value = "";
  chosen = null;
  then(await ticketsFor(files));
}
