import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { commandLine } from "../../renderer/state/command-line.ts";
import { resolveOptions } from "../../src/options.ts";

const plain = { inputs: ["scan.ply"], output: "mesh.stl", options: resolveOptions(), flags: {} };

test("only what differs from the defaults is spelt out", () => {
  const options = resolveOptions({ surface: "open", offset: -0.5 });
  expect(commandLine({ ...plain, options, flags: { ascii: true, unit: undefined } }, "linux")).toBe(
    "zeroset reconstruct scan.ply -o mesh.stl --surface open --offset -0.5 --ascii",
  );
});

test("a default is spelt out where a project holds something else", () => {
  expect(commandLine({ ...plain, held: resolveOptions({ cell: 2 }) }, "linux")).toMatch(/ --cell auto$/);
});

test("a switch takes no value", () => {
  const isolating = resolveOptions({ isolate: true });
  expect(commandLine({ ...plain, options: isolating }, "linux")).toMatch(/mesh.stl --isolate$/);
  expect(commandLine({ ...plain, held: isolating }, "linux")).toMatch(/mesh.stl --no-isolate$/);
});

test.skipIf(process.platform === "win32")("a shell reads any file name back as it is", () => {
  const inputs = ["it's $(echo x) `echo y`; *.ply", "~ a\nb.xyz", "-x.ply"];
  const script = `zeroset() { printf '%s|' "$@"; }; ${commandLine({ ...plain, inputs }, "linux")}`;
  expect(execFileSync("sh", ["-c", script], { encoding: "utf8" }).split("|").slice(1, 4)).toEqual([
    inputs[0],
    inputs[1],
    "./-x.ply",
  ]);
});

test("PowerShell gets its own quoting", () => {
  expect(commandLine({ ...plain, inputs: ["C:\\it's $x.ply"] }, "win32")).toContain("'C:\\it''s $x.ply'");
});
