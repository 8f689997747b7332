import { expect, test } from "vitest";
import { mergeClouds } from "../../src/cloud/merge.ts";
import { selectPoints } from "../../src/cloud/select.ts";
import { concat, pack, read } from "./support/files.ts";

const SQUARE = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
const ROWS = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";
const VERTICES = ROWS.replace(/^(?=\d)/gm, "v ");
const plyHeader = (encoding, rest) =>
  `ply\nformat ${encoding} 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n${rest}\nend_header\n`;
const FACE = "element face 1\nproperty list uchar int vertex_indices";
const binaryOff = (...words) =>
  concat(["OFF BINARY\n", pack("Int32", [4, 1, 0]), pack("Float32", SQUARE), pack("Int32", words)]);
const facet = (corners) =>
  `facet normal 0 0 1\nouter loop\n${corners.map((at) => `vertex ${SQUARE.slice(3 * at, 3 * at + 3).join(" ")}\n`).join("")}endloop\nendfacet\n`;

test.each([
  ["a.ply", `${plyHeader("ascii", FACE)}${ROWS}4 0 1 2 3\n`],
  [
    "b.ply",
    `${plyHeader("ascii", "element face 1\nproperty list uchar float texcoord\nproperty list uchar int vertex_index\nproperty uchar red")}${ROWS}2 .5 .5 4 0 1 2 3 255\n`,
  ],
  [
    "c.ply",
    concat([
      plyHeader("binary_big_endian", FACE),
      pack("Float32", SQUARE, false),
      "\x04",
      pack("Int32", [0, 1, 2, 3], false),
    ]),
  ],
  ["a.obj", `${VERTICES}f 1/1 2/1 3/1 4/1 # a square\n`],
  ["b.obj", `${VERTICES}l 1 2\nf -4 -3 \\\n -2 -1\n`],
  ["a.off", `OFF\n4 2 0\n${ROWS}2 0 1\n4 0 1 2 3 255 0 0\n`],
  ["b.off", binaryOff(4, 0, 1, 2, 3, 0)],
  ["c.off", binaryOff(4, 0, 1, 2, 3)],
  ["a.stl", `solid\n${facet([0, 1, 2])}${facet([0, 2, 3])}endsolid\n`],
  [
    "b.stl",
    concat([
      new Uint8Array(80),
      pack("Uint32", [2]),
      ...[
        [0, 1, 2],
        [0, 2, 3],
      ].flatMap((corners) => [
        pack("Float32", [0, 0, 1, ...corners.flatMap((at) => SQUARE.slice(3 * at, 3 * at + 3))]),
        "\0\0",
      ]),
    ]),
  ],
])("%s gives a square as two triangles", async (name, content) => {
  const { cloud, warnings } = await read(name, content);
  expect([[...cloud.positions], [...cloud.faces], warnings]).toEqual([SQUARE, [0, 1, 2, 0, 2, 3], []]);
});

test("strips keep one winding, and start again at -1", async () => {
  const header = plyHeader("ascii", "element tristrips 1\nproperty list int int vertex_indices");
  const { cloud } = await read("a.ply", `${header}${ROWS}8 0 1 3 2 -1 0 1 2\n`);
  expect([...cloud.faces]).toEqual([0, 1, 3, 3, 1, 2, 0, 1, 2]);
});

test.each(
  [0, 1, 2].flatMap((axis) => [
    [axis, 1],
    [axis, -1],
  ]),
)("a concave face across axis %i is covered once, facing %i", async (axis, side) => {
  const outline = [
    [0, 0],
    [3, 0],
    [3, 3],
    [2, 3],
    [2, 1],
    [1, 1],
    [1, 3],
    [0, 3],
  ];
  const points = outline.map(([u, v]) => [0, 1, 2].map((at) => [7, u, side * v][(at + 3 - axis) % 3]));
  const { cloud } = await read(
    "a.obj",
    `${points.map((point) => `v ${point.join(" ")}\n`).join("")}f 1 2 3 4 5 6 7 8\n`,
  );
  const areas = Array.from({ length: cloud.faces.length / 3 }, (_, face) => {
    const [a, b, c] = [0, 1, 2].map((corner) => outline[cloud.faces[3 * face + corner]]);
    return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  });
  expect([Math.min(...areas) > 0, areas.reduce((sum, area) => sum + area)]).toEqual([true, 7]);
});

test.each([
  ["a.ply", `${plyHeader("ascii", FACE)}${ROWS}3 0 1 4\n`],
  ["b.ply", `${plyHeader("ascii", FACE)}${ROWS}3 0 1\n`],
  ["c.ply", `${plyHeader("ascii", FACE)}${ROWS}3 0 one 2\n`],
  ["a.obj", `${VERTICES}f 0 1 2\n`],
  ["b.obj", `${VERTICES}f 1 2 x\n`],
  ["a.off", `OFF\n4 1 0\n${ROWS}4 0 1 2\n`],
  ["b.off", binaryOff(4, 0, 1)],
])("%s has broken faces, and still gives its vertices", async (name, content) => {
  const { cloud, warnings } = await read(name, content);
  expect(cloud).toEqual({ positions: Float64Array.from(SQUARE) });
  expect(warnings).toEqual([expect.stringContaining("without the faces")]);
});

test("faces follow their points through dropping, merging and selecting", async () => {
  const { cloud } = await read("a.obj", `v nan 0 0\n${VERTICES}f 1 2 3\nf 2 3 4 5\n`);
  const merged = mergeClouds([cloud, { positions: new Float64Array(3) }, cloud]);
  expect([...merged.faces]).toEqual([0, 1, 2, 0, 2, 3, 5, 6, 7, 5, 7, 8]);
  expect([...selectPoints(merged, Uint8Array.of(1, 0, 1, 1, 0, 1, 1, 1, 0)).faces]).toEqual([0, 1, 2, 3, 4, 5]);
  expect(selectPoints(cloud, Uint8Array.of(0, 1, 1, 1))).not.toHaveProperty("faces");
});
