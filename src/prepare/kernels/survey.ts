// Probes the cloud for noise. On a clean surface a quadric's residuals grow quickly with the neighbourhood; noise adds
// a floor that does not, and that floor is the estimate. A neighbourhood counts once it is wide enough to be a sheet.

import { Floats, reserve, Vectors } from "../../compute/kernels/memory";
import { median } from "../../compute/kernels/statistics";
import { greater, HUGE } from "../../compute/kernels/vector";
import { fitPlane, narrowVariance, planeCentre, planeNormal, wideVariance } from "../../spatial/kernels/plane";
import { fitQuadric, loadFrame, squaredResiduals, weighEqually } from "../../spatial/kernels/quadric";
import { beginSearch, found, gather, nearest, neighbors } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";

/** Rung r of a probe's ladder is a neighbourhood of about 14 × 2^r points. */
const FIRST_RUNG = 14;

@unmanaged
export class Ladders {
  tree: Tree;
  /** Probe p stands for the points from `p << shift` on. */
  shift: i32;
  rungs: i32;
  /** A probe climbs no higher once this many rungs were sheets. */
  enough: i32;
  /** For each probe and rung: the four measures below. */
  measures: Vectors;
}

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

export function climbLadders(start: i32, end: i32, ladders: Ladders, places: Vectors): void {
  const tree = ladders.tree;
  const shift = ladders.shift;
  for (let probe = start; probe < end; probe++) {
    const centre = tree.points[min((probe << shift) + (1 << shift) / 2, tree.count - 1)];
    places[probe] = centre;
    beginSearch(tree);
    let sheets = 0;
    for (let rung = 0; rung < ladders.rungs; rung++) {
      const measures = measuresOf(ladders, probe, rung);
      if (sheets === ladders.enough) {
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

function measuresOf(ladders: Ladders, probe: i32, rung: i32): Floats {
  return changetype<Floats>(ladders.measures.from(probe * ladders.rungs + rung));
}

export function isSheet(thickness: f32, width: f32): bool {
  return thickness < 0.45 && width > 0.45;
}

const members = reserve<i32>(REGION);
const values = reserve<f32>(REGION + 4);

/** Writes for each probe its region's noise, spacing, the size at which it is a sheet, and the variance's growth. */
export function judgeRegions(start: i32, end: i32, ladders: Ladders, probes: Tree, regions: Vectors): void {
  const rungs = ladders.rungs;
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

function typical(ladders: Ladders, count: i32, rung: i32, measure: i32): f32 {
  for (let index = 0; index < count; index++) values[index] = measuresOf(ladders, members[index], rung)[measure];
  return median(values, count);
}

/** Writes each probe's ladder again, as the medians over its `size` nearest probes. */
export function poolLadders(start: i32, end: i32, ladders: Ladders, probes: Tree, size: i32, pooled: Floats): void {
  beginSearch(probes);
  for (let probe = start; probe < end; probe++) {
    const count = nearest(probes.points[probe], min(size, REGION));
    for (let index = 0; index < count; index++) members[index] = probes.order[neighbors[index]];
    const ladder = pooled.from(probes.order[probe] * ladders.rungs * MEASURES);
    for (let at = 0; at < ladders.rungs * MEASURES; at++)
      ladder[at] = typical(ladders, count, at / MEASURES, at % MEASURES);
  }
}
