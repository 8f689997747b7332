import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";

const LINES = [
  ['work.each("startSets", 1, 1, work.allocate(Integers, 1));', true],
  ['work.each("startSets", 1, 1, work.allocate(Floats, 1));', false],
  ['work.each("startSets", 1, 1, 64);', false],
  ["work.kernels.fitBoxes(work.allocate(Integers, 4), 0);", false],
  ['work.record("Audit", { missing: 0, flat: 0, askew: 0, opposed: 0 });', true],
  ['work.record("Audit", { missing: 0, flat: 0, askew: 0 });', false],
];

test("the wrong kind of span, a bare address and a missing field are type errors", () => {
  const folder = mkdtempSync(join(tmpdir(), "zeroset-"));
  try {
    const from = (name) => JSON.stringify(resolve(`src/compute/${name}.ts`));
    const head = `import { Floats, Integers } from ${from("span")}; declare const work: import(${from("workspace")}).Workspace;`;
    writeFileSync(join(folder, "calls.ts"), [head, ...LINES.map(([line]) => line)].join("\n"));
    const settings = { extends: resolve("tsconfig.json"), compilerOptions: { types: [] }, include: ["calls.ts"] };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(settings));
    const { stdout } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", folder], {
      encoding: "utf8",
    });
    expect(LINES.map((_, index) => !stdout.includes(`calls.ts(${index + 2},`))).toEqual(
      LINES.map(([, isRight]) => isRight),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
});
