import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { createHost } from "../../host/host.ts";
import { decodePackets } from "../../host/protocol/packet.ts";
import { SettingsStore } from "../../host/settings-store.ts";

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "zeroset-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Calls a host as the page does. */
export function clientOf(handle) {
  const send = (method, path, body) =>
    handle(
      new Request(`zeroset://app/${path}`, { method, body: body instanceof Uint8Array ? body : JSON.stringify(body) }),
    );
  const ask = async (method, route, body) => (await send(method, `api/${route}`, body)).json();
  async function load(tickets, columns) {
    const response = await send("POST", "api/load", { ids: tickets.map(({ id }) => id), columns });
    for await (const event of decodePackets(response.body)) if (!("fraction" in event)) return event;
  }
  return { send, ask, load };
}

export function startHost(dialogs) {
  const folder = scratchFolder();
  const host = createHost({ root: process.cwd(), settings: new SettingsStore(scratchFolder()), dialogs });
  onTestFinished(host.dispose);
  return { host, folder, ...clientOf(host.handle) };
}
