import type { Bounds } from "../cloud/bounds.ts";
import type { Field as FieldRecord, Octree } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, MEDIUM } from "../compute/workspace.ts";
import type { Field } from "../implicit/field.ts";
import { describeField, eachOnField } from "../implicit/field.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { allocateMesh } from "../mesh/heap-mesh.ts";
import { boundsOfTree } from "../spatial/tree.ts";
import type { CellSizes } from "./cell-sizes.ts";

const BLOCK = 8;
/** What a triangle takes while it waits to be welded, with its share of vertices and seams. */
export const STORE_BYTES_PER_TRIANGLE = 36;

export interface MarchRequest {
  sizes: CellSizes;
  offset: number;
  isLifted: boolean;
  /** For an open surface: it is followed no further from the points than the greater of these. */
  limit: { reaches: number; distance: number } | undefined;
  /** It is followed only a little way out of this box. */
  window?: Bounds;
}

export interface Marched {
  mesh: HeapMesh;
  /**
   * For each vertex of an open surface, its distance from the points, negative where it is astray. For each vertex of a
   * closed one with holes, the weight of the finest balls.
   */
  supports: Floats | null;
}

/** Follows the field's surface outward from the points, and welds the blocks' pieces into one mesh. */
export async function marchField(work: Workspace, field: Field, request: MarchRequest): Promise<Marched> {
  const record = describeField(work, field);
  const seeds = work.allocate(Vectors, field.levels[0].balls.count);
  await eachOnField(work, field, "placeSeeds", seeds.length, MEDIUM, record, request.offset, seeds);
  // Holes and rims add surface that no estimate foresees, so a run that overflows starts again with more room.
  for (let room = 1.6 * request.sizes.triangles + 200_000; ; room *= 2) {
    const marched = await work.scoped(async (attempt) => {
      const pieces = await attempt.scoped((inner) => marchPieces(inner, field, record, request, seeds, room));
      return pieces && weldPieces(attempt, field, pieces);
    });
    if (marched) return marched;
  }
}

interface Pieces {
  pieces: Bytes;
  count: number;
  /** Where the pieces keep their vertices and triangles. */
  store: Bytes;
}

/** Undefined if there is not room for all the triangles. */
async function marchPieces(
  work: Workspace,
  field: Field,
  record: FieldRecord,
  request: MarchRequest,
  seeds: Vectors,
  room: number,
): Promise<Pieces | undefined> {
  const { offset, isLifted, limit } = request;
  const octree = await buildOctree(work, field, request, seeds);
  await work.each("requestSeeds", seeds.length, 4 * MEDIUM, octree, seeds);
  const store = work.allocate(Bytes, Math.ceil(room * STORE_BYTES_PER_TRIANGLE));
  const extracting = work.record("Extracting", {
    field: record,
    octree,
    offset,
    isLifted,
    support: limit ? field.samples.tree : null,
    reaches: field.samples.reaches,
    normals: field.samples.normals,
    gapReaches: limit?.reaches ?? 0,
    gapDistance: limit?.distance ?? 0,
    storeUsed: 0,
    storeSize: store.length,
    store,
  });
  const capacity = 3 * octree.count;
  const pieces = work.allocate(Bytes, work.kernels.pieceBytes() * capacity);
  for (let count = 0; extracting.storeUsed <= store.length && count + octree.count <= capacity; ) {
    const fresh = work.kernels.collectPieces(octree, 0, pieces, count) - count;
    await eachOnField(work.toward(0.8), field, "marchPieces", fresh, fresh > 256 ? 32 : 4, extracting, pieces, count);
    if (fresh === 0) {
      const sorted = work.allocate(Bytes, work.kernels.pieceBytes() * count);
      work.kernels.sortPieces(octree, pieces, count, work.zeroed(Integers, octree.count), sorted);
      return { pieces: sorted, count, store };
    }
    count += fresh;
  }
  return undefined;
}

/** A tile of a solid has the whole solid's winding number, and its surface may run anywhere that does. */
export function boundsOfField({ winding, samples }: Field): ReturnType<typeof boundsOfTree> {
  const own = boundsOfTree((winding?.graph ?? samples).tree);
  if (!winding?.beyond) return own;
  const rest = boundsOfTree(winding.beyond.graph.tree);
  const low = own.low.map((value, axis) => Math.min(value, rest.low[axis]));
  const high = own.high.map((value, axis) => Math.max(value, rest.high[axis]));
  return { low, high, extent: Math.max(...high.map((value, axis) => value - low[axis])) };
}

async function buildOctree(
  work: Workspace,
  field: Field,
  { sizes, offset, window: box }: MarchRequest,
  seeds: Vectors,
): Promise<Octree> {
  const { low, high, extent } = boundsOfField(field);
  const { unit } = sizes;
  const rootLevel = Math.max(Math.ceil(Math.log2((2 * extent + 4 * Math.abs(offset)) / unit / BLOCK)), 1);
  // The odd shift keeps flat walls at round coordinates off the grid's planes.
  const [x, y, z] = low.map((value, axis) => (value + high[axis]) / 2 - unit * (BLOCK * 2 ** (rootLevel - 1) + 0.382));
  const window = box ? work.copy(Vectors, [...box.min, 0, ...box.max, 0]) : null;
  const levels = work.copy(Bytes, sizes.levels);
  for (let capacity = Math.ceil(sizes.triangles / 20) + 4096; ; capacity *= 2) {
    const octree = work.briefly((attempt) => {
      const nodes = {
        count: 0,
        capacity,
        children: attempt.allocate(Integers, capacity),
        corners: attempt.allocate(Vectors, capacity),
      };
      const record = attempt.record("Octree", {
        ...nodes,
        rootLevel,
        unit,
        x,
        y,
        z,
        cells: null,
        isWaiting: null,
        window,
      });
      return attempt.kernels.refineAround(record, seeds, seeds.length, levels, sizes.widest) ? record : undefined;
    });
    if (!octree) continue;
    octree.cells = await work.cleared(Integers, 32 * octree.count);
    octree.isWaiting = work.zeroed(Bytes, octree.count);
    return octree;
  }
}

async function weldPieces(work: Workspace, field: Field, { pieces, count }: Pieces): Promise<Marched> {
  // Nearly every seam is listed twice, so the table ends up under half full.
  const bits = Math.ceil(Math.log2(1.1 * work.kernels.countSeams(pieces, count) + 16));
  const slots = await work.cleared(Vectors, 2 ** bits);
  const welding = work.record("Welding", { pieces, slots, bits, vertexCount: 0, triangleCount: 0 });
  await work.toward(0.85).each("claimSeams", count, HEAVY, welding);
  await work.each("countOwned", count, HEAVY, welding);
  work.kernels.numberPieces(welding, count);
  const mesh = allocateMesh(work, field.frame, welding.vertexCount, welding.triangleCount);
  const supports = !field.isClosed || field.hasHoles ? work.allocate(Floats, mesh.vertexCount) : null;
  await work.toward(0.92).each("writePieces", count, HEAVY, welding, mesh, supports);
  return { mesh, supports };
}
