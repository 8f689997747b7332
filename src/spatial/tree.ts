import type { Frame } from "../cloud/frame.ts";
import { intoFrame } from "../cloud/frame.ts";
import type { Tree } from "../compute/generated.ts";
import type { Scope } from "../compute/scope.ts";
import { Bytes, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT } from "../compute/workspace.ts";

export const LEAF = 16;
/** Subtrees of about this many points are each built by one thread. */
const SUBTREE = 16384;

/** Room for points that will become a tree, whose last leaf is padded. */
export function allocatePoints(scope: Scope, count: number): Vectors {
  return scope.allocate(Vectors, count, LEAF);
}

/** A tree over points that stand in a tree's order already. Its boxes have yet to be fitted. */
export function describeTree(scope: Scope, points: Vectors, order = scope.allocate(Integers, 0)): Tree {
  const boxes = scope.allocate(Vectors, 4 * Math.ceil(points.length / LEAF));
  return scope.record("Tree", { count: points.length, points, boxes, order });
}

/** The depth at which a tree's nodes are shared out among threads. */
export function subtreeDepth(count: number): number {
  return Math.max(Math.floor(Math.log2(count / SUBTREE)) + 1, 0);
}

/** Permutes the points in place and clears their spare lanes. */
export async function buildTree(work: Workspace, points: Vectors): Promise<Tree> {
  const tree = describeTree(work, points, work.allocate(Integers, points.length));
  const depth = subtreeDepth(tree.count);
  await work.each("numberPoints", tree.count, LIGHT, tree);
  for (let level = 0; level <= depth; level++)
    await work.each("splitNodes", 2 ** level, 1, tree, level, level === depth);
  work.kernels.fitBoxes(tree, depth);
  return tree;
}

export function indexPositions(work: Workspace, frame: Frame, positions: Float64Array): Promise<Tree> {
  const points = allocatePoints(work, positions.length / 3);
  intoFrame(frame, positions, points.view);
  return buildTree(work, points);
}

/** A tree over the centres of the first `count` balls, whose boxes hold the balls whole. */
export async function buildBallTree(work: Workspace, balls: Vectors, count = balls.length): Promise<Tree> {
  const tree = await buildTree(work, copyPoints(work, balls, count));
  await work.each("permuteVectors", count, LIGHT, tree.order, balls, tree.points);
  work.kernels.fitBoxes(tree, -1);
  return tree;
}

/** The low and high corners of a tree's points or balls. */
export function boundsOfTree(tree: Tree): { low: number[]; high: number[]; extent: number } {
  const leaves = Math.ceil(tree.count / LEAF);
  const box = tree.boxes.view.subarray(4 * (leaves === 1 ? 2 : 4 * (leaves >> 1)));
  const [low, high] = [[...box.subarray(0, 3)], [...box.subarray(4, 7)]];
  return { low, high, extent: Math.max(...high.map((value, axis) => value - low[axis])) };
}

export function copyPoints(scope: Scope, source: Vectors, count = source.length): Vectors {
  const target = allocatePoints(scope, count);
  target.view.set(source.view.subarray(0, 4 * count));
  return target;
}

/** A copy of the vectors that the first `count` of a list name. */
export async function pickVectors(
  work: Workspace,
  source: Vectors,
  list: Integers,
  count = list.length,
): Promise<Vectors> {
  const target = allocatePoints(work, count);
  await work.each("permuteVectors", count, LIGHT, list, source, target);
  return target;
}

export async function pickWords(work: Workspace, source: Integers, list: Integers): Promise<Integers> {
  const target = work.allocate(Integers, list.length);
  await work.each("permuteWords", list.length, LIGHT, list, source, target);
  return target;
}

export interface Selection {
  list: Integers;
  count: number;
}

export function selectMarked(work: Workspace, marks: Bytes, value: number): Selection {
  const list = work.allocate(Integers, marks.length, 1);
  return { list, count: work.kernels.listMarked(marks.length, marks, value, list) };
}

/** A tree over some of another's points. Its `order` holds their indices in that other tree. */
export async function subtree(work: Workspace, tree: Tree, { list, count }: Selection): Promise<Tree> {
  const subset = await buildTree(work, await pickVectors(work, tree.points, list, count));
  await composeOrder(work, subset, list);
  return subset;
}

/** Makes the tree's `order` hold the entries of `indices` that it pointed at. */
export async function composeOrder(work: Workspace, tree: Tree, indices: Integers): Promise<void> {
  await work.each("permuteWords", tree.count, LIGHT, tree.order, indices, tree.order);
}

const CHOSEN = 1;

/** An evenly spread subset, each of which stands for its `sizes[point >> shift]` nearest points. A graph's `links` save searching. */
export function spreadSubset(
  outer: Workspace,
  tree: Tree,
  sizes: Uint8Array,
  shift: number,
  links: Integers | null = null,
): Promise<Selection> {
  return outer.scoped(async (work) => {
    const [marks, table] = [work.zeroed(Bytes, tree.count), work.copy(Bytes, sizes)];
    // Points on the seams between chunks are left to one thread, so the chunks are few.
    const chunk = Math.max(SUBTREE, Math.ceil(tree.count / 24));
    await work.each("coverPoints", tree.count, chunk, tree, table, shift, links, marks);
    work.kernels.coverPoints(0, tree.count, tree, table, shift, links, marks);
    return selectMarked(work, marks, CHOSEN);
  });
}
