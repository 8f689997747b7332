import { describe, expect, test } from "vitest";
import { columnsOf, concat, pack, ply, read } from "./support/files.ts";

const XYZ = "property float x\nproperty float y\nproperty float z\n";
const FACES = "property list uchar int vertex_indices\n";
const header = (encoding, elements) => `ply\nformat ${encoding} 1.0\n${elements}end_header\n`;
const ascii = (count, body, rest = "") => header("ascii", `element vertex ${count}\n${XYZ}${rest}`) + body;
const positionsOf = async (content) => [...(await read("a.ply", content)).cloud.positions];
const colorsOf = async (names, type, color, encoding) => {
  const columns = [...columnsOf("x y z", "Float32", [[0, 0, 0]]), ...columnsOf(names, type, [color])];
  return [...(await read("a.ply", ply(columns, encoding))).cloud.colors];
};

describe.each(["ascii", "binary_little_endian", "binary_big_endian"])("%s", (encoding) => {
  test.each(["\n", "\r\n", "\r"])("takes properties in any order and spelling, with line ends %j", async (newline) => {
    // The first byte of the body is a line feed.
    const columns = [
      ...columnsOf("Z confidence", "Uint8", [[10, 7]]),
      ...columnsOf("normal_z normal_x normal_y", "Float32", [[1, 0, 0]]),
      ...columnsOf("Y X", "Float64", [[0.1, 5e6]]),
    ];
    expect((await read("a.txt", ply(columns, encoding, newline))).cloud).toEqual({
      positions: Float64Array.of(5e6, 0.1, 10),
      normals: Float32Array.of(0, 0, 1),
    });
  });

  test.each([
    ["red green blue", "Uint8", [1, 0, 1], [1, 0, 1]],
    ["diffuse_red diffuse_green diffuse_blue", "Int8", [-1, 0, 51], [255, 0, 51]],
    ["r g b", "Float32", [1, 0, 0.2], [255, 0, 51]],
    ["red green blue", "Float64", [255, 0, 51], [255, 0, 51]],
    ["red green blue", "Uint16", [65535, 0, 13107], [255, 0, 51]],
    ["f_dc_0 f_dc_1 f_dc_2", "Float32", [9, -9, -0.3 / 0.282095], [255, 0, 51]],
  ])("reads %s as %s", async (names, type, color, expected) => {
    expect(await colorsOf(names, type, color, encoding)).toEqual(expected);
  });

  test("takes normals that are all zero for none, and counts invalid points", async () => {
    const rows = [
      [1, 2, 3, 0, 0, 0],
      [1, Number.POSITIVE_INFINITY, 3, 1, 0, 0],
    ];
    const file = await read("a.ply", ply(columnsOf("x y z nx ny nz", "Float32", rows), encoding));
    expect([file.cloud, file.invalid]).toEqual([{ positions: Float64Array.of(1, 2, 3) }, 1]);
  });
});

test("walks lists before, within and after the vertices", async () => {
  const elements = `element face 1\n${FACES}element vertex 2\nproperty list uchar short seen\n${XYZ}element edge 1\n${FACES}`;
  const list = (type, values) => concat([pack("Uint8", [values.length]), pack(type, values)]);
  const body = [
    list("Int32", [0, 1, 1]),
    list("Int16", [4]),
    pack("Float32", [1, 2, 3]),
    list("Int16", []),
    pack("Float32", [4, 5, 6]),
    list("Int32", [0, 1]),
  ];
  expect(await positionsOf(concat([header("binary_little_endian", elements), ...body]))).toEqual([1, 2, 3, 4, 5, 6]);
  expect(await positionsOf(`${header("ascii", elements)}3 0 1 1\n1 4 1 2 3\n0 4 5 6\n2 0 1\n`)).toEqual([
    1, 2, 3, 4, 5, 6,
  ]);
});

test.each([
  ["a vertex over several lines", "1 2\n3\n\n4\n5\n6.5"],
  ["vertices on one line", "1 2 3 4 5 6.5\n"],
  ["decimal commas", "1 2 3\n4 5 6,5\n"],
  ["commas between the values", "1,2,3\n4,5,6.5\n\0\x1a"],
])("reads %s", async (_, body) => {
  expect(await positionsOf(ascii(2, body))).toEqual([1, 2, 3, 4, 5, 6.5]);
});

test("reads vertices that declare a list and never write it", async () => {
  expect(await positionsOf(ascii(2, "1 2 3\n4 5 6\n", FACES))).toEqual([1, 2, 3, 4, 5, 6]);
  expect(await positionsOf(ascii(2, "1 2 3\n1 0\n4 5 6\n0\n", FACES))).toEqual([1, 2, 3, 4, 5, 6]);
});

const binary = (count, values) =>
  concat([header("binary_little_endian", `element vertex ${count}\n${XYZ}`), pack("Float32", values)]);
const triangle = "0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";

test.each([
  [ascii(9e14, "1 2 3\n"), "promises 900,000,000,000,000 points, but it ends at line 8, after 1"],
  [ascii(1, "1 2 3\n4 5 6\n"), "line 9 goes on past the records that the header counts"],
  [ascii(2, "1 2 3 255\n4 5 6 255\n"), "line 8 does not fit the header"],
  [ascii(2, "1 2\n4 5 6\n7 8 9"), "line 9 does not fit the header"],
  [ascii(1, "1 two 3\n"), 'line 8 has "two" where a number should be'],
  [ascii(4, triangle, `element face 1\n${FACES}`), /line 13 does not fit/],
  [ascii(2, triangle, `element face 1\n${FACES}`), /line 12 goes on past/],
  [binary(9e14, [1, 2, 3]), /cut short: .* ends at byte \d+, after 1/],
  [binary(1, [1, 2, 3, 4, 5, 6]), "counts too few points"],
  [Buffer.from(binary(1, [1, 8.625, 3]).toString("latin1").replaceAll("\n", "\r\n"), "latin1"), "sent as text"],
  [ascii(0, ""), "it holds no points"],
  [ascii(1, "nan 0 0"), "1 point, and none is valid"],
  [ascii(1, "").replace("float z", "float height2"), "no z coordinate"],
  [ascii(1, "").replace("float z", "quad z"), 'line 6 names the type "quad"'],
  [ascii(1, "").replace("end_header", ""), "no end_header"],
])("refuses case %#", async (content, message) => {
  await expect(read("a.ply", content)).rejects.toThrow(message);
});
