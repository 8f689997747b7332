// These run the built command, so they need `npm run build` first.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { looseViews, misplacement, pebble } from "./views.ts";

const folder = mkdtempSync(join(tmpdir(), "zeroset-align-"));
afterAll(() => rmSync(folder, { recursive: true }));
const zeroset = (line) =>
  spawnSync(process.execPath, [resolve(manifest.bin.zeroset), ...line.split(" ")], { cwd: folder, encoding: "utf8" });

const views = looseViews(pebble(1)).slice(0, 2);
for (const [at, { cloud }] of views.entries()) {
  const text = Array.from(cloud.positions, (value, index) => value + (index % 3 === 2 ? "\n" : " "));
  writeFileSync(join(folder, `${at}.xyz`), text.join(""));
}
writeFileSync(join(folder, "few.xyz"), "0 0 0\n1 0 0\n0 1 0\n");

test("align reports each scan, names those left out, and a project keeps the poses", () => {
  const { status, stdout, stderr } = zeroset("align 0.xyz few.xyz 1.xyz -o all.zeroset --json");
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/^warning: few\.xyz: .*left out/m);
  const { scans, points } = JSON.parse(stdout);
  expect(scans).toMatchObject([
    { file: "0.xyz", placed: true },
    { file: "few.xyz", placed: false },
    { file: "1.xyz", placed: true, overlap: expect.any(Number), residual: expect.any(Number) },
  ]);
  expect(misplacement(views[1], scans[2].pose, views[0])).toBeLessThan(0.005);
  expect(points).toBe((views[0].cloud.positions.length + views[1].cloud.positions.length) / 3);

  const again = zeroset("align all.zeroset -o all.ply").stdout;
  expect(again).toMatch(/^0\.xyz +overlap \d+%, residual 0\.00\d+\nfew\.xyz +left out\n.*\nscans placed +2 of 3\n/);
});

test("one scan is wrong usage", () => {
  expect(zeroset("align 0.xyz -o one.ply")).toMatchObject({ status: 2, stderr: expect.stringMatching(/0\.xyz.*two/) });
  expect(existsSync(join(folder, "one.ply"))).toBe(false);
});

test("the sample's views become one solid on its base", () => {
  const { stdout, stderr } = zeroset(`reconstruct ${resolve("samples/duck")} --align --isolate -o duck.stl --json`);
  const report = JSON.parse(stdout);
  expect(report, stderr).toMatchObject({
    watertight: true,
    parts: 1,
    warnings: [],
    base: { normal: expect.any(Array) },
  });
  expect(report.scans.filter(({ placed }) => placed)).toHaveLength(6);
});
