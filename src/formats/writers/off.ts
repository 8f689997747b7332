import type { Mesh } from "../../mesh/mesh.ts";
import { NORMAL_DECIMALS, type Placement, placementOf, writeFace, writePosition } from "./placement.ts";
import { textChunk, textRows } from "./text-buffer.ts";

/** Geomview's NOFF, or CNOFF for a mesh with colours. */
export function* meshAsOff(mesh: Mesh): Generator<Uint8Array> {
  const { triangles } = mesh;
  yield offHeader(mesh, mesh.positions.length / 3, triangles.length / 3);
  yield* offVertices(mesh, placementOf(mesh));
  yield* textRows(triangles.length / 3, (out, triangle) => writeFace(out, triangles, triangle));
}

export function offHeader({ colors }: Mesh, vertices: number, triangles: number): Uint8Array {
  return textChunk([colors ? "CNOFF" : "NOFF", `${vertices} ${triangles} 0`]);
}

export function offVertices(mesh: Mesh, { decimals }: Placement): Generator<Uint8Array> {
  const { normals, colors } = mesh;
  return textRows(mesh.positions.length / 3, (out, vertex) => {
    writePosition(out, mesh, vertex, decimals);
    out.text(" ").triple(normals, vertex, NORMAL_DECIMALS);
    if (colors) out.text(" ").triple(colors, vertex, 0).text(" 255");
    out.text("\n");
  });
}
