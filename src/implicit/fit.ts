import type { Level } from "../compute/generated.ts";
import { Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY } from "../compute/workspace.ts";
import type { Oriented } from "../normals/orient.ts";
import { sumDipoles } from "../normals/winding.ts";
import type { Options } from "../options.ts";
import type { FitReport } from "../report.ts";
import type { Cover } from "./cover.ts";
import { coverLevels } from "./cover.ts";
import { fitCreases } from "./creases.ts";
import type { CellPolicy } from "./details.ts";
import { leafDetails } from "./details.ts";
import type { Field } from "./field.ts";
import { describeField } from "./field.ts";
import type { FitCounts } from "./fit-models.ts";
import { chooseModel, fitWithModel, isBuiltIn, subdomainsOf } from "./fit-models.ts";
import { fitReport } from "./fit-report.ts";
import { withHoles } from "./holes.ts";
import type { ModelChoice } from "./model-task.ts";

/** The result of the fit: what an implicit surface holds. */
export interface Fitted {
  field: Field;
  strays: Uint32Array;
  report: FitReport;
}

/** For a tile of a solid: the field of a sample of the whole cloud, which takes over after so many of the tile's levels. */
export interface Backdrop extends Pick<Field, "levels" | "hasHoles"> {
  after: number;
}

/** Covers the samples with levels of balls, and fits each ball. */
export async function fitField(
  work: Workspace,
  oriented: Oriented,
  options: Options,
  hasColors: boolean,
  backdrop?: Backdrop,
): Promise<Fitted> {
  const { frame, graph, winding, isClosed, outside, findings } = oriented;
  const plain = await coverLevels(work, graph, isClosed);
  if (isClosed) await sumDipoles(work, winding);
  const [finest, ...coarser] = backdrop
    ? plain.slice(0, backdrop.after)
    : isClosed
      ? await withHoles(work, plain, oriented)
      : plain;
  const hasHoles = backdrop?.hasHoles ?? coarser.length >= plain.length;
  // With no hole to span, the first coarse level only ever fills gaps between points, and its sentinels buy nothing.
  // Nor should it hand over early to levels that are far less exact.
  if (!hasHoles && plain.length > 3) {
    plain[1].fitting.isGuarded.view.fill(0);
    plain[1].fade /= 4;
  }

  // Coarsest first, since each level's sentinels lean on those above it.
  const levels: Level[] = [...(backdrop?.levels ?? [])];
  for (const cover of coarser.toReversed()) {
    await guideSentinels(work, cover, levels, oriented);
    levels.unshift(await fitCubics(work.toward(0.4 + Math.min(cover.balls.count / finest.balls.count, 0.2)), cover));
  }
  await guideSentinels(work, finest, levels, oriented);
  const { level, model, ...counts } = await fitFinest(work.toward(1), finest, options, frame.scale);
  const smooth = { levels: [level, ...levels], creases: null, model, outside, winding: isClosed ? winding : null };
  // Creases are part of the built-in method: whoever picks another wants to see what that one does.
  const creased =
    options.edges === "auto" && !model
      ? await fitCreases(work, finest, oriented, describeField(work, smooth))
      : undefined;
  const field: Field = {
    ...smooth,
    frame,
    creases: creased?.creases ?? null,
    details: detailsOf(finest, creased?.widths, {
      noise: Math.min(findings.smoothing, findings.spacing),
      hasColors,
      isOpen: !isClosed,
    }),
    isClosed,
    hasHoles,
    hasColors,
    samples: graph,
  };
  return { field, strays: findings.strays, report: fitReport(oriented, field, counts, options, work.seconds) };
}

/** Tells a level's sentinels which field to take their values from. */
async function guideSentinels(work: Workspace, cover: Cover, coarser: Level[], oriented: Oriented): Promise<void> {
  const { winding, outside, isClosed } = oriented;
  if (!isClosed) return;
  const isOwn = cover.isOwnGuide === true;
  const own = isOwn ? [await fitCubics(work, cover)] : [];
  if (isOwn) cover.fitting.isGuarded.view.fill(1);
  const field = describeField(work, {
    levels: [...own, ...coarser],
    creases: null,
    model: undefined,
    outside,
    winding: null,
  });
  cover.fitting.guide = work.record("Guide", { winding, field, isOwn });
}

async function fitFinest(
  work: Workspace,
  cover: Cover,
  options: Options,
  scale: number,
): Promise<FitCounts & { level: Level; model: ModelChoice | undefined }> {
  if (isBuiltIn(options)) {
    const level = await fitCubics(work, cover);
    return { level, model: undefined, centres: level.terms.length - cover.balls.count, regularised: 0 };
  }
  const subdomains = subdomainsOf(cover, options.tolerance / scale);
  const model = chooseModel(work, subdomains, cover.balls.count, options);
  return { ...(await fitWithModel(work, cover, subdomains, model)), model };
}

async function fitCubics(work: Workspace, { fitting, balls, fade, isOwnGuide }: Cover): Promise<Level> {
  const starts = work.allocate(Integers, balls.count + 1);
  const terms = work.allocate(Vectors, work.kernels.placeTerms(fitting, balls.count, starts));
  await work.each("solveBalls", balls.count, isOwnGuide ? 4 : HEAVY, fitting, starts, terms);
  return work.record("Level", { balls, starts, terms, fade });
}

export function detailsOf({ fitting }: Cover, widths: Float32Array | undefined, policy: CellPolicy): Float32Array {
  const { balls, ballNormals, leanings, size } = fitting.patches;
  return leafDetails({ balls: balls.view, normals: ballNormals.view, leanings: leanings.view, widths, size }, policy);
}
