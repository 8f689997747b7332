import { describe, expect, test } from "vitest";
import { readied } from "../../src/formats/merge-files.ts";
import { colorDecoder } from "../../src/formats/readers/laz-colors.ts";
import { concat, LAS_COLOR_AT, LAS_OFFSET, las, lasPositions, lasRecord, pack, read, seeded } from "./support/files.ts";
import { colorLayer, laz, lazChunks } from "./support/laz.ts";

const points = [
  { steps: [1, -2, 3], color: [65535, 0, 257 * 40], class: 2 },
  { steps: [2 ** 31 - 1, -(2 ** 31), 0], color: [257, 514, 771], class: 6 },
];

describe("LAS", () => {
  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10])("reads point format %i, with extra bytes", async (format) => {
    const file = await read("a.LAS", las(points, format, 3));
    expect(file).toMatchObject({ format: "las", warnings: [] });
    expect(file.cloud.positions).toEqual(lasPositions(points));
    expect(file.cloud.classes).toEqual(Uint8Array.of(2, 6));
    expect(file.cloud.colors).toEqual(LAS_COLOR_AT[format] ? Uint8Array.of(255, 0, 40, 1, 2, 3) : undefined);
  });

  test("keeps 8-bit colours, and takes fields that are all zero for none", async () => {
    const narrow = await read("a.las", las([{ steps: [0, 0, 0], color: [1, 0, 1] }], 2, 0, 0));
    expect(narrow.cloud.colors).toEqual(Uint8Array.of(1, 0, 1));
    expect(Object.keys((await read("a.las", las([{ steps: [0, 0, 0] }], 3))).cloud)).toEqual(["positions"]);
  });

  test("dark colours count as 16-bit when a bright one comes much later", async () => {
    const dark = Array(20_000).fill({ steps: [0, 0, 0], color: [128, 129, 255] });
    const { cloud } = await read("a.las", las([...dark, { steps: [1, 1, 1], color: [65535, 257 * 9, 3] }], 2));
    expect([...cloud.colors]).toEqual([...dark.flatMap(() => [0, 0, 0]), 255, 9, 0]);
  });

  test.each([1, 256, 257])("gives back 8-bit colours that were multiplied by %i", async (factor) => {
    const shades = Array.from({ length: 256 }, (_, shade) => [shade, 255 - shade, (7 * shade) % 256]);
    const colored = shades.map((color) => ({ steps: [0, 0, 0], color: color.map((value) => factor * value) }));
    expect([...(await read("a.las", las(colored, 2))).cloud.colors]).toEqual(shades.flat());
  });

  test.each([1, 6])("keeps the withheld points of format %i, but not for a mesh", async (format) => {
    const file = await read("a.las", las([{ ...points[0], withheld: true }, points[1]], format));
    expect(file.cloud.positions).toEqual(lasPositions(points));
    expect(readied(file)).toMatchObject({
      cloud: { positions: lasPositions(points.slice(1)), classes: Uint8Array.of(6) },
      parts: [{ start: 0, count: 1 }],
      notes: ["Left out 1 point marked as withheld."],
    });
    const all = await read("a.las", las([{ ...points[0], withheld: true }], format));
    expect(() => readied(all)).toThrow("every point of it is marked as withheld");
  });

  test("stops at an extended record, even one as long as two points", async () => {
    const file = concat([las(points, 6), Buffer.alloc(60, 7)]);
    file.set(concat([pack("BigInt64", [file.length - 60]), pack("Uint32", [1])]), 235);
    expect((await read("a.las", file)).cloud.positions).toEqual(lasPositions(points));
  });

  test.each([
    [4e9, /a\.las: the file is cut short: its header promises 4,000,000,000 points, but it ends at byte 267, after 2/],
    [1, /counts too few points: it leaves out 20 bytes after byte 247/],
  ])("refuses a count of %d for two points", async (count, message) => {
    const file = las(points, 0);
    file.writeUInt32LE(count, 107);
    await expect(read("a.las", file)).rejects.toThrow(message);
  });

  test("warns when the points leave the header's bounds", async () => {
    const file = las(points, 0);
    file.set(pack("Float64", [1, 0, 1, 0, 1, 0]), 179);
    expect((await read("a.las", file)).warnings).toEqual([expect.stringMatching(/outside the bounds/)]);
  });
});

