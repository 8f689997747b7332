import { type CellPolicy, leafDetails } from "../../src/implicit/details.ts";
import type { Options } from "../../src/options.ts";
import type { Address } from "../../src/simd/heap.ts";
import type { ModelChoice } from "../model-task.ts";
import { type Cover, coverLevels } from "./cover.ts";
import { describeField } from "./field.ts";
import { chooseModel, fitWithModel, isBuiltIn } from "./fit-models.ts";
import { withHoles } from "./holes.ts";
import type { Orientation } from "./orient.ts";
import type { Tree } from "./tree.ts";
import { sumDipoles } from "./winding.ts";
import { HEAVY, type Workspace } from "./workspace.ts";

/** The fits of one size of ball. */
export interface Level {
  balls: Tree;
  /** Where in `terms` each ball's fit starts, and where the last ends, in 16-byte units. */
  starts: Address;
  terms: Address;
  length: number;
  fade: number;
}

export interface Fits {
  levels: Level[];
  /** For each leaf of the finest balls: the spacing of the points, and the cell that the mesh should have. */
  details: Float32Array;
  model: ModelChoice | undefined;
  centres: number;
  regularised: number;
  hasHoles: boolean;
}

/** Covers the points with levels of balls, and fits each ball. What the field keeps is allocated in `work`. */
export async function fitLevels(
  work: Workspace,
  orientation: Orientation,
  options: Options,
  scale: number,
  policy: CellPolicy,
): Promise<Fits> {
  const { winding, isClosed } = orientation;
  const scratch = work.fork();
  try {
    const plain = await coverLevels(work, scratch, winding.graph, isClosed);
    if (isClosed) await sumDipoles(work, winding);
    const [finest, ...coarser] = isClosed ? await withHoles(work, scratch, plain, orientation) : plain;
    const hasHoles = coarser.length >= plain.length;
    // With no hole to span, the first coarse level only ever fills gaps between points, and its sentinels buy nothing.
    if (!hasHoles && plain.length > 3) work.view(Uint8Array, plain[1].isGuarded, plain[1].balls.count).fill(0);

    // Coarsest first, since each level's sentinels lean on those above it.
    const levels: Level[] = [];
    for (const cover of coarser.toReversed()) {
      await guideSentinels(scratch, cover, levels, orientation);
      levels.unshift(await fitCubics(work.toward(0.4 + Math.min(cover.balls.count / finest.balls.count, 0.2)), cover));
    }
    await guideSentinels(scratch, finest, levels, orientation);
    const { level, ...outcome } = await fitFinest(work.toward(1), finest, options, scale);
    return { ...outcome, levels: [level, ...levels], hasHoles, details: detailsOf(work, finest, policy) };
  } finally {
    scratch.release();
  }
}

/** Tells a level's sentinels which field to take their values from. */
async function guideSentinels(
  work: Workspace,
  cover: Cover,
  coarser: Level[],
  { winding, outside }: Orientation,
): Promise<void> {
  if (!cover.guide) return;
  const own = cover.isOwnGuide ? [await fitCubics(work, cover)] : [];
  if (cover.isOwnGuide) work.view(Uint8Array, cover.isGuarded, cover.balls.count).fill(1);
  const field = describeField(work, { levels: [...own, ...coarser], model: undefined, outside, winding: 0 });
  work.integers(cover.guide, 3).set([winding.record, field, own.length]);
}

async function fitFinest(
  work: Workspace,
  cover: Cover,
  options: Options,
  scale: number,
): Promise<{ level: Level } & Pick<Fits, "model" | "centres" | "regularised">> {
  const { fitting, size, balls, fade } = cover;
  if (isBuiltIn(options)) {
    const level = await fitCubics(work, cover);
    return { level, model: undefined, centres: level.length - balls.count, regularised: 0 };
  }
  const subdomains = { fitting, size, balls: balls.points, tolerance: options.tolerance / scale };
  const model = chooseModel(work, subdomains, balls.count, options);
  const starts = work.allocate(4 * balls.count + 4);
  const { terms, length, ...counts } = await fitWithModel(work, subdomains, balls.count, model, starts);
  return { level: { balls, starts, terms, length, fade }, model, ...counts };
}

async function fitCubics(work: Workspace, { fitting, balls, fade, isOwnGuide }: Cover): Promise<Level> {
  const starts = work.allocate(4 * balls.count + 4);
  const length = work.kernels.placeTerms(fitting, balls.count, starts);
  const terms = work.allocate(16 * length);
  await work.each("solveBalls", balls.count, isOwnGuide ? 4 : HEAVY, fitting, starts, terms);
  return { balls, starts, terms, length, fade };
}

function detailsOf(work: Workspace, cover: Cover, policy: CellPolicy): Float32Array {
  const [balls, normals, leanings] = [cover.balls.points, cover.centres.normals, cover.leanings].map((vectors) =>
    work.floats(vectors, 4 * cover.balls.count),
  );
  return leafDetails({ balls, normals, leanings, size: cover.size }, policy);
}
