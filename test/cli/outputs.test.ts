// These run the built command, so they need `npm run build` first.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { draw, ring } from "../support/clouds.ts";

const folder = mkdtempSync(join(tmpdir(), "zeroset-outputs-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, "ring.xyz"),
  draw(ring(), 2000)
    .map(({ point }) => point.join(" "))
    .join("\n"),
);

const reconstruct = (line) =>
  spawnSync(process.execPath, [resolve(manifest.bin.zeroset), "reconstruct", ...line.split(" ")], {
    cwd: folder,
    encoding: "utf8",
  });

test.each([
  ["-o a.stl --texture 256", "cannot hold a texture"],
  ["-o a.ply --up base", "needs --isolate"],
  ["-o a.ply --surface terrain --up y", "heights are along z"],
  ["-o a.asc --scale 2", "does not apply to an ESRI grid"],
])("%s is wrong usage", (flags, message) => {
  expect(reconstruct(`ring.xyz ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("a textured OBJ and its companions are written all together or not at all", () => {
  mkdirSync(join(folder, "out/ring-normals.png"), { recursive: true });
  writeFileSync(join(folder, "out/ring.obj"), "old");
  const line = "ring.xyz -o out/ring.obj --texture 128 --triangles 200";
  expect(reconstruct(line)).toMatchObject({ status: 1, stderr: expect.stringContaining("ring-normals.png") });
  expect(readFileSync(join(folder, "out/ring.obj"), "utf8")).toBe("old");
  rmSync(join(folder, "out/ring-normals.png"), { recursive: true });
  expect(reconstruct(line).status).toBe(0);
  expect(readdirSync(join(folder, "out")).sort()).toEqual(["ring-normals.png", "ring.mtl", "ring.obj"]);
});

test("a project's texture is set aside for a format that has none", () => {
  expect(reconstruct("ring.xyz -o ring.zeroset --texture 128 --triangles 200").status).toBe(0);
  expect(JSON.parse(reconstruct("ring.zeroset -o ring.stl --json").stdout).triangles).toBe(200);
});
