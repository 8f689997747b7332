import { type Cloud, pointCount } from "../../cloud/cloud.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Vector3 } from "../../vector.ts";
import { binaryRows } from "./binary-rows.ts";
import { NORMAL_DECIMALS, placementOf, writeFace, writePosition } from "./placement.ts";
import { textChunk, textRows } from "./text-buffer.ts";
import { cloudRows } from "./xyz.ts";

type Vertices = Pick<Cloud, "normals" | "colors" | "classes"> & { positions: Float32Array | Float64Array };

export function* meshAsPly(mesh: Mesh, ascii: boolean): Generator<Uint8Array> {
  const { isFar, decimals } = placementOf(mesh);
  const { triangles, normals, colors } = mesh;
  const count = triangles.length / 3;
  yield header(mesh, ascii, isFar, [`element face ${count}`, "property list uchar int vertex_indices"]);
  if (ascii) {
    yield* textRows(mesh.positions.length / 3, (out, vertex) => {
      writePosition(out, mesh, vertex, decimals);
      out.text(" ").triple(normals, vertex, NORMAL_DECIMALS);
      if (colors) out.text(" ").triple(colors, vertex, 0);
      out.text("\n");
    });
    yield* textRows(count, (out, triangle) => writeFace(out, triangles, triangle));
    return;
  }
  yield* binaryVertices(mesh, mesh.origin, isFar);
  yield* binaryRows(count, 13, (view, start, end) => {
    for (let from = 3 * start, at = 0; from < 3 * end; from += 3, at += 13) {
      view.setUint8(at, 3);
      view.setUint32(at + 1, triangles[from], true);
      view.setUint32(at + 5, triangles[from + 1], true);
      view.setUint32(at + 9, triangles[from + 2], true);
    }
  });
}

export function* cloudAsPly(cloud: Cloud, ascii: boolean): Generator<Uint8Array> {
  const needsDoubles = cloud.positions.some((value) => Math.fround(value) !== value);
  yield header(cloud, ascii, needsDoubles, []);
  if (pointCount(cloud) > 0) yield* ascii ? cloudRows(cloud) : binaryVertices(cloud, [0, 0, 0], needsDoubles);
}

function header(vertices: Vertices, ascii: boolean, doubles: boolean, faces: string[]): Uint8Array {
  const properties = (type: string, names: string): string[] =>
    names.split(" ").map((name) => `property ${type} ${name}`);
  return textChunk([
    "ply",
    `format ${ascii ? "ascii" : "binary_little_endian"} 1.0`,
    "comment Written by Zeroset",
    `element vertex ${vertices.positions.length / 3}`,
    ...properties(doubles ? "double" : "float", "x y z"),
    ...(vertices.normals ? properties("float", "nx ny nz") : []),
    ...(vertices.colors ? properties("uchar", "red green blue") : []),
    ...(vertices.classes ? properties("uchar", "classification") : []),
    ...faces,
    "end_header",
  ]);
}

function binaryVertices(vertices: Vertices, origin: Vector3, doubles: boolean): Generator<Uint8Array> {
  const { positions, normals, colors, classes } = vertices;
  const [originX, originY, originZ] = origin;
  const normalAt = doubles ? 24 : 12;
  const colorAt = normalAt + (normals ? 12 : 0);
  const classAt = colorAt + (colors ? 3 : 0);
  const stride = classAt + (classes ? 1 : 0);
  return binaryRows(positions.length / 3, stride, (view, start, end) => {
    for (let vertex = start, at = 0; vertex < end; vertex++, at += stride) {
      const from = 3 * vertex;
      if (doubles) {
        view.setFloat64(at, originX + positions[from], true);
        view.setFloat64(at + 8, originY + positions[from + 1], true);
        view.setFloat64(at + 16, originZ + positions[from + 2], true);
      } else {
        view.setFloat32(at, originX + positions[from], true);
        view.setFloat32(at + 4, originY + positions[from + 1], true);
        view.setFloat32(at + 8, originZ + positions[from + 2], true);
      }
      if (normals) {
        view.setFloat32(at + normalAt, normals[from], true);
        view.setFloat32(at + normalAt + 4, normals[from + 1], true);
        view.setFloat32(at + normalAt + 8, normals[from + 2], true);
      }
      if (colors)
        for (let channel = 0; channel < 3; channel++) view.setUint8(at + colorAt + channel, colors[from + channel]);
      if (classes) view.setUint8(at + classAt, classes[vertex]);
    }
  });
}
