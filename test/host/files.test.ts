import {
  linkSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { checkWritable, readCloudFiles, writeFileAtomically } from "../../host/files/index.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "zeroset-files-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

function file(name: string, content: string, options = {}) {
  writeFileSync(join(folder, name), content, options);
  return join(folder, name);
}

test("several files merge in order, and each remark names its file", async () => {
  const paths = [file("a.xyz", "1 2 3\nnan 0 0\n"), file("b.xyz", "4 5 6 200 100 50\n")];
  const { cloud, invalid, notes } = await readCloudFiles(paths);
  expect([[...cloud.positions], [...cloud.colors], invalid]).toEqual([
    [1, 2, 3, 4, 5, 6],
    [180, 180, 180, 200, 100, 50],
    1,
  ]);
  expect(notes).toEqual([expect.stringContaining("b.xyz: Took the columns"), expect.stringContaining("grey")]);
});

test("a file that is read in many windows comes out whole", async () => {
  const rows = Array.from({ length: 150_000 }, (_, row) => [row + 0.5, -row - 1, row % 7]);
  const { cloud } = await readCloudFiles([file("a.csv", rows.join("\n"))]);
  expect(cloud.positions.join()).toBe(rows.join());
});

test("a path that cannot be read is named, with the cause", async () => {
  await expect(readCloudFiles([join(folder, "gone.ply")])).rejects.toThrow(
    "gone.ply: cannot be read: there is no such file",
  );
  await expect(readCloudFiles([folder])).rejects.toThrow("it is a folder");
});

test("a target may not be an input under any name, a folder, or in a missing folder", async () => {
  const input = file("scan.ply", "points");
  symlinkSync(input, join(folder, "soft.ply"));
  linkSync(input, join(folder, "hard.ply"));
  for (const name of ["./scan.ply", "soft.ply", "hard.ply"]) {
    await expect(checkWritable(`${folder}/${name}`, [input])).rejects.toThrow("it is also an input");
  }
  await expect(checkWritable(folder)).rejects.toThrow("it is a folder");
  await expect(checkWritable(join(folder, "gone/a.ply"))).rejects.toThrow("no such file or folder");
  await checkWritable(join(folder, "new.ply"), [input]);
  expect(readdirSync(folder)).toHaveLength(3);
});

test("a write that fails or is cancelled leaves the old file and no other", async () => {
  const target = file("mesh.ply", "old");
  const controller = new AbortController();
  function* chunks(midway) {
    yield Buffer.from("new");
    midway();
    yield Buffer.from("er");
  }
  const fillDisk = () => {
    throw Object.assign(new Error("no space"), { code: "ENOSPC", syscall: "write" });
  };
  await expect(writeFileAtomically(target, chunks(fillDisk))).rejects.toThrow(
    "mesh.ply: cannot be written: the disk is full.",
  );
  await expect(
    writeFileAtomically(
      target,
      chunks(() => controller.abort("stop")),
      controller.signal,
    ),
  ).rejects.toBe("stop");
  expect([readdirSync(folder), readFileSync(target, "utf8")]).toEqual([["mesh.ply"], "old"]);
});

test("a write goes through a link and keeps the file private", async () => {
  const target = file("mesh.ply", "old", { mode: 0o600 });
  const link = join(folder, "link.ply");
  symlinkSync(target, link);
  await writeFileAtomically(link, [Buffer.from("new"), Buffer.from("er")]);
  expect([readFileSync(target, "utf8"), lstatSync(link).isSymbolicLink(), statSync(target).mode & 0o777]).toEqual([
    "newer",
    true,
    0o600,
  ]);
});
