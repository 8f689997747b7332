import type { Mesh } from "../../mesh/mesh.ts";
import { NORMAL_DECIMALS, placementOf, writePosition } from "./placement.ts";
import { textChunk, textRows } from "./text-buffer.ts";

/** Colours follow the position, from 0 to 1, as Blender and MeshLab read them. */
export function* meshAsObj(mesh: Mesh): Generator<Uint8Array> {
  const { normals, colors, triangles } = mesh;
  const { decimals } = placementOf(mesh);
  const vertices = mesh.positions.length / 3;
  yield textChunk(["# Written by Zeroset"]);
  yield* textRows(vertices, (out, vertex) => {
    writePosition(out.text("v "), mesh, vertex, decimals);
    if (colors)
      for (let channel = 0; channel < 3; channel++) out.text(" ").fixed(colors[3 * vertex + channel] / 255, 4);
    out.text("\n");
  });
  yield* textRows(vertices, (out, vertex) => out.text("vn ").triple(normals, vertex, NORMAL_DECIMALS).text("\n"));
  yield* textRows(triangles.length / 3, (out, triangle) => {
    out.text("f");
    for (let corner = 0; corner < 3; corner++) {
      const number = triangles[3 * triangle + corner] + 1;
      out.text(" ").integer(number).text("//").integer(number);
    }
    out.text("\n");
  });
}
