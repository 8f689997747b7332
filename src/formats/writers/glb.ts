// Binary glTF 2.0. It is written here, not by a library, so that the mesh streams out with no copy of the whole file.

import { type Allocate, freshBuffer } from "../../buffers.ts";
import { boundsOf } from "../../cloud/bounds.ts";
import { InputError } from "../../errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Shading } from "../../mesh/split-creases.ts";
import type { Images } from "./images.ts";
import { placementOf, shiftedOrigin } from "./placement.ts";
import { shadingOf } from "./shading.ts";
import { UNIT_TABLE, type Unit } from "./units.ts";

/** GLB states its length in 32 bits. */
const LARGEST_FILE = 2 ** 32 - 1;
const BATCH = 2 ** 16;
const [UNSIGNED_SHORT, UNSIGNED_INT, FLOAT] = [5123, 5125, 5126];
const [VERTEX_BUFFER, INDEX_BUFFER] = [34962, 34963];
const SMOOTH_AND_CLAMPED = { magFilter: 9729, minFilter: 9987, wrapS: 33071, wrapT: 33071 };

/** glTF's vertex colours are linear, and 16 bits keep the dark tones of sRGB apart. */
const LINEAR = Uint16Array.from({ length: 256 }, (_, byte) => {
  const value = byte / 255;
  return Math.round(65535 * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
});

/** A stretch of the binary chunk, and what the JSON says of it. */
interface View {
  byteLength: number;
  chunks: Iterable<Uint8Array>;
  description?: { target: number; byteStride?: number };
  accessor?: object;
}

/** glTF is in metres, so the node scales the mesh from its unit; it also carries the offset of a far mesh. */
export function meshAsGlb(
  mesh: Mesh,
  unit: Unit,
  images?: Images,
  allocate: Allocate = freshBuffer,
): Iterable<Uint8Array> {
  const placement = placementOf(mesh);
  const shading = shadingOf(mesh, allocate);
  const attributes = attributesOf(mesh, shading, shiftedOrigin(mesh, placement), allocate);
  const files = images ? [images.normalMap, ...(images.colorMap ? [images.colorMap] : [])] : [];
  const arrays = [...Object.values(attributes), indicesOf(mesh, shading)];
  const views: View[] = [...arrays, ...files.map((file) => ({ byteLength: file.length, chunks: [file] }))];
  let byteLength = 0;
  const bufferViews = views.map((view) => {
    const byteOffset = byteLength;
    byteLength += view.byteLength + paddingAfter(view.byteLength);
    return { buffer: 0, byteOffset, byteLength: view.byteLength, ...view.description };
  });

  const { metres } = UNIT_TABLE[unit];
  const [x, y, z] = placement.shift.map((value) => value * metres);
  const primitive = {
    attributes: Object.fromEntries(Object.keys(attributes).map((name, index) => [name, index])),
    indices: arrays.length - 1,
    material: 0,
  };
  // Without a material of its own, a mesh is drawn as bare metal.
  const material = {
    name: "surface",
    doubleSided: true,
    pbrMetallicRoughness: {
      metallicFactor: 0,
      roughnessFactor: 0.8,
      ...(images?.colorMap && { baseColorTexture: { index: 1 } }),
    },
    ...(images && { normalTexture: { index: 0 } }),
  };
  const node = {
    name: "surface",
    mesh: 0,
    translation: mesh.upright ? [x, z, -y] : [x, y, z],
    ...(mesh.upright && { rotation: [-Math.SQRT1_2, 0, 0, Math.SQRT1_2] }),
    scale: [metres, metres, metres],
  };
  const json = JSON.stringify({
    asset: { version: "2.0", generator: "Zeroset" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [node],
    meshes: [{ name: "surface", primitives: [primitive] }],
    materials: [material],
    ...(images && {
      samplers: [SMOOTH_AND_CLAMPED],
      textures: files.map((_, source) => ({ sampler: 0, source })),
      images: files.map((_, index) => ({ bufferView: arrays.length + index, mimeType: "image/png" })),
    }),
    accessors: arrays.map(({ accessor }, bufferView) => ({ bufferView, ...accessor })),
    bufferViews,
    buffers: [{ byteLength }],
  });
  const text = new TextEncoder().encode(json + " ".repeat(paddingAfter(json.length)));
  if (28 + text.length + byteLength > LARGEST_FILE) {
    throw new InputError("The mesh is too large for GLB. Ask for fewer triangles.");
  }
  return container(text, views, byteLength);
}

function* container(json: Uint8Array, views: View[], byteLength: number): Generator<Uint8Array> {
  const [GLTF, TEXT, BINARY] = [0x46546c67, 0x4e4f534a, 0x004e4942];
  yield new Uint8Array(Uint32Array.of(GLTF, 2, 28 + json.length + byteLength, json.length, TEXT).buffer);
  yield json;
  yield new Uint8Array(Uint32Array.of(byteLength, BINARY).buffer);
  for (const view of views) {
    yield* view.chunks;
    if (paddingAfter(view.byteLength) > 0) yield new Uint8Array(paddingAfter(view.byteLength));
  }
}

function paddingAfter(length: number): number {
  return (4 - (length % 4)) % 4;
}

function attributesOf(
  mesh: Mesh,
  { count, pick, normals }: Shading,
  origin: number[],
  allocate: Allocate,
): Record<string, View> {
  const { positions, colors, texture } = mesh;
  // Rounding keeps the order of numbers, so these are the bounds of what is written.
  const bounds = boundsOf(positions);
  const [min, max] = [bounds.min, bounds.max].map((corner) =>
    corner.map((value, axis) => Math.fround(value + origin[axis])),
  );
  const attribute = (stride: number, accessor: object, fill: Fill): View => ({
    byteLength: count * stride,
    chunks: inBatches(count, fill),
    description: { target: VERTEX_BUFFER, byteStride: stride },
    accessor: { count, componentType: FLOAT, type: `VEC${stride / 4}`, ...accessor },
  });
  const attributes: Record<string, View> = {
    POSITION: attribute(12, { min, max }, (start, end) => moved(pick(positions, start, end), origin, allocate)),
    NORMAL: attribute(12, {}, (start, end) => madeUnit(normals(start, end))),
  };
  if (texture) {
    attributes.TEXCOORD_0 = attribute(8, {}, (start, end) => texture.uvs.slice(2 * start, 2 * end));
    attributes.TANGENT = attribute(16, {}, (start, end) => texture.tangents.slice(4 * start, 4 * end));
  }
  // A viewer would multiply the image by the vertices' colours.
  if (colors && !texture?.colorMap) {
    const accessor = { componentType: UNSIGNED_SHORT, type: "VEC3", normalized: true };
    attributes.COLOR_0 = attribute(8, accessor, (start, end) => madeLinear(pick(colors, start, end), allocate));
  }
  return attributes;
}

function indicesOf({ triangles }: Mesh, shading: Shading): View {
  return {
    byteLength: triangles.byteLength,
    chunks: inBatches(triangles.length / 3, shading.triangles),
    description: { target: INDEX_BUFFER },
    accessor: { count: triangles.length, componentType: UNSIGNED_INT, type: "SCALAR" },
  };
}

/** The values of the items from `start` up to `end`. */
type Fill = (start: number, end: number) => ArrayBufferView;

function* inBatches(count: number, fill: Fill): Generator<Uint8Array> {
  for (let start = 0; start < count; start += BATCH) {
    const { buffer, byteOffset, byteLength } = fill(start, Math.min(count, start + BATCH));
    yield new Uint8Array(buffer, byteOffset, byteLength);
  }
}

function moved(positions: Float32Array, [x, y, z]: number[], allocate: Allocate): Float32Array {
  const placed = new Float32Array(allocate(positions.byteLength), 0, positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    placed[at] = positions[at] + x;
    placed[at + 1] = positions[at + 1] + y;
    placed[at + 2] = positions[at + 2] + z;
  }
  return placed;
}

/** Each colour is padded to four numbers, since glTF aligns them. */
function madeLinear(colors: Uint8Array, allocate: Allocate): Uint16Array {
  const linear = new Uint16Array(allocate((colors.length / 3) * 8), 0, (colors.length / 3) * 4);
  for (let from = 0, to = 0; from < colors.length; from += 3, to += 4) {
    linear[to] = LINEAR[colors[from]];
    linear[to + 1] = LINEAR[colors[from + 1]];
    linear[to + 2] = LINEAR[colors[from + 2]];
    linear[to + 3] = 0;
  }
  return linear;
}

/** glTF forbids a normal of any other length, even where the field had no gradient. */
function madeUnit(normals: Float32Array): Float32Array {
  let mended: Float32Array | undefined;
  for (let at = 0; at < normals.length; at += 3) {
    const squared = normals[at] * normals[at] + normals[at + 1] * normals[at + 1] + normals[at + 2] * normals[at + 2];
    if (Math.abs(squared - 1) < 1e-5) continue;
    mended ??= normals.slice();
    if (!(squared > 0)) mended.set([0, 0, 1], at);
    else for (let axis = 0; axis < 3; axis++) mended[at + axis] /= Math.sqrt(squared);
  }
  return mended ?? normals;
}