describe("LAZ", () => {
  test.each([
    [0, [300, 300, 41], {}],
    [0, [1], {}],
    [0, [90, 20], { extra: 5 }],
    [6, [300, 300, 1], {}],
    [7, [20, 700, 3], {}],
    [7, [1500, 9], { version: 4, extra: 2 }],
    [8, [50, 50], { extra: 3 }],
    [9, [50, 60], {}],
    [10, [50, 50], {}],
  ])("reads point format %i in chunks of %j, %j", async (format, sizes, options) => {
    const chunks = lazChunks(sizes, seeded(format));
    const file = await read("a.bin", laz(chunks, format, options));
    expect(file).toMatchObject({ format: "laz", warnings: [] });
    expect(file.cloud).toEqual((await read("a.las", las(chunks.flat(), format))).cloud);
  });

  test.each([0, 6])("marks the withheld points of format %i in any chunk", async (format) => {
    const chunks = lazChunks([3000, 3000, 3000], seeded(2)).map((chunk, at) =>
      chunk.map((point) => ({ ...point, withheld: at === 0 })),
    );
    expect(readied(await read("a.laz", laz(chunks, format))).cloud.positions).toEqual(
      lasPositions(chunks.slice(1).flat()),
    );
  });

  test("refuses absurd counts of points and of chunks before it decompresses any", async () => {
    const [many, split] = [0, 1].map(() => laz(lazChunks([100], seeded(1)), 0));
    many.writeUInt32LE(4e9, 107);
    await expect(read("a.laz", many)).rejects.toThrow("500,000,000");
    split.writeUInt32LE(50, split.readUInt32LE(split.readUInt32LE(96)) + 4);
    await expect(read("a.laz", split)).rejects.toThrow("does not hold the 100 points");
  });

  test.each([
    ["blank data", 0, 0, "repeats a point over 1,000,000 times"],
    ["noise", 256, 1000, "does not hold the 400,000,000 points"],
  ])("soon gives up on %s under a count that it could hold", async (_, range, reach, message) => {
    const random = seeded(3);
    const sound = laz(lazChunks([2], random), 0);
    const noise = Uint8Array.from({ length: 500_000 }, () => range * random());
    const file = concat([sound.subarray(0, sound.readUInt32LE(96)), noise]);
    // As one stream, which has no table of chunks to give the count the lie.
    file.writeUInt16LE(1, 227 + 54);
    file.writeUInt32LE(4e8, 107);
    file.set(
      pack(
        "Float64",
        LAS_OFFSET.flatMap((start) => [start + reach, start]),
      ),
      179,
    );
    await expect(read("a.laz", file)).rejects.toThrow(message);
  });

  test("version 4 predicts a colour from its own scanner channel", () => {
    const random = seeded(5);
    const scanned = lazChunks([400], random)[0].map((point) => ({ ...point, channel: Math.floor(4 * random()) }));
    const addColor = colorDecoder(colorLayer(scanned), new Uint8Array(pack("Uint16", scanned[0].color)));
    for (const point of scanned) {
      const record = lasRecord({ ...point, color: undefined }, 7);
      addColor(record);
      expect(record).toEqual(lasRecord(point, 7));
    }
  });

  test.each([
    [0, 107, 150],
    [0, 107, 4e8],
    [0, 107, 100],
    [6, 247, 150],
    [6, 247, 130],
  ])("refuses format %i when byte %i counts %d points for 140", async (format, at, count) => {
    const file = laz(lazChunks([100, 100].with(1, 40), seeded(1)), format);
    file.writeUInt32LE(count, at);
    await expect(read("a.laz", file)).rejects.toThrow(/does not hold the [\d,]+ points that its header promises/);
  });

  test("refuses what it would decode wrongly, and a file that is cut short", async () => {
    const chunks = lazChunks([100], seeded(1));
    await expect(read("a.laz", laz(chunks, 0, { version: 1 }))).rejects.toThrow(/version 1 .* Decompress it to LAS/);
    await expect(
      read(
        "a.laz",
        laz(chunks, 0)
          .fill(128 + 4, 104, 105)
          .fill(57, 105, 106),
      ),
    ).rejects.toThrow(/format 4 .* Decompress/);
    await expect(read("a.laz", laz(chunks, 7).subarray(0, 700))).rejects.toThrow(/cut short: it ends at byte 700/);
  });
});
