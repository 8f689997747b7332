import type { Mesh } from "../../mesh/mesh.ts";
import { NORMAL_DECIMALS, placementOf, writeFace, writePosition } from "./placement.ts";
import { textChunk, textRows } from "./text-buffer.ts";

/** Geomview's NOFF, or CNOFF for a mesh with colours. */
export function* meshAsOff(mesh: Mesh): Generator<Uint8Array> {
  const { normals, colors, triangles } = mesh;
  const { decimals } = placementOf(mesh);
  const vertices = mesh.positions.length / 3;
  yield textChunk([colors ? "CNOFF" : "NOFF", `${vertices} ${triangles.length / 3} 0`]);
  yield* textRows(vertices, (out, vertex) => {
    writePosition(out, mesh, vertex, decimals);
    out.text(" ").triple(normals, vertex, NORMAL_DECIMALS);
    if (colors) out.text(" ").triple(colors, vertex, 0).text(" 255");
    out.text("\n");
  });
  yield* textRows(triangles.length / 3, (out, triangle) => writeFace(out, triangles, triangle));
}
