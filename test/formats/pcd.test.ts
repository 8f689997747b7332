import { describe, expect, test } from "vitest";
import { columnsOf, concat, pack, pcd, read, seeded } from "./support/files.ts";

const rows = [
  [1, 2, 3],
  [Number.NaN, 0, 0],
  [4, 5, 6],
  [7, 8, 9],
];
const positions = columnsOf("x y z", "Float32", rows);
const asFloat = (bits) => pack("Uint32", [bits]).readFloatLE();

describe.each(["ascii", "binary", "binary_compressed"])("%s", (encoding) => {
  test.each([
    ["rgb", "Float32", asFloat(0x102030)],
    ["rgb", "Uint32", 0xff102030],
    ["RGBA", "Int32", 0xff102030 | 0],
  ])("unpacks %s typed as %s", async (name, type, value) => {
    const file = await read("a", pcd([{ name, type, values: Array(4).fill(value) }, ...positions], encoding));
    expect(file).toMatchObject({ format: "pcd", invalid: 1 });
    expect([...file.cloud.positions]).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect([...file.cloud.colors.subarray(6)]).toEqual([0x10, 0x20, 0x30]);
  });

  test("refuses a count that is too high or too low", async () => {
    for (const count of [3, 5, 4e11]) {
      const file = Buffer.from(
        pcd(positions, encoding).toString("latin1").replace("POINTS 4", `POINTS ${count}`),
        "latin1",
      );
      await expect(read("a.pcd", file)).rejects.toThrow(/header (promises|counts)/);
    }
  });
});

test("records the scanner only for an organised cloud or a viewpoint of its own, and never moves the points", async () => {
  const cloudWith = async (header) => (await read("a.pcd", pcd(positions, "binary", header))).cloud;
  expect((await cloudWith({})).scans).toBeUndefined();
  expect((await cloudWith({ height: 2 })).scans).toEqual([{ start: 0, count: 3, position: [0, 0, 0] }]);
  const moved = await cloudWith({ viewpoint: "9 8 7 0 1 0 0" });
  expect([moved.scans[0].position, moved.positions[0]]).toEqual([[9, 8, 7], 1]);
});

test("steps over padding and fields with several values, and the zeros that fill a page", async () => {
  const header = "FIELDS hist x _ y z\nSIZE 2 4 1 8 4\nTYPE U F U F I\nCOUNT 3 1 4 1 1\nWIDTH 1\nDATA ";
  const body = [pack("Uint16", [9, 9, 9]), pack("Float32", [1]), "pads", pack("Float64", [2]), pack("Int32", [-3])];
  for (const file of [concat([header, "binary\n", ...body, Buffer.alloc(260)]), `${header}ascii\n9 9 9 1 2 -3\n`]) {
    expect([...(await read("a.pcd", file)).cloud.positions]).toEqual([1, 2, -3]);
  }
});

test("reads an opaque colour that is typed as a float but printed as an integer", async () => {
  const file = pcd([...positions, { name: "rgb", type: "Float32", values: Array(4).fill(0xff8090a1) }], "ascii");
  expect([...(await read("a.pcd", file)).cloud.colors.subarray(0, 3)]).toEqual([0x80, 0x90, 0xa1]);
});

test("unpacks compressed data that spans many windows", async () => {
  const random = seeded(2);
  const many = Array.from({ length: 60_000 }, (_, point) => [point % 700, random(), 5]);
  const { cloud } = await read("a.pcd", pcd(columnsOf("x y z", "Float64", many), "binary_compressed"));
  expect(Buffer.from(cloud.positions.buffer).equals(pack("Float64", many.flat()))).toBe(true);
});
