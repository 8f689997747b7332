import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import * as v from "valibot";
import { type Settings, settingsSchema } from "./protocol/settings.ts";

/** The folder that Electron calls userData, so that the window and browser mode share their settings. */
export function settingsFolder(): string {
  if (process.platform === "win32") return join(process.env.APPDATA ?? homedir(), "Zeroset");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "Zeroset");
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "Zeroset");
}

/** Settings in a JSON file. They are a convenience, so a file that cannot be read or written never stops the app. */
export class SettingsStore {
  current: Settings = v.parse(settingsSchema, { version: 1 });
  private readonly path: string;
  private writable = true;

  constructor(folder: string) {
    this.path = join(folder, "settings.json");
    try {
      const stored = JSON.parse(readFileSync(this.path, "utf8"));
      // A later version's file is left as it is, for that version.
      this.writable = !(stored.version > 1);
      this.current = v.parse(settingsSchema, stored);
    } catch {
      // The defaults stand.
    }
  }

  update(changes: Partial<Settings>): void {
    this.current = { ...this.current, ...changes };
    if (!this.writable) return;
    try {
      const draft = `${this.path}.${process.pid}`;
      mkdirSync(dirname(this.path), { recursive: true });
      writeFileSync(draft, JSON.stringify(this.current, null, 2));
      renameSync(draft, this.path);
    } catch {
      // They last until the app closes.
    }
  }
}
