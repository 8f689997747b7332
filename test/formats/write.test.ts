import { WebIO } from "@gltf-transform/core";
import crc32 from "crc-32";
import { strFromU8, unzipSync } from "fflate";
import validator from "gltf-validator";
import loadManifold from "manifold-3d";
import { SaxesParser } from "saxes";
import { Matrix4, Vector3 } from "three";
import { describe, expect, test } from "vitest";
import { encodeMesh, MESH_FORMATS } from "../../src/formats/write.ts";
import { concat, read } from "./support/files.ts";
import { joined, painted, sheet, torus } from "./support/meshes.ts";

const manifold = await loadManifold();
manifold.setup();

const ring = painted(torus(48, 24));
const surveyed = { ...ring, origin: [512_345.678, 4_200_000.125, 130] };
const bytesOf = async (...given) => new Uint8Array(concat((await encodeMesh(...given)).chunks));
const worldPositions = ({ origin, positions }) => Float64Array.from(positions, (value, at) => value + origin[at % 3]);
const largestGap = (a, b) =>
  a.reduce((gap, value, at) => Math.max(gap, Math.abs(value - b[at])), Math.abs(a.length - b.length));

/** manifold-3d throws for a mesh that is not closed, manifold and consistently wound. */
function expectRing(positions, triangles) {
  const mesh = new manifold.Mesh({
    numProp: 3,
    vertProperties: Float32Array.from(positions),
    triVerts: Uint32Array.from(triangles),
  });
  const solid = manifold.Manifold.ofMesh(mesh);
  expect(solid.genus()).toBe(1);
  expect(solid.volume() / (2 * Math.PI ** 2 * 0.3 ** 2)).toBeCloseTo(1, 1);
}

describe.each([
  ["ply", false],
  ["ply", true],
  ["obj", false],
  ["off", false],
])("%s (ascii: %s)", (format, ascii) => {
  test.each([
    ["at the origin", ring, 1],
    ["in map coordinates", surveyed, 1],
    ["a nanometre wide", painted(torus(24, 12, 0.3, 1e-9)), 1e-9],
    ["a million kilometres wide", painted(torus(24, 12, 0.3, 1e9)), 1e9],
  ])("keeps the vertices, normals and colours of a mesh %s", async (_, mesh, scale) => {
    const { cloud, warnings } = await read(`a.${format}`, await bytesOf(mesh, format, { ascii }));
    expect(largestGap(cloud.positions, worldPositions(mesh))).toBeLessThan(1e-7 * scale);
    expect(largestGap(cloud.normals, mesh.normals)).toBeLessThan(2e-6);
    expect([cloud.colors, warnings]).toEqual([mesh.colors, []]);
  });

  test("keeps the triangles", async () => {
    const bytes = Buffer.from(await bytesOf(ring, format, { ascii }));
    const count = ring.triangles.length / 3;
    const faces = bytes.toString().trim().split("\n").slice(-count);
    const indices =
      format === "ply" && !ascii
        ? ring.triangles.map((_, corner) =>
            bytes.readUInt32LE(bytes.length - 13 * (count - Math.floor(corner / 3)) + 1 + 4 * (corner % 3)),
          )
        : faces.flatMap((line) =>
            line
              .split(" ")
              .slice(1)
              .map((word) => Number.parseInt(word, 10) - (format === "obj" ? 1 : 0)),
          );
    expect([...indices]).toEqual([...ring.triangles]);
  });
});

test("PLY takes doubles only for a mesh that needs them", async () => {
  expect(strFromU8(await bytesOf({ ...ring, origin: [3, 0, 0] }, "ply"))).toContain("property float x");
  expect(strFromU8(await bytesOf(surveyed, "ply"))).toContain("property double x");
});

