import { InputError } from "../../errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Rows } from "./deflate-rows.ts";
import { fieldRows, labelOf, plainRows } from "./field-rows.ts";
import { placementOf, shiftedOrigin } from "./placement.ts";
import { UNIT_TABLE, type Unit } from "./units.ts";
import { zipChunks } from "./zip.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing";
const MODEL_PATH = "3D/3dmodel.model";

const CONTENT_TYPES = [
  DECLARATION,
  `<Types xmlns="${PACKAGE}/content-types">`,
  '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
  '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>',
  "</Types>",
];

const RELATIONSHIPS = [
  DECLARATION,
  `<Relationships xmlns="${PACKAGE}/relationships">`,
  `<Relationship Id="model" Target="/${MODEL_PATH}" Type="${SCHEMAS}/2013/01/3dmodel"/>`,
  "</Relationships>",
];

// A row's first label ends the row before it.
const COLOR = labelOf('"/>\n<m:color color="#');
const AXES = ['"/>\n<vertex x="', '" y="', '" z="'].map(labelOf);
const CORNERS = ['"/>\n<triangle v1="', '" v2="', '" v3="'].map(labelOf);
const TINTS = ['" pid="2" p1="', '" p2="', '" p3="'].map(labelOf);
const HEXADECIMAL = [..."0123456789ABCDEF"];

/** An object of the type "model" promises a closed mesh that faces outward. A "surface" promises nothing. */
export type ObjectType = "model" | "surface";

export function meshAs3mf(mesh: Mesh, unit: Unit, type: ObjectType): Generator<Uint8Array> {
  const parts = [
    { name: "[Content_Types].xml", pieces: [plainRows(CONTENT_TYPES)] },
    { name: "_rels/.rels", pieces: [plainRows(RELATIONSHIPS)] },
    { name: MODEL_PATH, pieces: model(mesh, unit, type) },
  ];
  return zipChunks(parts, new InputError("The mesh is too large for 3MF. Ask for fewer triangles."));
}

/** Slicers read single precision, so a far mesh's offset goes into the transform of its build item. */
function* model(mesh: Mesh, unit: Unit, type: ObjectType): Generator<Rows> {
  const { positions, triangles } = mesh;
  const placement = placementOf(mesh);
  const origin = shiftedOrigin(mesh, placement);
  // That is still finer than single precision.
  const decimals = Math.max(placement.decimals - 1, 0);
  const palette = mesh.colors && paletteOf(mesh.colors);
  yield plainRows([
    DECLARATION,
    `<model unit="${UNIT_TABLE[unit].name}" xml:lang="en-US" xmlns="${SCHEMAS}/core/2015/02" xmlns:m="${SCHEMAS}/material/2015/02">`,
    '<metadata name="Application">Zeroset</metadata>',
    "<resources>",
  ]);
  if (palette) {
    yield plainRows(['<m:colorgroup id="2">']);
    yield* fieldRows(palette.colors.length, 1, (out, index) => {
      out.field(COLOR);
      for (let shift = 20; shift >= 0; shift -= 4) out.text(HEXADECIMAL[(palette.colors[index] >> shift) & 15]);
    });
    yield plainRows(["</m:colorgroup>"]);
  }
  yield plainRows([`<object id="1" type="${type}"${palette ? ' pid="2" pindex="0"' : ""}>`, "<mesh>", "<vertices>"]);
  yield* fieldRows(positions.length / 3, 3, (out, vertex) => {
    for (let axis = 0; axis < 3; axis++) {
      out.field(AXES[axis]).fixed(origin[axis] + positions[3 * vertex + axis], decimals);
    }
  });
  yield plainRows(["</vertices>", "<triangles>"]);
  yield* fieldRows(triangles.length / 3, palette ? 6 : 3, (out, triangle) => {
    for (let turn = 0; turn < 3; turn++) out.field(CORNERS[turn]).integer(triangles[3 * triangle + turn]);
    if (!palette) return;
    for (let turn = 0; turn < 3; turn++)
      out.field(TINTS[turn]).integer(palette.indices[triangles[3 * triangle + turn]]);
  });
  const transform = placement.isFar ? ` transform="1 0 0 0 1 0 0 0 1 ${placement.shift.join(" ")}"` : "";
  yield plainRows(["</triangles>", "</mesh>", "</object>", "</resources>"]);
  yield plainRows([`<build><item objectid="1"${transform}/></build>`, "</model>"]);
}

/** The distinct colours as 0xRRGGBB, and each vertex's index among them. */
function paletteOf(bytes: Uint8Array): { colors: number[]; indices: Uint32Array } {
  const colors: number[] = [];
  const indices = new Uint32Array(bytes.length / 3);
  // An open hash table, which holds 1 more than a colour's index.
  const bits = 33 - Math.clz32(Math.min(indices.length, 2 ** 24));
  const slots = new Int32Array(2 ** bits);
  for (let vertex = 0; vertex < indices.length; vertex++) {
    const color = (bytes[3 * vertex] << 16) | (bytes[3 * vertex + 1] << 8) | bytes[3 * vertex + 2];
    let slot = Math.imul(color, 0x9e3779b1) >>> (32 - bits);
    while (slots[slot] > 0 && colors[slots[slot] - 1] !== color) slot = (slot + 1) & (slots.length - 1);
    slots[slot] ||= colors.push(color);
    indices[vertex] = slots[slot] - 1;
  }
  return { colors, indices };
}
