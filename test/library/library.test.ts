import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import * as library from "../../index.ts";
import { sphere } from "../rbf/shapes.ts";

const { InputError, OptionError, readCloud, reconstruct, writeMesh } = library;
const folder = mkdtempSync(join(tmpdir(), "zeroset-library-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe("the examples in the manual, against the package with nothing else installed", () => {
  const pages = ["library", "aligning"].map((name) => readFileSync(`docs/${name}.md`, "utf8")).join("");
  const examples = [...pages.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
  for (const part of ["package.json", "dist/library", "dist/types", "dist/worker.cjs", "samples"]) {
    cpSync(part, join(folder, "node_modules/zeroset", part), { recursive: true });
  }
  for (const [index, code] of examples.entries()) writeFileSync(join(folder, `example-${index}.mts`), code);
  const misuse =
    'import { reconstruct } from "zeroset";\n// @ts-expect-error\nreconstruct({ positions: new Float64Array() }, { kernel: "round" });';
  writeFileSync(join(folder, "misuse.mts"), misuse);
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: [], skipLibCheck: false };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const compiled = spawnSync(process.execPath, [resolve("node_modules/typescript/bin/tsc"), "-p", folder], {
    encoding: "utf8",
  });

  test("compile under strict types", () => {
    expect(examples.length).toBeGreaterThan(3);
    expect(compiled).toMatchObject({ stdout: "", status: 0 });
  });

  test.each([...examples.keys()])("example %i prints what its comments say", (index) => {
    const promised = [...examples[index].matchAll(/console\.log\(.*; \/\/ (.*)/g)].map(([, line]) => `${line}\n`);
    const environment = { ...process.env, FORCE_COLOR: "0" };
    const printed = execFileSync(process.execPath, [`example-${index}.mjs`], { cwd: folder, env: environment });
    expect(String(printed)).toBe(promised.join(""));
  });
});

test("the library exports what it promises and no more", () => {
  const names = [
    "InputError",
    "OptionError",
    "align",
    "fitScattered",
    "readCloud",
    "reconstruct",
    "reconstructFile",
    "writeMesh",
  ];
  expect(Object.keys(library).sort()).toEqual(names);
});

test("the library writes the same bytes as the command", async () => {
  const { cloud } = await readCloud("samples/vase.ply");
  await writeMesh(join(folder, "library.ply"), (await reconstruct(cloud, { cell: 3, threads: 1 })).mesh);
  execFileSync(process.execPath, [
    "dist/cli/zeroset.js",
    "reconstruct",
    "samples/vase.ply",
    "--cell",
    "3",
    "-o",
    join(folder, "command.ply"),
  ]);
  expect(readFileSync(join(folder, "library.ply")).equals(readFileSync(join(folder, "command.ply")))).toBe(true);
});

test("fields of runs side by side stay apart and alive", async () => {
  const cloud = sphere.cloud(600);
  const larger = { positions: cloud.positions.map((value) => 1.1 * value) };
  const results = await Promise.all([cloud, larger].map((each) => reconstruct(each, { threads: 1 })));
  const [outside, inside] = results.map(({ field }) => field.evaluate([1.05, 0, 0]).values[0]);
  expect(outside).toBeCloseTo(0.05, 2);
  expect(inside).toBeCloseTo(-0.05, 2);
  expect(() => results[0].field.evaluate([1, 2])).toThrow(InputError);
});

const cloud = sphere.cloud(100);
test.each([
  ["scan.ply", {}, InputError, "needs positions"],
  [{ positions: new Float64Array(100) }, {}, InputError, "100 numbers"],
  [{ positions: cloud.positions.with(7, Number.NaN) }, {}, InputError, "index 7 is NaN"],
  [{ ...cloud, colors: new Uint8Array(3) }, {}, InputError, "Uint8Array of length 300"],
  [{ ...cloud, scans: [{ start: 90, count: 20, position: [0, 0, 0] }] }, {}, InputError, "A scan must"],
  [cloud, { threads: 0 }, OptionError, "threads must"],
  [cloud, { depth: 8 }, OptionError, "no option called depth"],
  [cloud, { method: "hermite", kernel: "linear" }, OptionError, "twice differentiable"],
])("case %# is refused with the cause", async (given, options, type, cause) => {
  const error = await reconstruct(given, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toContain(cause);
});

test("a mesh is not written under a name or in a unit that means nothing", async () => {
  const { mesh } = await reconstruct(cloud, { threads: 1 });
  await expect(writeMesh(join(folder, "mesh.txt"), mesh)).rejects.toThrow("must end in");
  await expect(writeMesh(join(folder, "mesh.3mf"), mesh, { unit: "ell" })).rejects.toThrow("unit must be");
});
