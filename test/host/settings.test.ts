import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SettingsStore } from "../../host/settings-store.ts";
import { scratchFolder } from "./support.ts";

function storeHolding(text) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "settings.json"), text);
  return { folder, store: new SettingsStore(folder) };
}

test("a damaged file gives the defaults, and is replaced", () => {
  const { folder, store } = storeHolding("{ not json");
  expect(store.current.preferences.theme).toBe("system");
  store.update({ recent: ["a.ply"] });
  expect(new SettingsStore(folder).current.recent).toEqual(["a.ply"]);
});

test("one bad value does not cost the others", () => {
  const { store } = storeHolding('{"version":1,"preferences":{"theme":"dark","pointSize":"big"},"window":3}');
  expect(store.current).toMatchObject({ preferences: { theme: "dark", pointSize: 1 }, window: null });
});

test("a later version's file is left alone", () => {
  const { folder, store } = storeHolding('{"version":2}');
  store.update({ recent: ["a.ply"] });
  expect(readFileSync(join(folder, "settings.json"), "utf8")).toBe('{"version":2}');
});
