import { type Accessor, Document, WebIO } from "@gltf-transform/core";
import { InputError } from "../../errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { placementOf, shiftedOrigin } from "./placement.ts";
import { UNIT_TABLE, type Unit } from "./units.ts";

/** GLB states its length in 32 bits. A vertex takes under 33 bytes. */
const LARGEST_FILE = 2 ** 32 - 2 ** 16;

/** glTF's vertex colours are linear, and 16 bits keep the dark tones of sRGB apart. */
const LINEAR = Uint16Array.from({ length: 256 }, (_, byte) => {
  const value = byte / 255;
  return Math.round(65535 * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
});

/** glTF is in metres, so the node scales the mesh from its unit; it also carries the offset of a far mesh. */
export function meshAsGlb(mesh: Mesh, unit: Unit): Promise<Uint8Array> {
  if (4 * mesh.triangles.length + 11 * mesh.positions.length > LARGEST_FILE) {
    throw new InputError("The mesh is too large for GLB. Ask for fewer triangles.");
  }
  const document = new Document();
  document.getRoot().getAsset().generator = "Zeroset";
  const buffer = document.createBuffer();
  const accessor = (type: "SCALAR" | "VEC3", values: Parameters<Accessor["setArray"]>[0]): Accessor =>
    document.createAccessor().setType(type).setArray(values).setBuffer(buffer);

  const placement = placementOf(mesh);
  const origin = shiftedOrigin(mesh, placement);
  const positions = mesh.positions.map((value, index) => value + origin[index % 3]);
  // Without a material of its own, a mesh is drawn as bare metal.
  const material = document.createMaterial("surface").setMetallicFactor(0).setRoughnessFactor(0.8).setDoubleSided(true);
  const primitive = document
    .createPrimitive()
    .setMaterial(material)
    .setIndices(accessor("SCALAR", mesh.triangles.slice()))
    .setAttribute("POSITION", accessor("VEC3", positions))
    .setAttribute("NORMAL", accessor("VEC3", unitNormals(mesh.normals)));
  if (mesh.colors) {
    const linear = new Uint16Array(mesh.colors).map((byte) => LINEAR[byte]);
    primitive.setAttribute("COLOR_0", accessor("VEC3", linear).setNormalized(true));
  }

  const { metres } = UNIT_TABLE[unit];
  const [x, y, z] = placement.shift;
  const node = document
    .createNode("surface")
    .setMesh(document.createMesh("surface").addPrimitive(primitive))
    .setTranslation([x * metres, y * metres, z * metres])
    .setScale([metres, metres, metres]);
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return new WebIO().writeBinary(document);
}

/** glTF forbids a normal of any other length, even where the field had no gradient. */
function unitNormals(normals: Float32Array): Float32Array<ArrayBuffer> {
  const unit = new Float32Array(normals.length);
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    if (length > 0) for (let axis = 0; axis < 3; axis++) unit[at + axis] = normals[at + axis] / length;
    else unit[at + 2] = 1;
  }
  return unit;
}
