import { computed, signal } from "@preact/signals";
import type { Bridge } from "../../host/protocol/bridge.ts";
import type { Session } from "../../host/protocol/protocol.ts";
import type { Preferences } from "../../host/protocol/settings.ts";
import { askHost } from "../engine/api.ts";

/** Present only in Electron. */
export const bridge = (globalThis as { zeroset?: Bridge }).zeroset;

export const session = signal(await askHost<Session>("GET", "session"));
export const preferences = signal(session.value.preferences);

export async function refreshSession(): Promise<void> {
  session.value = await askHost<Session>("GET", "session").catch(() => session.value);
}

let stored: Promise<unknown> = Promise.resolve();

export function prefer(changes: Partial<Preferences>): void {
  preferences.value = { ...preferences.value, ...changes };
  // One after another, so that the last stands. One that is not stored still holds until the window closes.
  stored = stored.then(() => askHost("PUT", "preferences", preferences.value)).catch(() => {});
}

const darkQuery = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(darkQuery.matches);
darkQuery.addEventListener("change", () => {
  systemIsDark.value = darkQuery.matches;
});

export const theme = computed(() => {
  if (preferences.value.theme !== "system") return preferences.value.theme;
  return systemIsDark.value ? "dark" : "light";
});
