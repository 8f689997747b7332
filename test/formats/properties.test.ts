import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { encodeCloud, encodeMesh } from "../../src/formats/write.ts";
import { columnsOf, concat, e57, las, lasPositions, pcd, ply, read, seeded, withChecksums } from "./support/files.ts";
import { laz, lazChunks } from "./support/laz.ts";
import { painted, torus } from "./support/meshes.ts";

const SEED = 20_240;
const coordinate = fc.double({ min: -1e12, max: 1e12, noNaN: true }).map((value) => value + 0);
const triple = (item) => fc.tuple(item, item, item);
const rowsOf = (item) => fc.array(triple(item), { minLength: 1, maxLength: 30 });
const check = (arbitrary, holds, numRuns = 40) =>
  fc.assert(fc.asyncProperty(arbitrary, holds), { seed: SEED, numRuns });
const lines = (rows, prefix = "", suffix = "") => rows.map((row) => `${prefix}${row.join(" ")}${suffix}\n`).join("");
const cartesian = (rows) => columnsOf("cartesianX cartesianY cartesianZ", "Float64", rows);
const doubles = (rows) => columnsOf("x y z", "Float64", rows);

/** A file of each kind that holds the given points. */
const WRITERS = {
  "ascii.ply": (rows) => ply(doubles(rows), "ascii"),
  "little.ply": (rows) => ply(doubles(rows), "binary_little_endian"),
  "big.ply": (rows) => ply(doubles(rows), "binary_big_endian"),
  "ascii.pcd": (rows) => pcd(doubles(rows), "ascii"),
  "binary.pcd": (rows) => pcd(doubles(rows), "binary"),
  "compressed.pcd": (rows) => pcd(doubles(rows), "binary_compressed"),
  "a.e57": (rows) => e57([{ fields: cartesian(rows) }], 50),
  "a.pts": (rows) => `${rows.length}\n${lines(rows, "", " -7 10 20 30")}`,
  "a.ptx": (rows) =>
    `1\n${rows.length}\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n${lines(rows, "", " 0.5")}`,
  "a.obj": (rows) => lines(rows, "v "),
  "a.off": (rows) => `OFF\n${rows.length} 0 0\n${lines(rows)}`,
  "a.csv": (rows) => `x,y,z\n${lines(rows).replaceAll(" ", ",")}`,
  "semicolons.csv": (rows) => `x;y;z\n${lines(rows).replaceAll(" ", ";").replaceAll(".", ",")}`,
};

describe("round trips", () => {
  test.each(Object.keys(WRITERS))("%s gives back every bit", (name) =>
    check(rowsOf(coordinate), async (all) => {
      const rows = [[1.5, 2, 3], ...all.filter((row) => row.some(Boolean))];
      expect([...(await read(name, WRITERS[name](rows))).cloud.positions]).toEqual(rows.flat());
    }),
  );

  test("LAS gives back every step", () =>
    check(fc.tuple(rowsOf(fc.integer()), fc.nat(10), fc.nat(9)), async ([rows, format, extra]) => {
      const points = rows.map((steps) => ({ steps }));
      expect((await read("a.las", las(points, format, extra))).cloud.positions).toEqual(lasPositions(points));
    }));

  test("LAZ gives back chunks of any size", () =>
    check(
      fc.tuple(fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 }), fc.constantFrom(0, 6, 8), fc.nat()),
      async ([sizes, format, seed]) => {
        const chunks = lazChunks(sizes, seeded(seed));
        expect((await read("a.laz", laz(chunks, format))).cloud.positions).toEqual(lasPositions(chunks.flat()));
      },
      15,
    ));

  test("STL gives back the distinct corners", () =>
    check(fc.tuple(rowsOf(triple(fc.integer({ min: -2, max: 2 }))), fc.boolean()), async ([facets, ascii]) => {
      const distinct = [...new Set(facets.flat().map(String))];
      const mesh = {
        origin: [0, 0, 0],
        positions: Float32Array.from(distinct.flatMap((corner) => corner.split(","))),
        triangles: Uint32Array.from(facets.flat(), (corner) => distinct.indexOf(String(corner))),
      };
      const { cloud } = await read("a.stl", concat((await encodeMesh(mesh, "stl", { ascii })).chunks));
      expect([...cloud.positions]).toEqual([...mesh.positions]);
    }));

  test.each([
    ["ply", false],
    ["ply", true],
    ["xyz", false],
  ])("a cloud survives %s (ascii: %s)", (format, ascii) =>
    check(fc.tuple(rowsOf(coordinate), fc.boolean(), fc.nat()), async ([rows, single, seed]) => {
      const random = seeded(seed);
      const cloud = {
        positions: Float64Array.from(rows.flat(), (value) => (single ? Math.fround(value) + 0 : value)),
        normals: Float32Array.from(rows.flatMap((_, row) => (row % 2 ? [0.6, 0, -0.8] : [-0.28, 0.96, 0]))),
        colors: Uint8Array.from(rows.flat(), () => 8 + 248 * random()),
        ...(format === "ply" && { classes: Uint8Array.from(rows, () => 256 * random()) }),
      };
      expect((await read(`a.${format}`, concat((await encodeCloud(cloud, format, { ascii })).chunks))).cloud).toEqual(
        cloud,
      );
    }),
  );
});

