import { type CellPolicy, leafDetails } from "../../src/implicit/details.ts";
import type { Options } from "../../src/options.ts";
import type { Address } from "../../src/simd/heap.ts";
import type { ModelChoice } from "../model-task.ts";
import { type Cover, coverLevels } from "./cover.ts";
import { describeField } from "./field.ts";
import { chooseModel, fitWithModel, isBuiltIn, type LevelFit } from "./fit-models.ts";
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

export async function fitLevels(
  work: Workspace,
  orientation: Orientation,
  options: Options,
  scale: number,
  policy: CellPolicy,
): Promise<Fits> {
  const fits: Fits = {
    levels: [],
    details: new Float32Array(),
    model: undefined,
    centres: 0,
    regularised: 0,
    hasHoles: false,
  };
  const { winding, isClosed, outside } = orientation;
  const scratch = work.fork();
  try {
    const plain = await coverLevels(work, scratch, winding.graph, isClosed);
    if (isClosed) await sumDipoles(work, winding);
    const covers = isClosed ? await withHoles(work, scratch, plain, orientation) : plain;
    fits.hasHoles = covers.length > plain.length;
    // With no hole to span, the first coarse level only ever fills gaps between points, and its sentinels buy nothing.
    if (!fits.hasHoles && plain.length > 3) work.view(Uint8Array, plain[1].isGuarded, plain[1].balls.count).fill(0);
    // Coarsest first, since each level's sentinels lean on those above it.
    for (const cover of covers.toReversed()) {
      const { fitting, guide, size, balls, fade } = cover;
      const isFinest = cover === covers[0];
      const starts = work.allocate(4 * balls.count + 4);
      const guiding = [...fits.levels];
      if (cover.isOwnGuide) {
        guiding.unshift({ balls, starts: scratch.allocate(4 * balls.count + 4), fade, terms: 0, length: 0 });
        guiding[0].terms = (await fitCubics(scratch, cover, guiding[0].starts)).terms;
        work.view(Uint8Array, cover.isGuarded, balls.count).fill(1);
      }
      if (guide)
        work
          .integers(guide, 3)
          .set([
            winding.record,
            describeField(scratch, { levels: guiding, model: undefined, outside, winding: 0 }),
            Number(cover.isOwnGuide ?? false),
          ]);
      const subdomains = { fitting, size, balls: balls.points, tolerance: options.tolerance / scale };
      if (isFinest && !isBuiltIn(options)) fits.model = chooseModel(work, subdomains, balls.count, options);
      work.toward(isFinest ? 1 : 0.4 + Math.min(balls.count / covers[0].balls.count, 0.2));
      const fit = fits.model
        ? await fitWithModel(work, subdomains, balls.count, fits.model, starts)
        : await fitCubics(work, cover, starts);
      fits.levels.unshift({ balls, starts, terms: fit.terms, length: fit.length, fade });
      if (!isFinest) continue;
      const [places, normals, leanings] = [balls.points, cover.centres.normals, cover.leanings].map((vectors) =>
        work.floats(vectors, 4 * balls.count),
      );
      fits.details = leafDetails({ balls: places, normals, leanings, size }, policy);
      fits.centres = fit.centres;
      fits.regularised = fit.regularised;
    }
    return fits;
  } finally {
    scratch.release();
  }
}

async function fitCubics(
  work: Workspace,
  { fitting, balls: { count }, isOwnGuide }: Cover,
  starts: Address,
): Promise<LevelFit> {
  const length = work.kernels.placeTerms(fitting, count, starts);
  const terms = work.allocate(16 * length);
  await work.each("solveBalls", count, isOwnGuide ? 4 : HEAVY, fitting, starts, terms);
  return { terms, length, centres: length - count, regularised: 0 };
}
