import type { Fitting, Graph, Tree } from "../compute/generated.ts";
import type { Scope } from "../compute/scope.ts";
import { Bytes } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY } from "../compute/workspace.ts";
import { allocatePatches } from "../normals/patches.ts";
import { allocatePoints, describeTree, spreadSubset, subtree } from "../spatial/tree.ts";

/** What goes into a ball's fit: samples, and off-surface pairs at an offset in radii. */
export interface Recipe {
  size: number;
  pairs: number;
  offset: number;
  /** The total weight below which the next level joins in. One ball weighs 0.03 at 0.7 of its radius. */
  fade: number;
}

export const FINE: Recipe = { size: 24, pairs: 4, offset: 0.15, fade: 0.03 };
/** So many samples show more than their mesh will, and lighter fits, which take two thirds of the time, lose next to nothing. */
const DENSE_SAMPLES = 500_000;
const DENSE: Recipe = { ...FINE, size: 22, pairs: 3 };
const COARSE: Recipe = { ...FINE, fade: 0.4 };
/** An open surface has no fits of holes and no sentinels, so its coarse levels must span gaps by themselves. */
const UNGUIDED: Recipe = { ...COARSE, size: 36, pairs: 6 };
/** A centre stands for this many of its nearest samples, the inner part of its ball, so that the balls overlap well. */
const COVERED = 11;
const MOST_LEVELS = 16;

/** Oriented points that balls are fitted to. */
export type Samples = Pick<Graph, "tree" | "normals">;

export function finestRecipe({ tree }: Samples): Recipe {
  return tree.count < DENSE_SAMPLES ? FINE : DENSE;
}

/** One level's balls, before they are fitted. */
export interface Cover {
  fitting: Fitting;
  fade: number;
  balls: Tree;
  /** Whether its sentinels lean on a first fit without them, instead of on the coarser levels. */
  isOwnGuide?: boolean;
}

/** The balls' centres, with each one's mean normal and how widely its normals vary. */
export function centresOf({ fitting }: Cover): Samples {
  return { tree: fitting.patches.centres, normals: fitting.patches.ballNormals };
}

/** Lays out a level whose balls are in the order of `centres`. */
export function describeCover(scope: Scope, samples: Samples, centres: Tree, balls: Tree, recipe: Recipe): Cover {
  const patches = allocatePatches(scope, samples, centres, balls.points, recipe.size);
  const fitting = scope.record("Fitting", {
    patches,
    pairs: Math.min(recipe.pairs, patches.size),
    offset: recipe.offset,
    isGuarded: scope.zeroed(Bytes, centres.count),
    guide: null,
  });
  return { fitting, fade: recipe.fade, balls };
}

/**
 * Covers the points with balls, then those balls' centres with larger ones, and so on until each ball holds them all.
 * Only guided balls get sentinels. It uses up the graph's links.
 */
export async function coverLevels(work: Workspace, points: Graph, isGuided: boolean): Promise<Cover[]> {
  const covers: Cover[] = [];
  const finest = finestRecipe(points);
  let samples: Samples = points;
  for (let isTop = false; !isTop && covers.length < MOST_LEVELS; ) {
    const recipe = covers.length === 0 ? finest : isGuided ? COARSE : UNGUIDED;
    const covered = Math.min(COVERED, samples.tree.count >> 1);
    const { links } = points;
    points.links = null;
    const chosen = await work.scoped((inner) =>
      spreadSubset(inner.toward(0.15), samples.tree, Uint8Array.of(covered), 31, inner.consume(links)),
    );
    const centres = await subtree(work, samples.tree, chosen);
    const balls = describeTree(work, allocatePoints(work, centres.count));
    const cover = describeCover(work, samples, centres, balls, recipe);
    const { patches, isGuarded } = cover.fitting;
    if (isGuided) patches.isUneven = isGuarded;
    await work.toward(0.4).each("measurePatches", centres.count, 4 * HEAVY, patches);
    work.kernels.fitBoxes(balls, -1);
    covers.push(cover);
    isTop = patches.size === samples.tree.count || centres.count < 4;
    samples = centresOf(cover);
  }
  return covers;
}
