// The engine checks its own answer. Samples are made at the finest scale first and judged by whether they can be
// oriented. Only if they cannot does it try coarser ones, and it keeps those only where they are much sounder.

import type { Workspace } from "../compute/workspace.ts";
import type { Options } from "../options.ts";
import { prepareDeeply, soundDepths } from "../prepare/deep.ts";
import { addFaintSheets } from "../prepare/faint.ts";
import type { Prepared } from "../prepare/prepare.ts";
import { prepareSkin } from "../prepare/skin.ts";
import type { Attempt } from "./orient.ts";
import { isSealed } from "./taper.ts";

/** The trouble of a clean scan, with its creases and its rim, stays below this. */
export const SOUND = 0.025;
/** Coarser samples lose detail, so they must leave no more than this share of the trouble. */
const WORTHWHILE = 0.6;
/** Fits hold this many times as many points as the depth alone asks for. Errors that neighbours share need the wider ones. */
const WIDENINGS = [1, 2.5, 6];
/** With this share of tangled samples the points are no sheet at all. */
export const SPONGE = 0.5;
/** No wider fit helps if this share of the regions is a sheet at no size. */
const MOST_LOST = 0.5;

export const MOST_MISSED = 0.015;
const MOST_GROWN = 1.3;

type Orient = (prepared: Prepared) => Promise<Attempt>;

function troubleOf({ flaws }: Attempt): number {
  return flaws.tangled + flaws.ending / 3 + flaws.apart / 3 + (flaws.isStringy ? 2 * SOUND : 0);
}

/** Noise deeper than the spacing hides thin parts, and few tangles are then the only sign of it. */
function isDrowning({ prepared: { findings }, flaws, closure }: Attempt): boolean {
  return findings.noise > findings.spacing && flaws.tangled > SOUND / 2 && closure.looksClosed && closure.isTight;
}

export async function bestAttempt(
  work: Workspace,
  first: Prepared,
  options: Options,
  orient: Orient,
): Promise<Attempt> {
  const fine = await orient(first);
  if (options.smoothing !== "auto" || options.normals === "keep") return fine;
  const layered = troubleOf(fine) < SOUND ? fine : await bestDeepAttempt(work, fine, orient);
  const best = await withFaintSheets(work, layered, orient);
  const isSponge = best.flaws.tangled > SPONGE;
  if (options.surface === "open" || !(isSponge || isDrowning(best))) return best;
  const skin = await prepareSkin(work, first);
  const outer = skin && (await orient(skin));
  if (!outer || !isSounder(outer, best)) return best;
  // A skin leaves out inner walls, and where it has leaked into a hollow it runs round both sides of the points.
  return isSponge || (outer.flaws.missed < MOST_MISSED && areaOf(outer) < MOST_GROWN * areaOf(best)) ? outer : best;
}

function isSounder(attempt: Attempt, best: Attempt): boolean {
  return troubleOf(attempt) < WORTHWHILE * troubleOf(best);
}

function areaOf({ prepared }: Attempt): number {
  return prepared.graph.reaches.view.reduce((sum, reach) => sum + reach * reach, 0);
}

async function bestDeepAttempt(work: Workspace, fine: Attempt, orient: Orient): Promise<Attempt> {
  const { prepared: first, closure, flaws, winding } = fine;
  const sounding = await soundDepths(work, first.denoising?.raw ?? first.graph.tree);
  if (!sounding || sounding.depths.lost > MOST_LOST) return fine;
  // Coarser samples would merge the faces of a thin solid into one open sheet.
  const isSolid =
    flaws.tangled < SPONGE && ((closure.looksClosed && closure.isTight) || (await isSealed(work, winding)));
  let best = fine;
  for (const widening of WIDENINGS) {
    const deep = await prepareDeeply(work, first, sounding, widening);
    if (!deep) break;
    const attempt = await orient(deep);
    if (isSounder(attempt, best) && (!isSolid || attempt.closure.looksClosed)) best = attempt;
    // Wider fits mend tangles and gaps between lines, but not a rim.
    if (attempt.flaws.tangled + attempt.flaws.apart / 3 < 2 * SOUND) break;
  }
  return best;
}

/** A hole in a solid may be a part that was scanned faintly. Its seeds are kept if they leave it a solid, and tangle no more. */
async function withFaintSheets(work: Workspace, dense: Attempt, orient: Orient): Promise<Attempt> {
  const { prepared, closure, isRoom, flaws } = dense;
  if (prepared.kind === "lined" || isRoom || !closure.looksClosed || (closure.rims === 0 && closure.isTight))
    return dense;
  const added = await addFaintSheets(work, prepared);
  const fuller = added && (await orient(added));
  if (!fuller?.closure.looksClosed || fuller.flaws.tangled > flaws.tangled + SOUND / 3) return dense;
  // Furniture stands nearer to a scanner than the walls do, so what is faint within them is a bore.
  return { ...fuller, isRoom: false };
}