describe("STL", () => {
  /** Joins the corners by position, as a slicer does. */
  function welded(bytes) {
    const file = Buffer.from(bytes);
    const indices = new Map();
    const triangles = Array.from({ length: 3 * file.readUInt32LE(80) }, (_, corner) => {
      const key = String(
        [0, 4, 8].map((at) => file.readFloatLE(96 + 50 * Math.floor(corner / 3) + 12 * (corner % 3) + at)),
      );
      return indices.get(key) ?? indices.set(key, indices.size).size - 1;
    });
    return { positions: [...indices.keys()].flatMap((key) => key.split(",").map(Number)), triangles };
  }

  test("is manifold in map coordinates, and reports the shift that restores them", async () => {
    const { chunks, notes } = await encodeMesh(surveyed, "stl");
    const { positions, triangles } = welded(concat(chunks));
    expectRing(positions, triangles);
    const shift = /Add \((.*)\)/.exec(notes.join())[1].split(", ").map(Number);
    expect(
      largestGap(
        shift.map((value, axis) => value + positions[axis]),
        worldPositions(surveyed).subarray(0, 3),
      ),
    ).toBeLessThan(1e-6);
  });

  test("keeps apart two vertices that round to one position", async () => {
    const positions = ring.positions.slice();
    positions.copyWithin(3, 0, 3);
    const file = welded(await bytesOf({ ...ring, positions }, "stl"));
    expect(file.positions).toHaveLength(positions.length);
    expectRing(file.positions, file.triangles);
  });
});

describe("GLB", () => {
  test.each([
    ["coloured", ring],
    ["bare, with a vertex that has no normal", { ...torus(5, 3), normals: torus(5, 3).normals.fill(0, 0, 3) }],
    ["far", surveyed],
  ])("passes the validator: %s", async (_, mesh) => {
    expect((await validator.validateBytes(await bytesOf(mesh, "glb"))).issues.messages).toEqual([]);
  });

  test("turns an upright mesh to y up, with its offset", async () => {
    const [node] = (await new WebIO().readBinary(await bytesOf({ ...surveyed, upright: true }, "glb")))
      .getRoot()
      .listNodes();
    const local = node.getMesh().listPrimitives()[0].getAttribute("POSITION").getElement(30, []);
    const [x, y, z] = worldPositions(surveyed).subarray(90);
    const shown = new Vector3(...local).applyMatrix4(new Matrix4().fromArray(node.getWorldMatrix()));
    expect(largestGap(shown.toArray(), [x, z, -y])).toBeLessThan(1e-6);
  });

  test("splits the normals at creases, all through a large mesh", async () => {
    const mesh = painted(torus(5000, 4));
    const [primitive] = (await new WebIO().readBinary(await bytesOf(mesh, "glb")))
      .getRoot()
      .listMeshes()[0]
      .listPrimitives();
    const [positions, normals] = ["POSITION", "NORMAL"].map((name) => primitive.getAttribute(name).getArray());
    const corners = primitive.getIndices().getArray();
    expect(positions).toHaveLength(2 * mesh.positions.length);
    expect(corners.every((vertex, at) => positions[3 * vertex] === mesh.positions[3 * mesh.triangles[at]])).toBe(true);
    expect(normals.every((value, at) => at % 3 < 2 || Math.abs(Math.abs(value) - Math.SQRT1_2) < 1e-3)).toBe(true);
  });

  test("places map coordinates with its node, in metres, and makes its colours linear", async () => {
    const mesh = { ...surveyed, colors: surveyed.colors.with(0, 128) };
    const [node] = (await new WebIO().readBinary(await bytesOf(mesh, "glb", { unit: "ft" }))).getRoot().listNodes();
    const [primitive] = node.getMesh().listPrimitives();
    const local = primitive.getAttribute("POSITION").getArray();
    const feet = Float64Array.from(
      local,
      (value, at) => (value * node.getScale()[0] + node.getTranslation()[at % 3]) / 0.3048,
    );
    expect(largestGap(feet, worldPositions(mesh))).toBeLessThan(1e-6);
    expect(primitive.getAttribute("COLOR_0").getElement(0, [])[0]).toBeCloseTo(0.2159, 3);
  });
});

