// These run the built command, so they need `npm run build` first.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeEach, expect, test } from "vitest";
import { PART_PREFIX } from "../../host/files/leftovers.ts";
import { reconstructFile } from "../../library/reconstruct-file.ts";
import manifest from "../../package.json" with { type: "json" };
import { encodeCloud } from "../../src/formats/write.ts";
import { bare, draw, ring } from "../support/clouds.ts";

const folder = mkdtempSync(join(tmpdir(), "zeroset-memory-"));
const [temporary, out] = ["temporary", "out"].map((name) => join(folder, name));
afterAll(() => rmSync(folder, { recursive: true }));
beforeEach(() => {
  for (const path of [temporary, out]) {
    rmSync(path, { recursive: true, force: true });
    mkdirSync(path);
  }
});
writeFileSync(
  join(folder, "ring.ply"),
  Buffer.concat([...(await encodeCloud(bare(draw(ring(), 70_000)), "ply")).chunks]),
);

const place = { cwd: folder, encoding: "utf8", env: { ...process.env, TMPDIR: temporary } };
const words = (line) => [
  resolve(manifest.bin.zeroset),
  "reconstruct",
  "ring.ply",
  "--memory",
  "192M",
  ...line.split(" "),
];
const run = (line) => spawnSync(process.execPath, words(line), place);
const leftOver = () => [...readdirSync(temporary), ...readdirSync(out)];

test("a small budget tiles by itself, and gives the library's bytes on any number of threads", async () => {
  const report = JSON.parse(run("-o out/a.ply --threads 1 --json").stdout);
  expect(report).toMatchObject({ watertight: true, parts: 1, warnings: [], points: { given: 70_000, used: 70_000 } });
  expect(report.tiles).toBeGreaterThan(2);
  expect(report.volume).toBeCloseTo(2 * Math.PI ** 2 * 0.35 ** 2, 2);
  expect(leftOver()).toEqual(["a.ply"]);
  await reconstructFile(join(folder, "ring.ply"), join(out, "b.ply"), { memory: "192M", threads: 3 });
  expect(readFileSync(join(out, "b.ply")).equals(readFileSync(join(out, "a.ply")))).toBe(true);
});

test("info says the same of a cloud that it cannot hold", () => {
  const [whole, { spacing, noise, ...streamed }] = ["1G", "192M"].map((ZEROSET_MEMORY) => {
    const line = [resolve(manifest.bin.zeroset), "info", "ring.ply", "--json"];
    return JSON.parse(spawnSync(process.execPath, line, { ...place, env: { ZEROSET_MEMORY } }).stdout);
  });
  expect(whole).toMatchObject({ ...streamed, noise, points: 70_000 });
  expect(spacing).not.toBe(whole.spacing);
  // That of the even sample would be twice as wide.
  expect(Math.abs(spacing / whole.spacing - 1)).toBeLessThan(0.15);
});

test.each([
  [
    "-o out/a.ply --thickness 0.1",
    1,
    /ring.ply: its 70,000 points must be meshed in tiles.* --thickness needs them all/,
  ],
  ["-o out/a.zeroset", 1, /writing .zeroset needs them all/],
  ["-o out/a.ply --memory lots", 2, /memory must be a size from 192M up/],
  ["-o out/a.glb --cell 0.001", 2, /made in one piece.*--triangles \d+ or fewer/],
  ["-o out/a.ply --cell 1e-7", 1, /need about .* GB in .*, which has .* free/],
])("%s is refused before the work starts", (line, status, message) => {
  expect(run(line)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(leftOver()).toEqual([]);
});

test.skipIf(process.platform === "win32")("a disk that takes no more leaves nothing behind", () => {
  const limited = ["-c", 'ulimit -f 200; exec "$@"', "sh", process.execPath, ...words("-o out/a.ply")];
  expect(spawnSync("sh", limited, place)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("The tiles cannot be kept in"),
  });
  expect(leftOver()).toEqual([]);
});

async function interrupted(signal) {
  const child = spawn(process.execPath, words("-o out/a.ply"), place);
  const tiles = () => readdirSync(temporary, { recursive: true }).filter((name) => name.includes("points-"));
  await expect.poll(() => tiles().length, { timeout: 60_000, interval: 5 }).toBeGreaterThan(0);
  child.kill(signal);
  expect(await once(child, "exit")).toEqual([null, signal]);
  return child.pid;
}

test.skipIf(process.platform === "win32")(
  "Ctrl-C leaves nothing, and the next run clears what a killed one left",
  async () => {
    await interrupted("SIGINT");
    expect(leftOver()).toEqual([]);
    const pid = await interrupted("SIGKILL");
    writeFileSync(join(out, `${PART_PREFIX}${pid}-abc.part`), "half a mesh");
    const living = readdirSync(temporary)[0].replace(`-${pid}-`, `-${process.pid}-`);
    mkdirSync(join(temporary, living));
    run("-o elsewhere.zeroset");
    expect(leftOver()).toEqual([living]);

    // A run in one piece has no tiles to tell where it wrote.
    const parts = [process.pid, pid].map((owner) => `${PART_PREFIX}${owner}-abc.part`);
    for (const name of parts) writeFileSync(join(out, name), "half a mesh");
    run("-o out/a.zeroset");
    expect(leftOver()).toEqual([living, parts[0]]);
  },
);
