import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { checkWritable, readCloudFiles } from "../../host/files/index.ts";
import { writeProjection } from "../../host/files/projection.ts";
import { las, projected } from "../formats/support/files.ts";
import { scratchFolder } from "./support.ts";

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const zipped = (files, level = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), { level }),
  );
const zipAt = (bytes) => join(folderOf({ "scans.zip": bytes }), "scans.zip");
const zipOf = (files, level) => zipAt(zipped(files, level));

const SCANS = {
  "scan-10.xyz": "10 0 0\n",
  "scan-2.XYZ": "2 0 0\n",
  "west/tile.las": las([{ steps: [0, 0, 0] }], 0),
  "README.txt": "Scanned on a Tuesday.\n",
  "photo.jpg": "not a scan",
  ".hidden.xyz": "7 7 7\n",
  "__MACOSX/._scan-2.XYZ": "\0\0\0",
};
const GRID = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n5\n";

test.each([
  ["a folder", folderOf],
  ["a zip", zipOf],
  ["a zip that only stores", (files) => zipOf(files, 0)],
  ["a folder of zips", (files) => folderOf({ "tiles.zip": zipped(files) })],
])("%s gives its scans in order of name, and says what it passed over", async (_, pack) => {
  const { cloud, parts, notes, warnings } = await readCloudFiles([pack(SCANS)]);
  expect(parts.map(({ name }) => basename(name))).toEqual(["scan-2.XYZ", "scan-10.xyz", "tile.las"]);
  expect([...cloud.positions]).toEqual([2, 0, 0, 10, 0, 0, 500_000, 4_000_000, 100]);
  expect(notes[0]).toMatch(/Read 3 scans.*Passed over 2 other files: README\.txt, photo\.jpg/);
  expect(warnings).toEqual([]);
});

test.each([
  ["a folder", folderOf],
  ["a zip", zipOf],
])("in %s, a grid has the system of its .prj, and a damaged scan is named", async (_, pack) => {
  const { cloud } = await readCloudFiles([pack({ "ground.asc": GRID, "ground.prj": projected() })]);
  expect(cloud.system).toMatchObject({ name: "Site", unit: { name: "metre" } });
  await expect(readCloudFiles([pack({ ...SCANS, "bad.ply": "ply\n" })])).rejects.toThrow(/bad\.ply: /);
  await expect(readCloudFiles([pack({ "photo.jpg": "" })])).rejects.toThrow("with no scans in it");
});

test("a .prj that is opened with its grid goes with it, wherever the two lie", async () => {
  const [grid, projection] = Object.entries({ "ground.asc": GRID, "Ground.PRJ": projected() }).map(([name, content]) =>
    join(folderOf({ [name]: content }), name),
  );
  expect((await readCloudFiles([projection, grid])).cloud.system.name).toBe("Site");
  await expect(readCloudFiles([projection])).rejects.toThrow("together with its grid");
});

test("a zip that is damaged, cut short, locked or far too swollen is refused", async () => {
  const changed = (change, level = 0) => {
    const bytes = zipped({ "a.xyz": "1 2 3\n" }, level);
    change(bytes, bytes.indexOf("PK\x01\x02"));
    return readCloudFiles([zipAt(bytes)]);
  };
  await expect(changed((bytes) => bytes.write("9", bytes.indexOf("1 2 3")))).rejects.toThrow(/a\.xyz: it is damaged/);
  await expect(changed((bytes, listed) => bytes.writeUInt8(1, listed + 8))).rejects.toThrow("password");
  await expect(changed((bytes, listed) => bytes.writeUInt32LE(1e9, listed + 24), 6)).rejects.toThrow("100 times");
  await expect(changed((bytes, listed) => bytes.writeUInt32LE(2, listed + 24), 6)).rejects.toThrow("damaged");
  await expect(readCloudFiles([zipAt(zipped(SCANS).subarray(0, 200))])).rejects.toThrow("cut short");
});

test("a zip is passed over beside scans, which may have come out of it", async () => {
  const { parts, notes } = await readCloudFiles([folderOf({ ...SCANS, "scans.zip": zipped(SCANS) })]);
  expect([parts.length, notes[0]]).toEqual([3, expect.stringContaining("scans.zip")]);
});

test("an output may not replace a scan in a folder that is an input", async () => {
  const folder = folderOf(SCANS);
  await expect(checkWritable(join(folder, "scan-10.xyz"), [folder])).rejects.toThrow("also an input");
});

test("a .prj never replaces a shapefile's, and one that was there before is pointed out", async () => {
  const folder = folderOf({ "site.shp": "", "site.prj": "theirs" });
  const grid = join(folder, "site.asc");
  expect(await writeProjection(grid, { wkt: projected() })).toEqual([expect.stringContaining("shapefile")]);
  expect(await writeProjection(grid, undefined)).toEqual([expect.stringContaining("was there already")]);
  expect(readFileSync(join(folder, "site.prj"), "utf8")).toBe("theirs");
});