test("3MF is a manifold with its unit, its colours and its place", async () => {
  const parts = unzipSync(await bytesOf(surveyed, "3mf", { unit: "m" }));
  const tags = {};
  const parser = new SaxesParser({ xmlns: false });
  parser.on("opentag", ({ name, attributes }) => {
    tags[name] ??= [];
    tags[name].push(attributes);
  });
  for (const part of Object.values(parts)) parser.write(strFromU8(part)).close();
  expect(Object.keys(parts)).toEqual(["[Content_Types].xml", "_rels/.rels", tags.Relationship[0].Target.slice(1)]);
  expect(tags.model[0].unit).toBe("meter");
  const positions = tags.vertex.flatMap(({ x, y, z }) => [+x, +y, +z]);
  expectRing(
    positions,
    tags.triangle.flatMap(({ v1, v2, v3 }) => [+v1, +v2, +v3]),
  );
  const shift = tags.item[0].transform.split(" ").slice(9).map(Number);
  expect(
    largestGap(
      positions.map((value, at) => value + shift[at % 3]),
      worldPositions(surveyed),
    ),
  ).toBeLessThan(1e-7);
  const { v2, p2 } = tags.triangle[700];
  expect(tags["m:color"][p2].color).toBe(
    `#${Buffer.from(ring.colors.subarray(3 * v2, 3 * v2 + 3))
      .toString("hex")
      .toUpperCase()}`,
  );
});

const turnedOver = (mesh) => ({ ...mesh, triangles: mesh.triangles.toReversed() });

test.each([
  ["a solid", ring, "model", undefined],
  ["a hollow solid", joined([ring, turnedOver(torus(48, 24, 0.2))], 0), "model", undefined],
  ["a sheet", sheet(3), "surface", "open along 12 edges"],
  ["a room", turnedOver(ring), "surface", "The mesh faces inward"],
  [
    "a room beside a solid",
    joined([ring, turnedOver(torus(48, 24, 0.2))]),
    "surface",
    "A part of the mesh faces inward",
  ],
  [
    "a solid with a turned triangle",
    { ...ring, triangles: ring.triangles.with(0, ring.triangles[1]).with(1, ring.triangles[0]) },
    "surface",
    "opposite ways",
  ],
])("3MF calls %s what it is", async (_, mesh, type, fault) => {
  const { chunks, notes } = await encodeMesh(mesh, "3mf", { unit: "mm" });
  expect(strFromU8(unzipSync(new Uint8Array(concat(chunks)))["3D/3dmodel.model"])).toContain(`type="${type}"`);
  expect(notes).toEqual(fault ? [expect.stringContaining(fault)] : []);
});

test("a 3MF of many megabytes is whole, and has the right checksum", async () => {
  const mesh = painted(torus(200, 100));
  const bytes = await bytesOf(mesh, "3mf");
  const model = unzipSync(bytes)["3D/3dmodel.model"];
  const corners = [...strFromU8(model).matchAll(/<triangle v1="(\d+)" v2="(\d+)" v3="(\d+)" pid[^<>]*\/>/g)];
  expect(corners.flatMap((found) => found.slice(1)).join()).toBe(mesh.triangles.join());
  expect(Buffer.from(bytes).includes(Buffer.from(Int32Array.of(crc32.buf(model)).buffer))).toBe(true);
});

test.each(MESH_FORMATS)(
  "%s has the same bytes every time, leaves the mesh alone and refuses an empty one",
  async (format) => {
    const copy = structuredClone(surveyed);
    expect(Buffer.compare(await bytesOf(copy, format), await bytesOf(surveyed, format))).toBe(0);
    expect(worldPositions(copy)).toEqual(worldPositions({ ...torus(48, 24), origin: surveyed.origin }));
    await expect(encodeMesh({ ...ring, triangles: new Uint32Array(0) }, format)).rejects.toThrow("no triangles");
  },
);

test.each(["ply", "glb"])("a streamed %s has the same bytes, if each chunk is taken one turn late", async (format) => {
  const mesh = painted(torus(400, 200));
  // Ridges give the GLB creases to split.
  for (let at = 2; at < mesh.positions.length; at += 3 * 97) mesh.positions[at] += 0.05;
  const copies = [];
  let waiting = new Uint8Array(0);
  for (const chunk of (await encodeMesh(mesh, format, { isStreamed: true })).chunks) {
    copies.push(waiting.slice());
    waiting = chunk;
  }
  expect(Buffer.concat([...copies, waiting]).equals(await bytesOf(mesh, format))).toBe(true);
});
