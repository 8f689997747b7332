// Probes the cloud for noise. On a clean surface a quadric's residuals grow quickly with the neighbourhood; noise adds
// a floor that does not, and that floor is the estimate. A neighbourhood counts once it is wide enough to be a sheet.

import { Floats, reserve, Vectors } from "../memory";
import { beginSearch, found, gather, nearest, neighbors } from "../spatial/search";
import { Tree } from "../spatial/tree";
import { median } from "../statistics";
import { greater, HUGE } from "../vector";
import { fitPlane, narrowVariance, planeCentre, planeNormal, wideVariance } from "./plane";
import { fitQuadric, loadFrame, squaredResiduals, weighEqually } from "./quadric";

/** Rung r of a probe's ladder is a neighbourhood of about 14 × 2^r points. */
const RUNGS = 7;
const FIRST_RUNG = 14;

// What is measured on each rung.
const VARIANCE = 0;
const THICKNESS = 1;
const WIDTH = 2;
const AREA = 3;
const MEASURES = 4;

/** How many probes a region's medians are taken over. */
const REGION = 24;
/** The least factor by which a clean surface's residual variance grows from one rung to the next. */
const CLEAN_GROWTH: f32 = 2.4;

export function ladderBytes(): i32 {
  return 4 * RUNGS * MEASURES;
}

function rungCount(tree: Tree): i32 {
  let rungs = 1;
  while (rungs < RUNGS && (FIRST_RUNG << rungs) * 16 <= tree.count) rungs++;
  return rungs;
}

/** Probe p stands for the points from `p << shift` on. */
export function climbLadders(start: i32, end: i32, tree: Tree, shift: i32, ladders: Floats, places: Vectors): void {
  for (let probe = start; probe < end; probe++) {
    const centre = tree.points[min((probe << shift) + (1 << shift) / 2, tree.count - 1)];
    places[probe] = centre;
    beginSearch(tree);
    let sheets = 0;
    for (let rung = 0, rungs = rungCount(tree); rung < rungs; rung++) {
      const measures = ladders.from((probe * RUNGS + rung) * MEASURES);
      if (sheets === 4) {
        measures.setLanes(0, measures.lanes(-MEASURES));
        continue;
      }
      const size = FIRST_RUNG << rung;
      const count = gather(centre, size - size / 7, size + size / 3);
      fitPlane(tree.points, found, count);
      const radius = sqrt<f32>(2 * (wideVariance + narrowVariance)) + 1e-18;
      loadFrame(tree.points, found, count, planeCentre, planeNormal, radius);
      weighEqually(count);
      fitQuadric(count, 1);
      // The median of a χ² variable falls short of its mean by about two thirds.
      measures[VARIANCE] = (squaredResiduals(count) * radius * radius) / greater(f32(count) - 6.67, 1);
      measures[THICKNESS] = sqrt<f32>(measures[VARIANCE] / (narrowVariance + 1e-37));
      measures[WIDTH] = sqrt<f32>(narrowVariance / (wideVariance + 1e-37));
      measures[AREA] = (Mathf.PI * radius * radius) / f32(count);
      if (isSheet(measures[THICKNESS], measures[WIDTH])) sheets++;
    }
  }
}

function isSheet(thickness: f32, width: f32): bool {
  return thickness < 0.45 && width > 0.45;
}

const members = reserve<i32>(REGION);
const values = reserve<f32>(REGION + 4);

/** Writes for each probe its region's noise, spacing, the size at which it is a sheet, and the variance's growth. */
export function judgeRegions(start: i32, end: i32, tree: Tree, probes: Tree, ladders: Floats, regions: Vectors): void {
  const rungs = rungCount(tree);
  beginSearch(probes);
  for (let probe = start; probe < end; probe++) {
    const count = nearest(probes.points[probe], REGION);
    for (let index = 0; index < count; index++) members[index] = probes.order[neighbors[index]];
    let rung = 0;
    while (rung < rungs && !isSheet(typical(ladders, count, rung, THICKNESS), typical(ladders, count, rung, WIDTH)))
      rung++;
    // A wire, a tuft or a part no thicker than its noise is never a sheet.
    const isLost = rung === rungs;
    if (isLost) rung = 0;
    const variance = typical(ladders, count, rung, VARIANCE);
    const next = rung + 1 < rungs && !isLost ? typical(ladders, count, rung + 1, VARIANCE) : HUGE;
    const floor = next < variance ? (next + variance) / 2 : variance - (next - variance) / (CLEAN_GROWTH - 1);
    const spacing = sqrt<f32>(typical(ladders, count, rung, AREA));
    regions[probes.order[probe]] = f32x4(
      sqrt<f32>(greater(floor, 0)),
      spacing,
      isLost ? 0 : f32(FIRST_RUNG << rung),
      next / (variance + 1e-37),
    );
  }
}

function typical(ladders: Floats, count: i32, rung: i32, measure: i32): f32 {
  for (let index = 0; index < count; index++)
    values[index] = ladders[(members[index] * RUNGS + rung) * MEASURES + measure];
  return median(values, count);
}