describe("mutated files", async () => {
  const random = seeded(3);
  const rows = Array.from({ length: 12 }, (_, row) => [row, Math.round(1e4 * random()) / 100, -1.5]);
  const mesh = painted(torus(4, 3));
  const encoded = async (format, ascii = false) => concat((await encodeMesh(mesh, format, { ascii })).chunks);
  const files = {
    ...Object.fromEntries(Object.entries(WRITERS).map(([name, write]) => [name, concat([write(rows)])])),
    "mesh.ply": await encoded("ply"),
    "ascii-mesh.ply": await encoded("ply", true),
    "mesh.obj": await encoded("obj"),
    "mesh.off": await encoded("off"),
    "binary.stl": await encoded("stl"),
    "ascii.stl": await encoded("stl", true),
    "old.las": las(lazChunks([12], random)[0], 3),
    "new.las": las(lazChunks([12], random)[0], 7),
    "old.laz": laz(lazChunks([8, 4], random), 0),
    "new.laz": laz(lazChunks([4, 8], random), 7, { version: 4 }),
    "grid.asc": Buffer.from(`ncols 3\nnrows 12\nxllcenter 0\nyllcenter 0\ncellsize 1\n${lines(rows)}`),
  };
  const scrap = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc
      .constantFrom("\n", " ", "-", ",", '"', "#", "99999999999", "1e999", "\xff\xff\xff\x7f", "\0\0\0\0")
      .map((text) => Buffer.from(text, "latin1")),
  );
  const edits = fc.array(
    fc.tuple(fc.noBias(fc.nat()), scrap, fc.constantFrom("overwrite", "overwrite", "insert", "delete")),
    { minLength: 1, maxLength: 3 },
  );

  test.each(Object.keys(files))("%s is read into a sound cloud or refused by name", (name) =>
    check(
      edits,
      async (changes) => {
        let file = files[name];
        for (const [place, bytes, kind] of changes) {
          const at = place % file.length;
          file = concat([
            file.subarray(0, at),
            kind === "delete" ? "" : bytes,
            file.subarray(kind === "insert" ? at : at + bytes.length),
          ]);
        }
        // With its checksums mended, the damage gets through to the parser.
        const outcome = await read(name, name.endsWith("e57") ? withChecksums(file) : file).catch((error) => error);
        if (outcome instanceof Error) {
          if (outcome.name !== "InputError") throw outcome;
          expect(outcome.message).toMatch(new RegExp(`^${name}: [^\\n]+\\.$`));
          return;
        }
        const { positions, normals = positions, colors = positions } = outcome.cloud;
        expect(positions.every(Number.isFinite)).toBe(true);
        expect([normals.length, colors.length]).toEqual([positions.length, positions.length]);
      },
      Number(process.env.MUTATIONS ?? (name.endsWith("laz") ? 60 : 200)),
    ),
  );

  const counted = Object.keys(files).filter((name) => !/\.(csv|obj)$|ascii\.stl/.test(name));
  test.each(counted)("%s is refused when its end is missing", (name) =>
    check(fc.noBias(fc.integer({ min: 1, max: files[name].length - 30 })), async (length) => {
      await expect(read(name, files[name].subarray(0, length))).rejects.toMatchObject({ name: "InputError" });
    }),
  );
});
