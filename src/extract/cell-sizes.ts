import { FINEST_CELL } from "../implicit/details.ts";
import { quantile } from "../sampling.ts";

export interface CellSizes {
  /** The cell of a block of level 0. */
  unit: number;
  /** The cell that most of the surface gets. */
  typical: number;
  /** For each leaf of the finest balls, the level of the blocks around it. */
  levels: Uint8Array;
  /** The most cells in the radius of a seed, so that a large ball in a leaf of small ones is not meshed as finely. */
  widest: number;
  /** About how many triangles that will give. */
  triangles: number;
}

/** Marching cubes makes about this many triangles of a cell's face of surface. */
const TRIANGLES_PER_FACE = 3;
/** The grid can be 2²⁰ cells across; this leaves room for its margin. */
const MOST_CELLS_ACROSS = 2 ** 18;

/** About the most triangles that a mesh gets unasked: 2.2 million for a million points, and 6.8 million for ten. */
export function mostAutomatic(points: number): number {
  return 2150 * Math.sqrt(points);
}

const MOST_IN_WALLS = 5_000_000;

export interface CellRequest {
  /** For each leaf: the spacing of the points, and the cell that it deserves. */
  details: Float32Array;
  points: number;
  /** The size of the whole cloud. */
  extent: number;
  /** One size for the whole surface, instead of one that follows the points. */
  cell: number | undefined;
  coarseness: number;
  /** For a tile, the share of the whole cloud that these points are. */
  share?: number;
}

export function chooseCellSizes({ details, points, extent, cell, coarseness, share = 1 }: CellRequest): CellSizes {
  const leaves = details.length / 2;
  const wanted = new Float64Array(leaves);
  const density = (leaf: number): number => details[2 * leaf] / details[2 * leaf + 1];
  // Wider cells would cost any other surface some accuracy, but would tear a thin wall.
  const isWall = (leaf: number): boolean => cell === undefined && density(leaf) > 1.01 / FINEST_CELL;
  const counts = [0, 0];
  let densest = 0;
  for (let leaf = 0; leaf < leaves; leaf++) {
    counts[Number(isWall(leaf))] += (TRIANGLES_PER_FACE * density(leaf) ** 2 * points) / leaves;
    densest = Math.max(densest, density(leaf));
  }
  const restraints = [
    counts[0] / share / mostAutomatic(points / share),
    counts[1] / share / Math.max(mostAutomatic(points / share), MOST_IN_WALLS),
  ].map((excess) => Math.sqrt(Math.max(excess, 1)));
  for (let leaf = 0; leaf < leaves; leaf++)
    wanted[leaf] = coarseness * (cell ?? restraints[Number(isWall(leaf))] * details[2 * leaf + 1]);
  const typical = Math.max(Math.min(quantile(wanted, 0.5), extent / 4), extent / MOST_CELLS_ACROSS);
  const finest = Math.ceil(Math.log2(extent / MOST_CELLS_ACROSS / typical));
  const coarsest = Math.floor(Math.log2(extent / 4 / typical));
  const steps = wanted.map((size, leaf) =>
    Math.min(Math.max(Math.floor(Math.log2(size / typical) + (isWall(leaf) ? 0.2 : 0.5)), finest), coarsest),
  );
  const lowest = steps.reduce((least, step) => Math.min(least, step));
  let faces = 0;
  for (let leaf = 0; leaf < leaves; leaf++) faces += (details[2 * leaf] / (typical * 2 ** steps[leaf])) ** 2;
  return {
    unit: typical * 2 ** lowest,
    typical,
    levels: new Uint8Array(steps.map((step) => step - lowest)),
    widest: cell === undefined ? Math.max(5, 3 * densest) : Number.POSITIVE_INFINITY,
    triangles: (TRIANGLES_PER_FACE * faces * points) / leaves,
  };
}
