import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WebIO } from "@gltf-transform/core";
import { decode } from "fast-png";
import { strFromU8, unzipSync } from "fflate";
import validator from "gltf-validator";
import { Vector3 } from "three";
import { expect, onTestFinished, test } from "vitest";
import { writeMesh } from "../../library/files.ts";
import { encodeMesh } from "../../src/formats/write.ts";
import { zipped } from "../../src/formats/writers/zip.ts";
import { concat } from "../formats/support/files.ts";
import { ball, draw, seeded, sheet, withNormals } from "../support/clouds.ts";
import { reconstruct } from "../support/engine.ts";

const SIZE = 256;
/** Stripes that are finer than the triangles, and different in each channel. */
const colorAt = (point) => point.map((value) => 128 + 100 * Math.sin(12 * value));

const samples = draw(ball(), 20_000);
const cloud = { ...withNormals(samples), colors: Uint8Array.from(samples.flatMap(({ point }) => colorAt(point))) };
const { mesh } = await reconstruct(cloud, { triangles: 120, texture: SIZE, cell: 0.06 });
const bytesOf = ({ chunks }) => new Uint8Array(concat(chunks));

/** As a viewer filters an image. */
function lookUp({ data, channels }, [across, down]) {
  const [x, y] = [across * SIZE - 0.5, down * SIZE - 0.5];
  const color = [0, 0, 0];
  for (const [column, row] of [0, 1, 2, 3].map((at) => [Math.floor(x) + (at & 1), Math.floor(y) + (at >> 1)])) {
    const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
    for (const channel of [0, 1, 2]) color[channel] += weight * data[channels * (row * SIZE + column) + channel];
  }
  return color;
}

const colorError = (image, uv, position) => {
  const wanted = colorAt(new Vector3(...position).normalize().toArray());
  return Math.max(...lookUp(image, uv).map((value, channel) => Math.abs(value - wanted[channel])));
};

test("a GLB is valid, and shows the scan's colours and normals, on its seams too", async () => {
  const bytes = bytesOf(await encodeMesh(mesh, "glb"));
  expect((await validator.validateBytes(bytes)).issues.messages).toEqual([]);
  const [primitive] = (await new WebIO().readBinary(bytes)).getRoot().listMeshes()[0].listPrimitives();
  expect(primitive.getAttribute("COLOR_0")).toBeNull();
  const material = primitive.getMaterial();
  const [colors, normals] = [material.getBaseColorTexture(), material.getNormalTexture()].map((map) =>
    decode(map.getImage()),
  );
  const corners = primitive.getIndices().getArray();
  const random = seeded(1);
  for (let probe = 0; probe < 2 * corners.length; probe++) {
    // Every edge of every triangle, and then places within them.
    const [corner, along, toward] = [probe % corners.length, random(), probe < corners.length ? 0 : random()];
    const weights = [along * (1 - toward), (1 - along) * (1 - toward), toward];
    const [position, uv, normal, tangent] = ["POSITION", "TEXCOORD_0", "NORMAL", "TANGENT"].map((name) =>
      weights
        .map((weight, turn) => {
          const vertex = corners[corner - (corner % 3) + ((corner + turn) % 3)];
          return primitive
            .getAttribute(name)
            .getElement(vertex, [])
            .map((value) => weight * value);
        })
        .reduce((sum, part) => sum.map((value, lane) => value + part[lane])),
    );
    expect(colorError(colors, uv, position)).toBeLessThan(35);
    const [x, y, z] = lookUp(normals, uv).map((value) => value / 127.5 - 1);
    const [out, across] = [normal, tangent].map((vector) => new Vector3(...vector).normalize());
    const up = out.clone().cross(across).multiplyScalar(tangent[3]);
    const shaded = across.multiplyScalar(x).addScaledVector(up, y).addScaledVector(out, z);
    expect(shaded.angleTo(new Vector3(...position))).toBeLessThan(0.03);
  }
});

test("an OBJ names its material and images, whatever it is called, and counts its rows from the bottom", async () => {
  const files = unzipSync(bytesOf(zipped(await encodeMesh(mesh, "obj", { name: "my #1.obj" }), "my #1.obj")));
  const statements = (name, keyword) =>
    strFromU8(files[name])
      .split("\n")
      .map((line) => line.split(" "))
      .filter(([first]) => first === keyword)
      .map((words) => words.slice(1));
  const [[[library]], positions, uvs, faces] = ["mtllib", "v", "vt", "f"].map((word) => statements("my #1.obj", word));
  expect(Object.keys(files)).toEqual(["my #1.obj", "my__1.mtl", "my__1-colors.png", "my__1-normals.png"]);
  expect([positions.length, positions[0].length]).toEqual([62, 3]);
  const image = decode(files[statements(library, "map_Kd")[0][0]]);
  for (const [vertex, place] of faces.flat().map((corner) => corner.split("/"))) {
    const [across, up] = uvs[place - 1].map(Number);
    expect(colorError(image, [across, 1 - up], positions[vertex - 1].map(Number))).toBeLessThan(35);
  }
});

test("a cloud without colours gets only a normal map, which holds the relief that the triangles lost", async () => {
  const relief = draw(
    sheet((x) => 0.01 * Math.sin(20 * x)),
    8000,
  );
  const flat = (await reconstruct({ positions: withNormals(relief).positions }, { triangles: 12, texture: 64 })).mesh;
  expect(flat.texture.colorMap).toBeUndefined();
  const tilts = Array.from({ length: 64 * 64 }, (_, pixel) =>
    Math.hypot(...[0, 1].map((channel) => flat.texture.normalMap[4 * pixel + channel] / 127.5 - 1)),
  );
  expect(Math.max(...tilts)).toBeGreaterThan(0.15);
  expect((await validator.validateBytes(bytesOf(await encodeMesh(flat, "glb")))).issues.messages).toEqual([]);
});

test("the library writes an OBJ's companions beside it", async () => {
  const folder = mkdtempSync(join(tmpdir(), "zeroset-texture-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { notes } = await writeMesh(join(folder, "ball.obj"), mesh);
  expect(readdirSync(folder).sort()).toEqual(["ball-colors.png", "ball-normals.png", "ball.mtl", "ball.obj"]);
  expect(notes).toEqual([expect.stringContaining("ball.mtl")]);
});

test("a format that has no textures is refused", async () => {
  await expect(encodeMesh(mesh, "stl")).rejects.toThrow("A .stl file cannot hold a texture");
});
