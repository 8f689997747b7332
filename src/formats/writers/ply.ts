import type { Allocate } from "../../buffers.ts";
import { type Cloud, pointCount } from "../../cloud/cloud.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Vector3 } from "../../vector.ts";
import { binaryRows, type Fill } from "./binary-rows.ts";
import { NORMAL_DECIMALS, type Placement, placementOf, writeFace, writePosition } from "./placement.ts";
import { textChunk, textRows } from "./text-buffer.ts";
import { cloudRows } from "./xyz.ts";

type Vertices = Pick<Cloud, "normals" | "colors" | "classes"> & { positions: Float32Array | Float64Array };

export function* meshAsPly(mesh: Mesh, ascii: boolean, allocate?: Allocate): Generator<Uint8Array> {
  const placement = placementOf(mesh);
  yield plyHeader(mesh, placement, ascii, mesh.positions.length / 3, mesh.triangles.length / 3);
  yield* plyVertices(mesh, placement, ascii, allocate);
  yield* plyFaces(mesh.triangles, ascii, allocate);
}

/** `like` says what a vertex has. */
export function plyHeader(
  like: Mesh,
  { isFar }: Placement,
  ascii: boolean,
  vertices: number,
  triangles: number,
): Uint8Array {
  return header(like, vertices, ascii, isFar, [`element face ${triangles}`, "property list uchar int vertex_indices"]);
}

export function plyVertices(
  mesh: Mesh,
  { isFar, decimals }: Placement,
  ascii: boolean,
  allocate?: Allocate,
): Generator<Uint8Array> {
  if (!ascii) return binaryVertices(mesh, mesh.origin, isFar, allocate);
  const { normals, colors } = mesh;
  return textRows(mesh.positions.length / 3, (out, vertex) => {
    writePosition(out, mesh, vertex, decimals);
    out.text(" ").triple(normals, vertex, NORMAL_DECIMALS);
    if (colors) out.text(" ").triple(colors, vertex, 0);
    out.text("\n");
  });
}

export function plyFaces(triangles: Uint32Array, ascii: boolean, allocate?: Allocate): Generator<Uint8Array> {
  const count = triangles.length / 3;
  if (ascii) return textRows(count, (out, triangle) => writeFace(out, triangles, triangle));
  const fill: Fill = (view, start, end) => {
    for (let from = 3 * start, at = 0; from < 3 * end; from += 3, at += 13) {
      view.setUint8(at, 3);
      view.setUint32(at + 1, triangles[from], true);
      view.setUint32(at + 5, triangles[from + 1], true);
      view.setUint32(at + 9, triangles[from + 2], true);
    }
  };
  return binaryRows(count, 13, fill, allocate);
}

export function* cloudAsPly(cloud: Cloud, ascii: boolean): Generator<Uint8Array> {
  const needsDoubles = cloud.positions.some((value) => Math.fround(value) !== value);
  yield header(cloud, pointCount(cloud), ascii, needsDoubles, []);
  if (pointCount(cloud) > 0) yield* ascii ? cloudRows(cloud) : binaryVertices(cloud, [0, 0, 0], needsDoubles);
}

function header(vertices: Vertices, count: number, ascii: boolean, doubles: boolean, faces: string[]): Uint8Array {
  const properties = (type: string, names: string): string[] =>
    names.split(" ").map((name) => `property ${type} ${name}`);
  return textChunk([
    "ply",
    `format ${ascii ? "ascii" : "binary_little_endian"} 1.0`,
    "comment Written by Zeroset",
    `element vertex ${count}`,
    ...properties(doubles ? "double" : "float", "x y z"),
    ...(vertices.normals ? properties("float", "nx ny nz") : []),
    ...(vertices.colors ? properties("uchar", "red green blue") : []),
    ...(vertices.classes ? properties("uchar", "classification") : []),
    ...faces,
    "end_header",
  ]);
}

function binaryVertices(
  vertices: Vertices,
  origin: Vector3,
  doubles: boolean,
  allocate?: Allocate,
): Generator<Uint8Array> {
  const { positions, normals, colors, classes } = vertices;
  const [originX, originY, originZ] = origin;
  const normalAt = doubles ? 24 : 12;
  const colorAt = normalAt + (normals ? 12 : 0);
  const classAt = colorAt + (colors ? 3 : 0);
  const stride = classAt + (classes ? 1 : 0);
  const fill: Fill = (view, start, end) => {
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
  };
  return binaryRows(positions.length / 3, stride, fill, allocate);
}
