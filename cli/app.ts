import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { findScans } from "../host/files/scans.ts";
import { createHost } from "../host/host.ts";
import { serveOnLoopback } from "../host/loopback.ts";
import { SettingsStore, settingsFolder } from "../host/settings-store.ts";
import { OptionError } from "../src/errors.ts";
import { findElectron, sandboxAdvice } from "./electron-binary.ts";

// This runs from dist/cli.
const root = fileURLToPath(new URL("../..", import.meta.url));

/** A window that fails this soon never came up. */
const START_MILLISECONDS = 5000;

/** Runs the desktop app until it is closed. Returns the reason if it could not be run. */
async function runWindow(files: string[]): Promise<string | null> {
  const found = findElectron(root);
  if ("missing" in found) return found.missing;
  // Editors that are built on Electron leave this set in their terminals, and it would turn ours into plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const started = Date.now();
  const child = spawn(found.path, [join(root, "dist", "electron", "main.cjs"), ...files], { env, stdio: "inherit" });
  const [code] = await once(child, "exit").catch(() => [1]);
  if (code !== 0 && Date.now() - started < START_MILLISECONDS) {
    process.stderr.write(sandboxAdvice(found.path) ?? "");
    return "Electron did not start";
  }
  process.exitCode = code ?? 1;
  return null;
}

function openBrowser(url: string): void {
  const openers: Record<string, string[]> = { darwin: ["open"], win32: ["rundll32", "url.dll,FileProtocolHandler"] };
  const [command, ...leading] = openers[process.platform] ?? ["xdg-open"];
  // If there is no browser to open, the printed address is all that is needed.
  spawn(command, [...leading, url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}

async function serveToBrowser(files: string[], open: boolean): Promise<void> {
  const host = createHost({ root, settings: new SettingsStore(settingsFolder()) });
  host.offer(files);
  const server = await serveOnLoopback(host.handle);
  const stopped = Promise.race(["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => once(process, signal)));
  process.stderr.write("Zeroset is running at this address, for this computer only. Ctrl-C stops it.\n");
  process.stdout.write(`${server.url}\n`);
  if (open) openBrowser(server.url);
  await stopped;
  server.close();
  await host.dispose();
}

export async function app(paths: string[], flags: { browser?: boolean; open: boolean }): Promise<void> {
  // This is the default command, so a mistyped command arrives here as a file, and must not open a window.
  for (const path of paths) {
    if (/^[a-z]+$/.test(path) && !existsSync(path))
      throw new OptionError(`There is no command or file called ${path}.`);
    await findScans(path);
  }
  const files = paths.map((path) => resolve(path));
  if (!flags.browser) {
    const reason = await runWindow(files);
    if (reason === null) return;
    process.stderr.write(`${reason}, so Zeroset runs in the browser instead.\n`);
  }
  await serveToBrowser(files, flags.open);
}
