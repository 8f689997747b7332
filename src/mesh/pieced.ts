import { boundsOf } from "../cloud/bounds.ts";
import type { Vector3 } from "../vector.ts";
import type { Mesh } from "./mesh.ts";

/** One piece of a mesh. Its first `own` vertices are its alone, and the rest are copies of some of the first piece's. */
export interface Piece extends Mesh {
  own: number;
  /** The numbers in the whole mesh of its first vertex, and of its first copy. */
  first: number;
  firstCopied: number;
}

/** A mesh that is too large to hold, and is fetched a piece at a time. All pieces have one origin. */
export interface PiecedMesh {
  vertexCount: number;
  triangleCount: number;
  /** Some vertices from all over it, with all that its vertices have, and no triangles. */
  sample: Mesh;
  /** A piece's arrays are used again for the next one. */
  pieces(): Iterable<Piece>;
}

/** Gives a piece's triangles the numbers that their vertices have in the whole mesh, in place. */
export function renumbered({
  triangles,
  own,
  first,
  firstCopied,
}: Omit<Piece, keyof Mesh> & Pick<Mesh, "triangles">): Uint32Array {
  for (let at = 0; at < triangles.length; at++) triangles[at] += triangles[at] < own ? first : firstCopied - own;
  return triangles;
}

/** The vertices that are the piece's alone. */
export function ownVertices(piece: Piece): Mesh {
  const [positions, normals] = [piece.positions, piece.normals].map((values) => values.subarray(0, 3 * piece.own));
  return { ...piece, positions, normals, colors: piece.colors?.subarray(0, 3 * piece.own) };
}

/** Moves a mesh so that it rests on z = 0, centred over the origin. */
export function restPieces(mesh: PiecedMesh): PiecedMesh {
  const corners = Array.from(mesh.pieces(), ({ positions }) => boundsOf(positions)).flatMap(({ min, max }) => [
    ...min,
    ...max,
  ]);
  const { min, max } = boundsOf(Float64Array.from(corners));
  const origin: Vector3 = [-(min[0] + max[0]) / 2, -(min[1] + max[1]) / 2, -min[2]];
  return {
    ...mesh,
    sample: { ...mesh.sample, origin },
    *pieces() {
      for (const piece of mesh.pieces()) yield { ...piece, origin };
    },
  };
}

export function gatherMesh({ vertexCount, triangleCount, sample, pieces }: PiecedMesh): Mesh {
  const whole = {
    ...sample,
    positions: new Float32Array(3 * vertexCount),
    normals: new Float32Array(3 * vertexCount),
    triangles: new Uint32Array(3 * triangleCount),
    ...(sample.colors && { colors: new Uint8Array(3 * vertexCount) }),
  };
  let corner = 0;
  for (const piece of pieces()) {
    const { positions, normals, colors = [] } = ownVertices(piece);
    whole.positions.set(positions, 3 * piece.first);
    whole.normals.set(normals, 3 * piece.first);
    whole.colors?.set(colors, 3 * piece.first);
    whole.triangles.set(renumbered(piece), corner);
    corner += piece.triangles.length;
  }
  return whole;
}
