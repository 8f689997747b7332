// The mesh on the shelf. Piece 0 is the sewn seams, and the others are the tiles' bodies, in the order of their hems.

import type { Frame } from "../cloud/frame.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Piece, PiecedMesh } from "../mesh/pieced.ts";
import { spreadIndices } from "../sampling.ts";
import type { Sheet } from "./sheet.ts";
import type { Shelf } from "./shelf.ts";

export const SEAMS = 0;
/** What a triangle takes on the shelf, with its half of a vertex. */
export const TRIANGLE_BYTES = 26;
const SAMPLED_VERTICES = 200;

interface Entry {
  vertices: number;
  triangles: number;
  pinned: number;
  /** The positions of a few vertices. */
  sample: number[];
}

export type StoredPiece = Sheet & Pick<Piece, "own" | "first" | "firstCopied">;

export class PieceStore {
  readonly entries: Entry[] = [];
  private room = new ArrayBuffer(0);

  constructor(
    private readonly shelf: Shelf,
    readonly frame: Frame,
    private readonly hasColors: boolean,
  ) {}

  get triangleCount(): number {
    return this.entries.reduce((sum, { triangles }) => sum + triangles, 0);
  }

  get vertexCount(): number {
    return this.entries.reduce(
      (sum, { vertices, pinned }, piece) => sum + vertices - (piece === SEAMS ? 0 : pinned),
      0,
    );
  }

  put(piece: number, { positions, normals, triangles, colors, pinned }: Sheet): void {
    const name = `piece-${piece}`;
    this.shelf.remove(name);
    for (const values of [positions, normals, triangles, colors]) if (values) this.shelf.append(name, values);
    const vertices = positions.length / 3;
    const sample = [...spreadIndices(vertices, SAMPLED_VERTICES)].flatMap((at) => [
      ...positions.subarray(3 * at, 3 * at + 3),
    ]);
    this.entries[piece] = { vertices, triangles: triangles.length / 3, pinned, sample };
  }

  /** Makes one sheet the whole mesh. */
  replaceAll(sheet: Sheet): void {
    for (const piece of this.entries.keys()) this.shelf.remove(`piece-${piece}`);
    this.entries.length = 0;
    this.put(SEAMS, sheet);
  }

  /** The arrays are used again for the next piece. */
  get(piece: number): Sheet {
    const { vertices, triangles, pinned } = this.entries[piece];
    const bytes = (this.hasColors ? 27 : 24) * vertices + 12 * triangles;
    if (this.room.byteLength < bytes) this.room = new ArrayBuffer(Math.ceil(1.2 * bytes));
    const { room } = this;
    this.shelf.read(`piece-${piece}`, 0, new Uint8Array(room, 0, bytes));
    return {
      positions: new Float32Array(room, 0, 3 * vertices),
      normals: new Float32Array(room, 12 * vertices, 3 * vertices),
      triangles: new Uint32Array(room, 24 * vertices, 3 * triangles),
      ...(this.hasColors && { colors: new Uint8Array(room, 24 * vertices + 12 * triangles, 3 * vertices) }),
      pinned,
    };
  }

  /** Every piece that has triangles. */
  *walk(): Generator<StoredPiece> {
    let [first, firstCopied] = [0, this.entries[SEAMS].vertices - this.entries[SEAMS].pinned];
    for (const [piece, { vertices, triangles, pinned }] of this.entries.entries()) {
      const copied = piece === SEAMS ? 0 : pinned;
      if (triangles > 0) yield { ...this.get(piece), own: vertices - copied, first, firstCopied };
      first += vertices - copied;
      firstCopied += copied;
    }
  }

  /** The mesh with its positions multiplied by `scale`, and then each piece put through `place`. */
  asMesh(scale: number, place: (mesh: Mesh) => Mesh = (mesh) => mesh): PiecedMesh {
    const placed = ({ positions, normals, triangles, colors }: Omit<Sheet, "pinned">): Mesh => {
      for (let at = 0; at < positions.length; at++) positions[at] *= scale;
      return place({ origin: this.frame.origin, positions, normals, triangles, ...(colors && { colors }) });
    };
    const walk = () => this.walk();
    const positions = Float32Array.from(this.entries.flatMap(({ sample }) => sample));
    const colors = this.hasColors ? new Uint8Array(positions.length) : undefined;
    return {
      vertexCount: this.vertexCount,
      triangleCount: this.triangleCount,
      sample: placed({ positions, normals: new Float32Array(positions.length), triangles: new Uint32Array(0), colors }),
      *pieces() {
        for (const { own, first, firstCopied, ...sheet } of walk()) yield { ...placed(sheet), own, first, firstCopied };
      },
    };
  }
}
