import { mkdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isStale } from "../scripts/staleness.ts";
import { scratchFolder } from "./host/support.ts";

test.each([
  ["nothing has changed", false, () => {}],
  ["a source was edited", true, (at) => writeFileSync(at("src/deep/a.ts"), "new")],
  ["a source was removed", true, (at) => rmSync(at("src/deep/a.ts"))],
  ["a product is missing", true, (at) => rmSync(at("second.js"))],
  ["only one product is newer than the sources", true, (at) => utimesSync(at("first.js"), 500, 500)],
])("when %s, a build is needed: %s", (_, isNeeded, change) => {
  const folder = scratchFolder();
  const at = (name) => join(folder, name);
  mkdirSync(at("src/deep"), { recursive: true });
  for (const name of ["src/deep/a.ts", "first.js", "second.js"]) writeFileSync(at(name), "");
  for (const name of ["src/deep/a.ts", "src/deep", "src"]) utimesSync(at(name), 1000, 1000);
  for (const name of ["first.js", "second.js"]) utimesSync(at(name), 2000, 2000);
  change(at);
  expect(isStale([at("first.js"), at("second.js")], [at("src")])).toBe(isNeeded);
});
