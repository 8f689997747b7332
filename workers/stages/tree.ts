import type { Address, Arena } from "../../src/simd/heap.ts";
import { type Frame, intoFrame } from "../../src/spatial/frame.ts";
import { LIGHT, type Workspace } from "./workspace.ts";

export const LEAF = 16;
/** Subtrees of about this many points are each built by one thread. */
const SUBTREE = 16384;

/** A kd-tree in the kernels' memory. */
export interface Tree {
  record: Address;
  count: number;
  points: Address;
  boxes: Address;
  /** For each point, its index before the build. */
  order: Address;
}

/** Room for points that will become a tree, whose last leaf is padded. */
export function allocatePoints(arena: Arena, count: number): Address {
  return arena.allocate(16 * (count + LEAF));
}

export function describeTree(arena: Arena, count: number, points: Address, order: Address = 0): Tree {
  const boxes = arena.allocate(64 * Math.ceil(count / LEAF));
  return { record: arena.record(count, points, boxes, order), count, points, boxes, order };
}

/** The depth at which a tree's nodes are shared out among threads. */
export function subtreeDepth(count: number): number {
  return Math.max(Math.floor(Math.log2(count / SUBTREE)) + 1, 0);
}

/** Permutes the points in place and clears their spare lanes. */
export async function buildTree(work: Workspace, points: Address, count: number): Promise<Tree> {
  const tree = describeTree(work, count, points, work.allocate(4 * count));
  const depth = subtreeDepth(count);
  await work.each("numberPoints", count, LIGHT, tree.record);
  for (let level = 0; level <= depth; level++) {
    await work.each("splitNodes", 2 ** level, 1, tree.record, level, Number(level === depth));
  }
  work.kernels.fitBoxes(tree.record, depth);
  return tree;
}

export function indexPositions(work: Workspace, frame: Frame, positions: Float64Array): Promise<Tree> {
  const count = positions.length / 3;
  const points = allocatePoints(work, count);
  intoFrame(frame, positions, work.floats(points, 4 * count));
  return buildTree(work, points, count);
}

/** A tree over the centres of balls, whose boxes hold the balls whole. */
export async function buildBallTree(work: Workspace, balls: Address, count: number): Promise<Tree> {
  const tree = await buildTree(work, await pickVectors(work, balls, count), count);
  await work.each("permuteVectors", count, LIGHT, tree.order, balls, tree.points);
  work.kernels.fitBoxes(tree.record, -1);
  return tree;
}

/** A copy of the vectors that `list` names, or of the first `count`. */
export async function pickVectors(work: Workspace, source: Address, count: number, list?: Address): Promise<Address> {
  const target = allocatePoints(work, count);
  if (list) await work.each("permuteVectors", count, LIGHT, list, source, target);
  else work.floats(target, 4 * count).set(work.floats(source, 4 * count));
  return target;
}

export async function pickWords(work: Workspace, source: Address, count: number, list: Address): Promise<Address> {
  const target = work.allocate(4 * count);
  await work.each("permuteWords", count, LIGHT, list, source, target);
  return target;
}

export interface Selection {
  list: Address;
  count: number;
}

export function selectMarked(work: Workspace, marks: Address, count: number, value: number): Selection {
  const list = work.allocate(4 * count + 4);
  return { list, count: work.kernels.listMarked(count, marks, value, list) };
}

/** A tree over some of another's points. Its `order` holds their indices in that other tree. */
export async function subtree(work: Workspace, tree: Tree, { list, count }: Selection): Promise<Tree> {
  const subset = await buildTree(work, await pickVectors(work, tree.points, count, list), count);
  await composeOrder(work, subset, list);
  return subset;
}

/** Makes the tree's `order` hold the entries of `indices` that it pointed at. */
export async function composeOrder(work: Workspace, tree: Tree, indices: Address): Promise<void> {
  await work.each("permuteWords", tree.count, LIGHT, tree.order, indices, tree.order);
}

const CHOSEN = 1;

/** An evenly spread subset, each of which stands for its `sizes[point >> shift]` nearest points. */
export async function spreadSubset(work: Workspace, tree: Tree, sizes: Uint8Array, shift: number): Promise<Selection> {
  const [marks, table] = [work.zeroed(tree.count), work.copyOf(sizes)];
  // Points on the seams between chunks are left to one thread, so the chunks are few.
  await work.each(
    "coverPoints",
    tree.count,
    Math.max(SUBTREE, Math.ceil(tree.count / 24)),
    tree.record,
    table,
    shift,
    marks,
  );
  work.kernels.coverPoints(0, tree.count, tree.record, table, shift, marks);
  const selection = selectMarked(work, marks, tree.count, CHOSEN);
  work.free(marks, table);
  return selection;
}

export function freeTree(work: Workspace, tree: Tree): void {
  work.free(tree.record, tree.points, tree.boxes, tree.order);
}
