// Writes a mesh that is in pieces, holding one at a time.

import { ownVertices, type PiecedMesh, renumbered } from "../../mesh/pieced.ts";
import { objVertices } from "./obj.ts";
import { offHeader, offVertices } from "./off.ts";
import { NORMAL_DECIMALS, type Placement, writeFace } from "./placement.ts";
import { plyFaces, plyHeader, plyVertices } from "./ply.ts";
import { distinctPositions, stlFacets, stlFooter, stlHeader } from "./stl.ts";
import { textChunk, textRows } from "./text-buffer.ts";

export function* piecesAsPly(mesh: PiecedMesh, placement: Placement, ascii: boolean): Generator<Uint8Array> {
  yield plyHeader(mesh.sample, placement, ascii, mesh.vertexCount, mesh.triangleCount);
  for (const piece of mesh.pieces()) yield* plyVertices(ownVertices(piece), placement, ascii);
  for (const piece of mesh.pieces()) yield* plyFaces(renumbered(piece), ascii);
}

export function* piecesAsOff(mesh: PiecedMesh, placement: Placement): Generator<Uint8Array> {
  yield offHeader(mesh.sample, mesh.vertexCount, mesh.triangleCount);
  for (const piece of mesh.pieces()) yield* offVertices(ownVertices(piece), placement);
  for (const piece of mesh.pieces()) {
    const triangles = renumbered(piece);
    yield* textRows(triangles.length / 3, (out, triangle) => writeFace(out, triangles, triangle));
  }
}

/** Each vertex has one normal, also on a crease. */
export function* piecesAsObj(mesh: PiecedMesh, placement: Placement): Generator<Uint8Array> {
  yield textChunk(["# Written by Zeroset"]);
  for (const piece of mesh.pieces()) yield* objVertices(ownVertices(piece), piece.colors, placement);
  for (const { own, normals } of mesh.pieces()) {
    yield* textRows(own, (out, vertex) => out.text("vn ").triple(normals, vertex, NORMAL_DECIMALS).text("\n"));
  }
  for (const piece of mesh.pieces()) {
    const triangles = renumbered(piece);
    yield* textRows(triangles.length / 3, (out, triangle) => {
      out.text("f");
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        out.text(" ").integer(triangles[corner] + 1);
        out.text("//").integer(triangles[corner] + 1);
      }
      out.text("\n");
    });
  }
}

export function* piecesAsStl(mesh: PiecedMesh, placement: Placement, ascii: boolean): Generator<Uint8Array> {
  yield stlHeader(placement, ascii, mesh.triangleCount);
  let firsts: Float32Array | undefined;
  for (const piece of mesh.pieces()) {
    const positions = new Float32Array(piece.positions.length);
    positions.set(distinctPositions(ownVertices(piece), placement));
    firsts ??= positions;
    // A copy must stand just where its original was put.
    const start = 3 * piece.firstCopied;
    positions.set(firsts.subarray(start, start + positions.length - 3 * piece.own), 3 * piece.own);
    yield* stlFacets(positions, piece.triangles, placement, ascii);
  }
  if (ascii) yield stlFooter(placement);
}
