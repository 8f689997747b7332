import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { findElectron, sandboxAdvice } from "../../cli/electron-binary.ts";
import manifest from "../../package.json" with { type: "json" };
import { scratchFolder } from "../host/support.ts";

test("an installed package finds Electron beside it, and otherwise says how to add it", () => {
  vi.stubEnv("DISPLAY", ":0");
  onTestFinished(() => vi.unstubAllEnvs());
  const modules = join(scratchFolder(), "node_modules");
  const electron = join(modules, "electron");
  mkdirSync(join(electron, "dist"), { recursive: true });
  for (const [name, text] of Object.entries({ "package.json": "{}", "path.txt": "binary", "dist/binary": "" })) {
    writeFileSync(join(electron, name), text);
  }
  expect(findElectron(join(modules, "zeroset")).path).toMatch(/electron.dist.binary$/);
  expect(findElectron(scratchFolder()).missing).toContain("npm install electron");
  expect(manifest.peerDependenciesMeta.electron.optional).toBe(true);
});

test("a system that denies the sandbox its namespaces is named, with the mend", () => {
  const folder = join(scratchFolder(), "Ann's");
  mkdirSync(join(folder, "kernel"), { recursive: true });
  writeFileSync(join(folder, "chrome-sandbox"), "");
  chmodSync(join(folder, "chrome-sandbox"), 0o755);
  const adviceWith = (value) => {
    writeFileSync(join(folder, "kernel", "apparmor_restrict_unprivileged_userns"), `${value}\n`);
    return sandboxAdvice(join(folder, "electron"), folder);
  };
  expect(adviceWith(0)).toBeNull();
  expect(adviceWith(1)).toMatch(/chmod 4755 '.*Ann'\\''s.chrome-sandbox'\n/);
});
