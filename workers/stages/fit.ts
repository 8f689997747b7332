import type { Options } from "../../src/options.ts";
import type { Address } from "../../src/simd/heap.ts";
import type { ModelChoice } from "../model-task.ts";
import { chooseModel, fitWithModel, isBuiltIn, type LevelFit } from "./fit-models.ts";
import { allocatePoints, describeTree, freeTree, LEAF, spreadSubset, subtree, type Tree } from "./tree.ts";
import { HEAVY, type Workspace } from "./workspace.ts";

/** The fits of one size of ball. */
export interface Level {
  balls: Tree;
  /** Where in `terms` each ball's fit starts, and where the last ends, in 16-byte units. */
  starts: Address;
  terms: Address;
  length: number;
}

export interface Fits {
  levels: Level[];
  /** For each leaf of the finest balls: the spacing of the points, and the surface's curvature. */
  details: Float32Array;
  model: ModelChoice | undefined;
  centres: number;
  regularised: number;
}

/** Samples in a ball, how many of them its centre covers, and off-surface pairs in a plain ball and a folded one. */
export const FINE = () => ({ size: 24, covers: 11, plainPairs: 4, foldedPairs: 8 });
const COARSE = () => ({ size: 32, covers: 9, plainPairs: 8, foldedPairs: 8 });
const MOST_LEVELS = 16;

/** Fits balls over the points, then over those balls' centres, and so on until few are left. */
export async function fitLevels(
  work: Workspace,
  points: Tree,
  pointNormals: Address,
  options: Options,
  scale: number,
): Promise<Fits> {
  const fits: Fits = { levels: [], details: new Float32Array(), model: undefined, centres: 0, regularised: 0 };
  let [samples, normals] = [points, pointNormals];
  do {
    const isFinest = samples === points;
    const share = (part: number): number => 1 - (1 - 0.75 * part) * 0.25 ** fits.levels.length;
    const { size: wanted, covers, plainPairs, foldedPairs } = isFinest ? FINE() : COARSE();
    const size = Math.min(wanted, samples.count);
    const chosen = await spreadSubset(
      work.toward(share(0.15)),
      samples,
      Uint8Array.of(Math.min(covers, size >> 1)),
      31,
    );
    const centres = await subtree(work, samples, chosen);
    const { count } = centres;
    const balls = allocatePoints(work, count);
    const [members, ballNormals, pairs, starts] = [4 * size, 16, 1, 4].map((bytes) => work.allocate(bytes * count + 4));
    const fitting = work.record(
      samples.record,
      normals,
      centres.record,
      size,
      plainPairs,
      foldedPairs,
      members,
      balls,
      ballNormals,
      pairs,
    );
    await work.toward(share(0.35)).each("measureBalls", count, 4 * HEAVY, fitting);

    const subdomains = { fitting, size, balls, tolerance: options.tolerance / scale };
    if (isFinest && !isBuiltIn(options)) fits.model = chooseModel(work, subdomains, count, options);
    work.toward(share(1));
    const fit =
      fits.model && isFinest
        ? await fitWithModel(work, subdomains, count, fits.model, starts)
        : await fitCubics(work, fitting, count, starts);
    const level = { balls: describeTree(work, count, balls), starts, terms: fit.terms, length: fit.length };
    work.kernels.fitBoxes(level.balls.record, -1);
    fits.levels.push(level);
    if (isFinest) {
      fits.details = leafDetails(work.floats(balls, 4 * count), work.floats(ballNormals, 4 * count), size);
      fits.centres = fit.centres;
      fits.regularised = fit.regularised;
    } else {
      freeTree(work, samples);
      work.free(normals);
    }
    work.free(chosen.list, members, pairs, fitting);
    [samples, normals] = [centres, ballNormals];
  } while (samples.count >= 2 * COARSE().size && fits.levels.length < MOST_LEVELS);
  return fits;
}

async function fitCubics(work: Workspace, fitting: Address, count: number, starts: Address): Promise<LevelFit> {
  const length = work.kernels.placeTerms(fitting, starts);
  const terms = work.allocate(16 * length);
  await work.each("solveBalls", count, 2 * HEAVY, fitting, starts, terms);
  return { terms, length, centres: length - count, regularised: 0 };
}

function leafDetails(balls: Float32Array, normals: Float32Array, size: number): Float32Array {
  const count = balls.length / 4;
  const details = new Float32Array(2 * Math.ceil(count / LEAF));
  for (let first = 0; first < count; first += LEAF) {
    const end = Math.min(first + LEAF, count);
    let [inverseRadii, turns] = [0, 0];
    for (let ball = first; ball < end; ball++) {
      inverseRadii += 1 / balls[4 * ball + 3];
      turns += normals[4 * ball + 3] ** 2;
    }
    const radius = (end - first) / inverseRadii;
    details[(2 * first) / LEAF] = radius * Math.sqrt(Math.PI / size);
    details[(2 * first) / LEAF + 1] = Math.sqrt((2 * turns) / (end - first)) / radius;
  }
  return details;
}
