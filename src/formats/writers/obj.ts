import type { Mesh } from "../../mesh/mesh.ts";
import type { Images } from "./images.ts";
import { NORMAL_DECIMALS, type Placement, placementOf, writePosition } from "./placement.ts";
import { shadingOf } from "./shading.ts";
import { textChunk, textRows } from "./text-buffer.ts";

/** A file that must lie beside another, under this name. */
export interface Companion {
  name: string;
  chunks: Iterable<Uint8Array>;
}

const MATERIAL = "surface";
/** A hundredth of a pixel in the largest image. */
const UV_DECIMALS = 6;

/** Colours follow the position, from 0 to 1, as Blender and MeshLab read them. `library` names a texture's MTL file. */
export function* meshAsObj(mesh: Mesh, library?: string): Generator<Uint8Array> {
  const { texture, triangles } = mesh;
  const colors = texture?.colorMap ? undefined : mesh.colors;
  const shading = shadingOf(mesh);
  const [normals, shadedCorners] = [shading.normals(0, shading.count), shading.triangles(0, triangles.length / 3)];
  yield textChunk(["# Written by Zeroset", ...(library ? [`mtllib ${library}`] : [])]);
  yield* objVertices(mesh, colors, placementOf(mesh));
  yield* textRows(shading.count, (out, vertex) => out.text("vn ").triple(normals, vertex, NORMAL_DECIMALS).text("\n"));
  if (texture) {
    // OBJ counts up from the bottom of the image.
    yield* textRows(texture.uvs.length / 2, (out, vertex) => {
      out.text("vt ").fixed(texture.uvs[2 * vertex], UV_DECIMALS);
      out.text(" ").fixed(1 - texture.uvs[2 * vertex + 1], UV_DECIMALS);
      out.text("\n");
    });
    yield textChunk([`usemtl ${MATERIAL}`]);
  }
  yield* textRows(triangles.length / 3, (out, triangle) => {
    out.text("f");
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const shaded = shadedCorners[corner] + 1;
      out.text(" ").integer(triangles[corner] + 1);
      if (texture) out.text("/").integer(shaded).text("/");
      else out.text("//");
      out.integer(shaded);
    }
    out.text("\n");
  });
}

export function objVertices(mesh: Mesh, colors: Mesh["colors"], { decimals }: Placement): Generator<Uint8Array> {
  return textRows(mesh.positions.length / 3, (out, vertex) => {
    writePosition(out.text("v "), mesh, vertex, decimals);
    if (colors)
      for (let channel = 0; channel < 3; channel++) out.text(" ").fixed(colors[3 * vertex + channel] / 255, 4);
    out.text("\n");
  });
}

/** The names of the files that go with a textured OBJ. Blanks and other marks would be read as syntax there. */
export function companionNames(name: string): { library: string; colorMap: string; normalMap: string } {
  const stem = name.replace(/\.obj$/i, "").replace(/[^\p{L}\p{M}\p{N}._-]|^[.-]/gu, "_") || "mesh";
  return { library: `${stem}.mtl`, colorMap: `${stem}-colors.png`, normalMap: `${stem}-normals.png` };
}

/** The MTL file, and then its images. */
export function companionsOf(name: string, { colorMap, normalMap }: Images): Companion[] {
  const names = companionNames(name);
  const material = [
    "# Written by Zeroset",
    `newmtl ${MATERIAL}`,
    // The colour multiplies the image.
    colorMap ? "Kd 1 1 1" : "Kd 0.8 0.8 0.8",
    "Ks 0 0 0",
    "illum 1",
    ...(colorMap ? [`map_Kd ${names.colorMap}`] : []),
    `norm ${names.normalMap}`,
  ];
  return [
    { name: names.library, chunks: [textChunk(material)] },
    ...(colorMap ? [{ name: names.colorMap, chunks: [colorMap] }] : []),
    { name: names.normalMap, chunks: [normalMap] },
  ];
}
