import { describe, expect, test } from "vitest";
import { concat, pack, read } from "./support/files.ts";

const positionsOf = async (name, content) => [...(await read(name, content)).cloud.positions];

describe("OBJ", () => {
  test("gives a vertex the normals that its faces name", async () => {
    const text =
      "mtllib a,1.mtl\nv 0 0 0\nv 1 0 0 1\n\tv 0 1 0 # top\nvt 0 0\nvn 2 0 0\nvn 0 0 1\nf 1/1/2 2//2 -1//-2\n";
    const { cloud, format } = await read("a", text);
    expect([format, cloud.colors]).toEqual(["obj", undefined]);
    expect([[...cloud.positions], [...cloud.normals]]).toEqual([
      [0, 0, 0, 1, 0, 0, 0, 1, 0],
      [0, 0, 1, 0, 0, 1, 1, 0, 0],
    ]);
  });

  test("pairs normals by number when there are no faces, and reads colours", async () => {
    const { cloud } = await read("a.obj", "vn 0 1 0\nv 1 2 3 1 0.2 0\nvn 1 0 0\nv 4 5 6\n");
    expect([[...cloud.normals], [...cloud.colors]]).toEqual([
      [0, 1, 0, 1, 0, 0],
      [255, 51, 0, 180, 180, 180],
    ]);
  });

  test("refuses a vertex that is cut short", async () => {
    await expect(read("a.obj", "v 1 2 3\nv 4 5")).rejects.toThrow("line 2 has 2 numbers");
  });
});

describe("OFF", () => {
  test.each([true, false])("reads the binary form (little-endian: %s)", async (order) => {
    const file = (count) =>
      concat([
        "OFF BINARY\n",
        pack("Int32", [count, 1, 0], order),
        pack("Float32", [1, 2, 3, 4, 5, 6, 7, 8, 9], order),
        pack("Int32", [3, 0, 1, 2, 0], order),
      ]);
    expect(await positionsOf("a", file(3))).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    await expect(read("a", file(2))).rejects.toThrow("faces do not start after the 2 points");
  });

  test.each([
    "OFF\n# a comment\n\n2 1 0\n1 2 3 # another\n4 5 6\n3 0 1 1 0.5 0.5 0.5\n",
    "OFF2 0 0\n1 2 3\n4 5 6",
    "2 0 0\n1 2 3\n4 5 6",
    "4nOFF\n3\n2 0 0\n2 4 6 2\n4 5 6 1",
  ])("reads %j", async (text) => {
    expect(await positionsOf("a.OFF", text)).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test.each([
    ["OFF\n3 1 0\n1 2 3\n4 5 6\n3 0 1 1\n", "line 5 has 4 values, where point 3 of 3 should have 3"],
    ["OFF\n1 1 0\n1 2 3\n4 5 6\n3 0 1 1\n", "line 4 goes on past the 1 point"],
    ["OFF\n1 2 0\n1 2 3\n3 0 0 0\n", "promises 2 faces"],
    ["OFF BINARY\n\0\0\0", "cut short"],
  ])("refuses %j", async (text, message) => {
    await expect(read("a.off", text)).rejects.toThrow(message);
  });
});

describe("STL", () => {
  const facets = [
    [0, 0, 0, 1, 0, 0, 0, 1, 0],
    [1, 0, 0, -0, 1, 0, 1, 1, 0],
  ];
  const distinct = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0];
  const binary = concat([
    "solid".padEnd(80),
    pack("Uint32", [2]),
    ...facets.flatMap((facet) => [pack("Float32", [0, 0, 1, ...facet]), "\0\0"]),
  ]);
  const text = facets
    .map((facet) => [0, 3, 6].map((at) => `VERTEX ${facet.slice(at, at + 3).join(" ")}`).join("\n"))
    .map((corners) => `solid vertex 9\nfacet normal 0 0 1\nouter loop\n${corners}\nendloop\nendfacet\nendsolid\n`)
    .join("");

  test("gives the distinct corners, whatever the layout", async () => {
    for (const content of [binary, text, text.replaceAll("\n", " ")])
      expect(await positionsOf("a", content)).toEqual(distinct);
  });

  test("refuses a file that is cut short", async () => {
    await expect(read("a.stl", binary.subarray(0, 150))).rejects.toThrow("promises 2 triangles");
    await expect(read("a.stl", text.slice(0, -30))).rejects.toThrow(/line \d+/);
  });
});

describe("PTX", () => {
  const scan = (scanner, matrix, rows) =>
    `1\n${rows.length}\n${scanner}\n1 0 0\n0 1 0\n0 0 1\n${matrix}\n${rows.join("\n")}\n`;
  const turned = scan("10 20 30", "0 1 0 0\n-1 0 0 0\n0 0 1 0\n10 20 30 1", [
    "1 0 0 0.5 9 8 7",
    "0 0 0 0.5 0 0 0",
    "0 2 3 0.5 1 2 3",
  ]);
  const registered = scan("5 5 5", "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1", ["6 6 6 0.5", "7 6 6 0.5"]);

  test("applies each scan's pose, keeps its scanner and drops the rays with no return", async () => {
    const { cloud, invalid } = await read("a.pts", turned + registered);
    expect([[...cloud.positions], invalid]).toEqual([[10, 21, 30, 8, 20, 33, 6, 6, 6, 7, 6, 6], 1]);
    expect([...cloud.colors.subarray(0, 6)]).toEqual([9, 8, 7, 1, 2, 3]);
    expect(cloud.scans).toEqual([
      { start: 0, count: 2, position: [10, 20, 30] },
      { start: 2, count: 2, position: [5, 5, 5] },
    ]);
  });

  test.each([
    ["1000", "promises 3,000 points, but it ends at line 13, after 3"],
    ["9000000000", "more than 4,000,000,000 cells"],
  ])("refuses a grid of %s columns", async (columns, message) => {
    await expect(read("a.ptx", columns + turned.slice(1))).rejects.toThrow(message);
  });
});

test("an ESRI grid gives the centres of its cells, north first", async () => {
  const file = await read(
    "a.asc",
    "ncols 2\nnrows 2\nxllcorner 1000\nyllcorner 2000\ncellsize 10\nNODATA_value -1\n5 -1\n7 8\n",
  );
  expect([[...file.cloud.positions], file.invalid]).toEqual([[1005, 2015, 5, 1005, 2005, 7, 1015, 2005, 8], 1]);
});
