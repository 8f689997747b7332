// Cuts a mesh into charts and packs them into a square, with xatlas.

import { InputError } from "../../errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { counted } from "../../wording.ts";
import { areaOf } from "../area.ts";
import { Atlas, Initialize } from "./watlas.js";

export interface Unwrapped {
  /** For each vertex, the mesh's vertex at which it stands. */
  vertices: Uint32Array;
  /** The mesh's triangles in their order. */
  triangles: Uint32Array;
  /** Across and down, from 0 to 1. */
  uvs: Float32Array;
}

/** xatlas takes time with nearly the square of a mesh's size, so it gets pieces of at most this many triangles. */
const PIECE = 2500;
/** Packing works on a bitmap, so a larger image is packed at this size, with its gaps widened to match. */
const PACKING_SIZE = 1024;
/** Pixels round each chart, and along the image's border. */
const PADDING = 2;
/** The share of the image that the charts are first meant to cover, and the least that is worth having. */
const [FULLEST, EMPTIEST] = [0.75, 0.02];

export async function unwrapMesh(mesh: Mesh, size: number): Promise<Unwrapped> {
  await Initialize();
  const count = mesh.triangles.length / 3;
  // xatlas has fixed tolerances, so it gets triangles with a mean area of 100.
  const area = 100 * count;
  const scale = Math.sqrt(area / areaOf(mesh));
  const pieces = piecesOf(mesh).map((triangles) => pieceOf(mesh, triangles, scale));
  const atlas = new Atlas();
  try {
    for (const { positions, indices } of pieces) {
      atlas.addMesh({
        vertexPositionData: positions,
        vertexCount: positions.length / 3,
        vertexPositionStride: 12,
        indexData: indices,
        indexCount: indices.length,
      });
    }
    atlas.computeCharts({ fixWinding: true });
    const side = Math.min(size, PACKING_SIZE);
    const resolution = side - 2 * PADDING;
    for (let share = FULLEST; ; share *= atlas.atlasCount > 2 ? 0.6 : 0.92) {
      if (share < EMPTIEST) {
        throw new InputError(
          `The mesh unwraps into ${counted(atlas.chartCount, "piece")}, too many for a texture of ${size} pixels. Ask for fewer triangles${size < PACKING_SIZE ? " or a larger texture" : ""}.`,
        );
      }
      const texelsPerUnit = resolution * Math.sqrt(share / area);
      atlas.packCharts({ resolution, texelsPerUnit, padding: PADDING, bilinear: true });
      if (atlas.atlasCount <= 1) return gathered(atlas, pieces, count, side);
    }
  } finally {
    atlas.delete();
  }
}

/** Halves the mesh along its longest side until the pieces are small. */
function piecesOf({ positions, triangles }: Mesh): Uint32Array[] {
  const middles = [0, 1, 2].map((axis) =>
    Float32Array.from({ length: triangles.length / 3 }, (_, triangle) =>
      [0, 1, 2].reduce((sum, corner) => sum + positions[3 * triangles[3 * triangle + corner] + axis] / 3, 0),
    ),
  );
  const halved = (piece: Uint32Array): Uint32Array[] => {
    if (piece.length <= PIECE) return [piece];
    const extents = middles.map((values) => {
      const sorted = Float32Array.from(piece, (triangle) => values[triangle]).sort();
      return sorted[piece.length - 1] - sorted[0];
    });
    const keys = middles[extents.indexOf(Math.max(...extents))];
    piece.sort((one, other) => keys[one] - keys[other] || one - other);
    return [...halved(piece.subarray(0, piece.length >> 1)), ...halved(piece.subarray(piece.length >> 1))];
  };
  return halved(Uint32Array.from(middles[0].keys()));
}

interface Piece {
  /** The mesh's own numbers of its triangles and vertices. */
  triangles: Uint32Array;
  vertices: number[];
  positions: Float32Array;
  indices: Uint32Array;
}

function pieceOf(mesh: Mesh, triangles: Uint32Array, scale: number): Piece {
  const numbers = new Map<number, number>();
  const indices = new Uint32Array(3 * triangles.length).map((_, corner) => {
    const vertex = mesh.triangles[3 * triangles[Math.floor(corner / 3)] + (corner % 3)];
    if (!numbers.has(vertex)) numbers.set(vertex, numbers.size);
    return numbers.get(vertex) ?? 0;
  });
  const vertices = [...numbers.keys()];
  const positions = new Float32Array(3 * vertices.length).map(
    (_, at) =>
      scale *
      (mesh.positions[3 * vertices[Math.floor(at / 3)] + (at % 3)] - mesh.positions[3 * vertices[0] + (at % 3)]),
  );
  return { triangles, vertices, positions, indices };
}

function gathered(atlas: Atlas, pieces: Piece[], count: number, side: number): Unwrapped {
  const triangles = new Uint32Array(3 * count);
  const vertices: number[] = [];
  const uvs: number[] = [];
  for (const [number, piece] of pieces.entries()) {
    const charted = atlas.getMesh(number);
    const indices = new Uint32Array(charted.indexCount);
    charted.getIndexArray(indices);
    for (const [corner, index] of indices.entries()) {
      triangles[3 * piece.triangles[Math.floor(corner / 3)] + (corner % 3)] = vertices.length + index;
    }
    for (let index = 0, end = charted.vertexCount; index < end; index++) {
      const { uv, xref } = charted.getVertex(index);
      vertices.push(piece.vertices[xref]);
      uvs.push((uv[0] + PADDING) / side, (uv[1] + PADDING) / side);
    }
  }
  return { vertices: Uint32Array.from(vertices), triangles, uvs: Float32Array.from(uvs) };
}
