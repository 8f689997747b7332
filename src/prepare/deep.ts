// Samples for a cloud whose points lie deep about their surface, or along lines far apart.

import type { Tree } from "../compute/generated.ts";
import { Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { spacingOf } from "../spatial/graph.ts";
import { composeOrder, subtree } from "../spatial/tree.ts";
import type { Depths } from "./depth.ts";
import { findDepths } from "./depth.ts";
import type { Prepared } from "./prepare.ts";
import { settleSeeds } from "./seeds.ts";
import { surveyDeeply } from "./survey.ts";

/** A fit that settles a seed reaches this many deviations of the noise, and holds about this many seeds. */
const SETTLING_REACH = 3.8;
const SEEDS_IN_A_FIT = 9;
const DENSEST = 60;
/** In deviations, no fit reaches further than this many times what is usual. */
const WIDEST = 1.2;
const [FEWEST_IN_A_FIT, MOST_IN_A_FIT] = [20, 2000];
/** Points that need wide fits, though they lie less than this many spacings deep, lie along lines. */
const LINED_RATIO = 0.4;
const LEAST_GAPPED = 0.2;
/** A cloud that is too deep for its ladders is thinned by this factor, as long as it has this many points. */
const THINNING = 6;
const FEWEST_THINNED = 60_000;

export interface Sounding {
  /** Over the cleaned points, or some of them. Its `order` holds their indices in the cloud. */
  raw: Tree;
  shift: number;
  depths: Depths;
}

/** Finds how deep the points lie. Thinning a cloud to a quarter halves its depth in spacings. */
export async function soundDepths(work: Workspace, raw: Tree): Promise<Sounding | undefined> {
  const { shift, ladders } = await surveyDeeply(work, raw);
  const depths = findDepths(ladders);
  const sounding = depths && { raw, shift, depths };
  if (raw.count < FEWEST_THINNED || (depths && depths.lost < 0.3 && depths.ratio < 5)) return sounding;
  const list = work.copy(Integers, spreadIndices(raw.count, Math.ceil(raw.count / THINNING)));
  const thinned = await subtree(work, raw, { list, count: list.length });
  await composeOrder(work, thinned, raw.order);
  const coarser = await soundDepths(work, thinned);
  return coarser && coarser.depths.lost < (depths?.lost ?? 1) + 0.05 ? coarser : sounding;
}

/** Seeds in the middle of the points, from fits that hold `widening` times as many as the depth alone asks for. */
export async function prepareDeeply(
  work: Workspace,
  { frame, findings }: Prepared,
  { raw, shift, depths }: Sounding,
  widening: number,
): Promise<Prepared | undefined> {
  const kind = depths.ratio < LINED_RATIO ? "lined" : "deep";
  const wanted = depths.regions.map(({ noise, spacing, sheet }) => {
    const points = Math.max(Math.PI * ((SETTLING_REACH * noise) / spacing) ** 2, 0.7 * sheet, FEWEST_IN_A_FIT);
    return Math.min(widening * points, MOST_IN_A_FIT, raw.count / 8);
  });
  const reaches = depths.regions.map(
    ({ noise, spacing }, region) => (Math.sqrt(wanted[region] / Math.PI) * spacing) / noise,
  );
  const widest = kind === "deep" ? WIDEST * quantile(reaches, 0.5) : 0;
  const fits = wanted.map((fit, region) =>
    widest > 0 ? Math.max(fit * Math.min(widest / reaches[region], 1) ** 2, FEWEST_IN_A_FIT) : fit,
  );
  // Fits of hundreds of points place seeds well enough for them to stand closer, and so to keep more of the corners.
  const seedSize = (fit: number): number =>
    fit / (kind === "deep" ? Math.max(SEEDS_IN_A_FIT, fit / (widening * DENSEST)) : SEEDS_IN_A_FIT);
  const table = (fitOf: (fit: number, ratio: number) => number): Float32Array =>
    Float32Array.from(
      depths.regions.flatMap(({ noise, spacing }, region) => [
        noise,
        spacing,
        fitOf(fits[region], noise / spacing),
        seedSize(fits[region]),
      ]),
    );
  const sizes = Uint8Array.from(fits, (fit) => Math.min(Math.round(seedSize(fit)), 48));
  const isGapped =
    depths.regions.filter(({ sheet }) => sheet > 2 * FEWEST_IN_A_FIT).length > LEAST_GAPPED * fits.length;
  if (kind === "lined" && !isGapped && !findings.isLined) return undefined;
  const seeds = await settleSeeds(work, raw, { regions: table((fit) => fit), sizes }, shift, kind, widest);
  if (!seeds) return undefined;
  // Once the seeds know their sides, a fit takes in a whole column of points however narrow it is.
  seeds.denoising.regions.view.set(
    table((fit, ratio) => Math.max(Math.min(fit, 60 * ratio), fit / 3, FEWEST_IN_A_FIT)),
  );
  const [noise, spacing] = (["noise", "spacing"] as const).map((measure) =>
    quantile(
      depths.regions.map((depth) => depth[measure]),
      0.5,
    ),
  );
  // What matters of lines is the spacing across them, which the seeds have too.
  const across = spacingOf(seeds.graph);
  return {
    frame,
    ...seeds,
    findings: { ...findings, noise, smoothing: noise, spacing: kind === "lined" ? across : spacing },
    kind,
  };
}
