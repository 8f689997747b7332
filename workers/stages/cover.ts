import { type Address, floatField } from "../../src/simd/heap.ts";
import type { Graph } from "./graph.ts";
import { allocatePoints, describeTree, spreadSubset, subtree, type Tree } from "./tree.ts";
import { HEAVY, type Workspace } from "./workspace.ts";

/** What goes into a ball's fit: samples, and off-surface pairs at an offset in radii. */
export interface Recipe {
  size: number;
  pairs: number;
  offset: number;
  /** The total weight below which the next level joins in. One ball weighs 0.03 at 0.7 of its radius. */
  fade: number;
}

export const FINE: Recipe = { size: 24, pairs: 4, offset: 0.15, fade: 0.03 };
const COARSE: Recipe = { ...FINE, fade: 0.4 };
/** An open surface has no fits of holes and no sentinels, so its coarse levels must span gaps by themselves. */
const UNGUIDED: Recipe = { ...COARSE, size: 36, pairs: 6 };
/** A centre stands for this many of its nearest samples, the inner part of its ball, so that the balls overlap well. */
const COVERED = 11;
const MOST_LEVELS = 16;

/** Oriented points that balls are fitted to. */
export interface Samples {
  tree: Tree;
  normals: Address;
}

/** One level's balls, before they are fitted. */
export interface Cover {
  /** The kernels' record of it all. */
  fitting: Address;
  guide: Address;
  size: number;
  fade: number;
  balls: Tree;
  isGuarded: Address;
  leanings: Address;
  /** Whether its sentinels lean on a first fit without them, instead of on the coarser levels. */
  isOwnGuide?: boolean;
  /** The balls' centres, with each one's mean normal and how widely its normals vary. */
  centres: Samples;
}

/** Lays out a level whose balls are in the order of `centres`. Only a guided one gets sentinels. */
export function describeCover(
  work: Workspace,
  samples: Samples,
  centres: Tree,
  balls: Tree,
  recipe: Recipe,
  isGuided: boolean,
): Cover {
  const size = Math.min(recipe.size, samples.tree.count);
  const [members, normals, leanings] = [4 * size, 16, 16].map((bytes) => work.allocate(bytes * centres.count));
  const isGuarded = work.zeroed(centres.count);
  const guide = isGuided ? work.record(0, 0, 0) : 0;
  const given = [
    samples.tree.record,
    samples.normals,
    centres.record,
    size,
    Math.min(recipe.pairs, size),
    floatField(recipe.offset),
  ];
  const fitting = work.record(...given, members, balls.points, normals, leanings, isGuarded, guide);
  return { fitting, guide, size, fade: recipe.fade, balls, isGuarded, leanings, centres: { tree: centres, normals } };
}

/**
 * Covers the points with balls, then those balls' centres with larger ones, and so on until each ball holds them all.
 * The balls are allocated in `home`, and all else in `work`.
 */
export async function coverLevels(home: Workspace, work: Workspace, graph: Graph, isGuided: boolean): Promise<Cover[]> {
  const covers: Cover[] = [];
  let samples: Samples = graph;
  for (let isTop = false; !isTop && covers.length < MOST_LEVELS; ) {
    const recipe = covers.length === 0 ? FINE : isGuided ? COARSE : UNGUIDED;
    const covered = Math.min(COVERED, samples.tree.count >> 1);
    const chosen = await spreadSubset(work.toward(0.15), samples.tree, Uint8Array.of(covered), 31);
    const centres = await subtree(work, samples.tree, chosen);
    const balls = describeTree(home, centres.count, allocatePoints(home, centres.count));
    const cover = describeCover(work, samples, centres, balls, recipe, isGuided);
    await work.toward(0.4).each("measureBalls", centres.count, 4 * HEAVY, cover.fitting);
    work.kernels.fitBoxes(balls.record, -1);
    covers.push(cover);
    isTop = cover.size === samples.tree.count || centres.count < 4;
    samples = cover.centres;
  }
  return covers;
}
