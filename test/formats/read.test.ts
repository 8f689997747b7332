import { expect, test } from "vitest";
import { bytesSource } from "../../src/formats/common/source.ts";
import { readCloud } from "../../src/formats/read.ts";
import { columnsOf, concat, ply, read } from "./support/files.ts";

test("content counts for more than the extension", async () => {
  expect((await read("a.las", ply(columnsOf("x y z", "Float32", [[1, 2, 3]]), "binary_big_endian"))).format).toBe(
    "ply",
  );
  for (const name of ["a.ply", "a.pcd", "a.obj", "a"]) expect((await read(name, "1.5 2 3\n")).format).toBe("text");
});

test.each([
  ["a.ply", "", "a.ply: the file is empty."],
  ["a.ply", "<!DOCTYPE html><p>404 1 2</p>", "web page"],
  ["a.laz", "version https://git-lfs.github.com/spec/v1\nsize 12", "Git LFS pointer"],
  ["a.csv", "PK\x03\x04", "zip archive"],
  ["a.xyz", Uint8Array.of(0x1f, 0x8b, 8, 0), "Unpack it"],
  ["a.E57", "some words", "does not start as"],
  ["a.xyz", Uint8Array.from({ length: 256 }, (_, byte) => byte), "binary data"],
  ["a.txt", "Dear reader,\nthere is nothing here.", "no rows of numbers"],
  ["a.xyz", `1 2 3\n${"1".repeat(40e6)}`, "longer than 16,777,216 bytes"],
])("refuses wrong content %#, in %s", async (name, content, message) => {
  await expect(read(name, content)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});

test("a message cannot carry a file's escape codes to the terminal", async () => {
  await expect(read("a.xyz", "1 2 3\n4 5 6\n7 \x9b2J 9\n")).rejects.toThrow('"?2J"');
});

test("warns of degrees, but not of a small object away from the origin", async () => {
  expect((await read("a.xyz", "8.541 47.376 410\n8.543 47.377 455\n")).warnings).toEqual([
    expect.stringMatching(/degrees/),
  ]);
  expect((await read("a.xyz", "8.541 47.376 410\n8.743 47.577 411\n")).warnings).toEqual([]);
});

const long = concat(Array.from({ length: 200_000 }, (_, row) => `${row}.5 ${row} 1\r\n`));

test("reads a large file in small pieces, with progress that only rises", async () => {
  const source = bytesSource("a.xyz", long);
  const [lengths, fractions] = [[], []];
  const spy = { ...source, read: (offset, length) => lengths.push(length) && source.read(offset, length) };
  const { cloud } = await readCloud(spy, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(
    cloud.positions.every((value, at) => value === [Math.floor(at / 3) + 0.5, Math.floor(at / 3), 1][at % 3]),
  ).toBe(true);
  expect([cloud.positions.length, Math.max(...lengths), fractions.at(-1)]).toEqual([600_000, 2 ** 20, 1]);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
});

test("counts lines rightly across pieces", async () => {
  await expect(read("a.xyz", concat([long, "1 2\r\n"]))).rejects.toThrow("line 200,001 has 2 values");
});

test("stops when it is cancelled", async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.2 && controller.abort("enough");
  await expect(read("a.xyz", long, { signal: controller.signal, onProgress })).rejects.toBe("enough");
});
