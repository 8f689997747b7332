import type { CellSizes } from "../../src/implicit/cell-sizes.ts";
import { type Address, floatField } from "../../src/simd/heap.ts";
import { boundsOf, describeField, type Field } from "./field.ts";
import { allocateMesh, type HeapMesh } from "./heap-mesh.ts";
import { HEAVY, MEDIUM, type Workspace } from "./workspace.ts";

const BLOCK = 8;
const PIECE_BYTES = 128;
/** What a triangle takes while it waits to be welded, with its share of vertices and seams. */
export const STORE_BYTES_PER_TRIANGLE = 36;

export interface MarchRequest {
  sizes: CellSizes;
  offset: number;
  /** For an open surface: it is followed no further from the points than the greater of these. */
  limit: { reaches: number; distance: number } | undefined;
}

export interface Marched {
  mesh: HeapMesh;
  /**
   * For each vertex of an open surface, its distance from the points, negative where it is astray. For each vertex of a
   * closed one with holes, the weight of the finest balls.
   */
  supports: Address;
}

interface Octree {
  record: Address;
  count: number;
  arrays: Address[];
}

/** Follows the field's surface outward from the points, and welds the blocks' pieces into one mesh. */
export async function marchField(work: Workspace, field: Field, request: MarchRequest): Promise<Marched> {
  const { sizes, offset, limit } = request;
  const record = describeField(work, field);
  const seedCount = field.levels[0].balls.count;
  const seeds = work.allocate(16 * seedCount);
  await onField(work, field, "placeSeeds", seedCount, MEDIUM, [record, offset, seeds]);
  // Holes and rims add surface that no estimate foresees, so a run that overflows starts again with more room.
  for (let room = 1.6 * sizes.triangles + 200_000; ; room *= 2) {
    const octree = await buildOctree(work, field, request, seeds, seedCount);
    await work.each("requestSeeds", seedCount, 4 * MEDIUM, octree.record, seeds);
    const storeSize = Math.ceil(room * STORE_BYTES_PER_TRIANGLE);
    const store = work.allocate(storeSize);
    const support = limit
      ? [field.points.record, field.reaches, field.normals, floatField(limit.reaches), floatField(limit.distance)]
      : [0, 0, 0, 0, 0];
    const extracting = work.record(record, octree.record, floatField(offset), ...support, 0, storeSize, store);
    const isFull = (): boolean => work.view(Uint32Array, extracting + 32, 1)[0] > storeSize;
    const capacity = 3 * octree.count;
    const pieces = work.allocate(PIECE_BYTES * capacity);
    let count = 0;
    let isDone = false;
    while (!isDone && !isFull() && count + octree.count <= capacity) {
      const total = work.kernels.collectPieces(octree.record, 0, pieces, count);
      isDone = total === count;
      await onField(work.toward(0.8), field, "marchPieces", total - count, total - count > 256 ? 32 : 4, [
        extracting,
        pieces,
        count,
      ]);
      count = total;
    }
    work.free(...octree.arrays);
    const marched = isDone && (await weldPieces(work, field, pieces, count));
    work.free(store, pieces);
    if (marched) return marched;
  }
}

function onField(
  work: Workspace,
  field: Field,
  name: "placeSeeds" | "marchPieces",
  count: number,
  chunk: number,
  parameters: number[],
): Promise<void> {
  return work.pool.run("kernel", { name, parameters, model: field.model }, work.plan(count, chunk));
}

async function buildOctree(
  work: Workspace,
  field: Field,
  { sizes, offset }: MarchRequest,
  seeds: Address,
  seedCount: number,
): Promise<Octree> {
  const { low, high, extent } = boundsOf(work, field.points);
  const rootLevel = Math.max(Math.ceil(Math.log2((2 * extent + 4 * Math.abs(offset)) / sizes.unit / BLOCK)), 1);
  // The odd shift keeps flat walls at round coordinates off the grid's planes.
  const corner = low.map(
    (value, axis) => (value + high[axis]) / 2 - sizes.unit * (BLOCK * 2 ** (rootLevel - 1) + 0.382),
  );
  const levels = work.copyOf(sizes.levels);
  for (let capacity = Math.ceil(sizes.triangles / 20) + 4096; ; capacity *= 2) {
    const [children, corners] = [work.allocate(4 * capacity), work.allocate(16 * capacity)];
    const record = work.record(
      0,
      capacity,
      rootLevel,
      ...[sizes.unit, ...corner].map(floatField),
      children,
      corners,
      0,
      0,
    );
    if (work.kernels.refineAround(record, seeds, seedCount, levels, sizes.widest)) {
      const [count] = work.integers(record, 1);
      const state = [await work.cleared(128 * count), work.zeroed(count)];
      work.view(Uint32Array, record + 36, 2).set(state);
      return { record, count, arrays: [levels, children, corners, ...state] };
    }
    work.free(children, corners, record);
  }
}

async function weldPieces(work: Workspace, field: Field, pieces: Address, count: number): Promise<Marched> {
  // Nearly every seam is listed twice, so the table ends up under half full.
  const bits = Math.ceil(Math.log2(1.1 * work.kernels.countSeams(pieces, count) + 16));
  const slots = await work.cleared(16 * 2 ** bits);
  const welding = work.record(pieces, slots, bits, 0, 0);
  await work.toward(0.85).each("claimSeams", count, HEAVY, welding);
  await work.each("countOwned", count, HEAVY, welding);
  work.kernels.numberPieces(welding, count);
  const [vertexCount, triangleCount] = work.integers(welding + 12, 2);
  const mesh = allocateMesh(work, field.frame, vertexCount, triangleCount);
  const supports = !field.isClosed || field.hasHoles ? work.allocate(4 * vertexCount) : 0;
  await work.toward(0.92).each("writePieces", count, HEAVY, welding, mesh.record, supports);
  work.free(slots, welding);
  return { mesh, supports };
}
