import { Zip, ZipDeflate } from "fflate";
import { InputError } from "../../errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { placementOf, shiftedOrigin } from "./placement.ts";
import { textChunk, textRows } from "./text-buffer.ts";
import { UNIT_TABLE, type Unit } from "./units.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing";
const MODEL_PATH = "3D/3dmodel.model";
const LARGEST_ZIP_ENTRY = 2 ** 32 - 1;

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

export function* meshAs3mf(mesh: Mesh, unit: Unit): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  const parts: [string, Iterable<Uint8Array>][] = [
    ["[Content_Types].xml", [textChunk(CONTENT_TYPES)]],
    ["_rels/.rels", [textChunk(RELATIONSHIPS)]],
    [MODEL_PATH, model(mesh, unit)],
  ];
  for (const [path, chunks] of parts) {
    const entry = new ZipDeflate(path, { level: 1 });
    // A fixed date gives every run the same bytes.
    entry.mtime = new Date(2000, 0, 1);
    zip.add(entry);
    let size = 0;
    for (const chunk of chunks) {
      size += chunk.length;
      if (size > LARGEST_ZIP_ENTRY) throw new InputError("The mesh is too large for 3MF. Ask for fewer triangles.");
      entry.push(chunk);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(0), true);
  }
  zip.end();
  yield* ready;
}

/** Slicers read single precision, so a far mesh's offset goes into the transform of its build item. */
function* model(mesh: Mesh, unit: Unit): Generator<Uint8Array> {
  const { positions, triangles } = mesh;
  const placement = placementOf(mesh);
  const origin = shiftedOrigin(mesh, placement);
  const palette = mesh.colors && paletteOf(mesh.colors);
  yield textChunk([
    DECLARATION,
    `<model unit="${UNIT_TABLE[unit].name}" xml:lang="en-US" xmlns="${SCHEMAS}/core/2015/02" xmlns:m="${SCHEMAS}/material/2015/02">`,
    '<metadata name="Application">Zeroset</metadata>',
    "<resources>",
  ]);
  if (palette) {
    yield textChunk(['<m:colorgroup id="2">']);
    yield* textRows(palette.colors.length, (out, index) =>
      out.text(`<m:color color="#${palette.colors[index].toString(16).padStart(6, "0").toUpperCase()}"/>\n`),
    );
    yield textChunk(["</m:colorgroup>"]);
  }
  yield textChunk([`<object id="1" type="model"${palette ? ' pid="2" pindex="0"' : ""}>`, "<mesh>", "<vertices>"]);
  yield* textRows(positions.length / 3, (out, vertex) => {
    out.text('<vertex x="').fixed(origin[0] + positions[3 * vertex], placement.decimals);
    out.text('" y="').fixed(origin[1] + positions[3 * vertex + 1], placement.decimals);
    out.text('" z="').fixed(origin[2] + positions[3 * vertex + 2], placement.decimals);
    out.text('"/>\n');
  });
  yield textChunk(["</vertices>", "<triangles>"]);
  yield* textRows(triangles.length / 3, (out, triangle) => {
    const a = triangles[3 * triangle];
    const b = triangles[3 * triangle + 1];
    const c = triangles[3 * triangle + 2];
    out.text('<triangle v1="').integer(a).text('" v2="').integer(b).text('" v3="').integer(c);
    if (palette) {
      const { indices } = palette;
      out
        .text('" pid="2" p1="')
        .integer(indices[a])
        .text('" p2="')
        .integer(indices[b])
        .text('" p3="')
        .integer(indices[c]);
    }
    out.text('"/>\n');
  });
  const transform = placement.isFar ? ` transform="1 0 0 0 1 0 0 0 1 ${placement.shift.join(" ")}"` : "";
  yield textChunk(["</triangles>", "</mesh>", "</object>", "</resources>"]);
  yield textChunk([`<build><item objectid="1"${transform}/></build>`, "</model>"]);
}

/** The distinct colours as 0xRRGGBB, and each vertex's index among them. */
function paletteOf(bytes: Uint8Array): { colors: number[]; indices: Uint32Array } {
  const known = new Map<number, number>();
  const indices = new Uint32Array(bytes.length / 3).map((_, vertex) => {
    const color = (bytes[3 * vertex] << 16) | (bytes[3 * vertex + 1] << 8) | bytes[3 * vertex + 2];
    const index = known.get(color) ?? known.size;
    known.set(color, index);
    return index;
  });
  return { colors: [...known.keys()], indices };
}
