// A link holds points of one scan against the surface of another, and sums what they say.

import { Doubles, Floats, Integers, reserve, Span, Vectors } from "../../compute/kernels/memory";
import { cross, greater, plus, spareOf, squaredDistance } from "../../compute/kernels/vector";
import { across, asideOf, distance, drawnPoint, meet, moved, movedNormal, partner } from "./partner";
import { PreparedScan } from "./prepared-scan";
import { isSeenThrough } from "./sight";
import { turned } from "./voting";

/** A link's sums. `../links.ts` reads them by the same places. */
const STIFFNESS = 0;
const PULL = 21;
const MOMENTS = 27;
const SQUARES = 37;
const MATCHED = 38;
const OPPOSED = 39;
const SUMS = 40;

@unmanaged
export class Links {
  scans: Span<PreparedScan>;
  /** Three for each link: the moving scan, the fixed one, and how many points to try. */
  plans: Integers;
  /** Eight for each: the columns of the motion from the moving scan to the fixed one, and from that to the common frame. */
  motions: Vectors;
  /** For each, the distance at which a point no longer counts. */
  limits: Floats;
  sums: Doubles;
}

const ownRow = reserve<f32>(8);
const otherRow = reserve<f32>(8);
const place = reserve<f32>(4);

/** How the distance along a normal changes with a small turn about the origin and a small shift. */
function fillRow(row: Floats, point: v128, normal: v128): void {
  row.setLanes(0, cross(point, normal));
  row.setLanes(3, normal);
}

function addPoint(sums: Doubles, point: v128, other: Floats, weight: f64): void {
  place.setLanes(0, point);
  for (let row = 0, at = STIFFNESS; row < 6; row++) {
    const own = weight * ownRow[row];
    const crossed = weight * other[row];
    for (let column = 0; column <= row; column++, at++)
      sums[at] += (own * other[column] + crossed * ownRow[column]) / 2;
    sums[PULL + row] += own * distance;
  }
  place[3] = 1;
  for (let row = 0, at = MOMENTS; row < 4; row++) {
    for (let column = 0; column <= row; column++, at++) sums[at] += weight * place[row] * place[column];
  }
  sums[SQUARES] += weight * distance * distance;
  sums[MATCHED] += 1;
}

/** The normal equations of a step. Points count by Tukey's biweight, and less where either surface is rough. */
export function sumLinks(start: i32, end: i32, links: Links): void {
  for (let link = start; link < end; link++) {
    const moving = links.scans[links.plans[3 * link]];
    const fixed = links.scans[links.plans[3 * link + 1]];
    const count = links.plans[3 * link + 2];
    const motion = links.motions.from(8 * link);
    const limit = links.limits[link];
    const sums = links.sums.from(SUMS * link);
    sums.clear(SUMS);
    for (let draw = 0; draw < count; draw++) {
      const isProbe = count <= moving.probeCount;
      const point = isProbe ? moving.probes[draw] : drawnPoint(moving, draw, count);
      if (!meet(moving, point, fixed, motion, limit) || partner < 0) continue;
      const room: f32 = 1 - (distance * distance) / (limit * limit);
      if (room <= 0) continue;
      const variance = moving.surface.roughness[point] + fixed.surface.roughness[partner] + (limit * limit) / 25;
      const common = plus(turned(motion.from(4), moved), motion[7]);
      fillRow(ownRow, common, turned(motion.from(4), across));
      const weight: f32 = isProbe ? spareOf(moving.probeNormals[draw]) : 1;
      addPoint(sums, common, ownRow, (weight * room * room) / variance);
    }
  }
}

/**
 * Counts the probes that lie on the fixed scan, and those that it contradicts: they hover over its surface, or stand
 * where its scanner saw through. The stiffness takes one normal from each scan, so that their noise adds nothing to it.
 */
export function judgeLinks(start: i32, end: i32, links: Links): void {
  for (let link = start; link < end; link++) {
    const moving = links.scans[links.plans[3 * link]];
    const fixed = links.scans[links.plans[3 * link + 1]];
    const motion = links.motions.from(8 * link);
    const limit = links.limits[link];
    const sums = links.sums.from(SUMS * link);
    sums.clear(SUMS);
    for (let probe = 0; probe < links.plans[3 * link + 2]; probe++) {
      const point = moving.probes[probe];
      meet(moving, point, fixed, motion, greater(fixed.cell, 8 * limit));
      if (partner < 0) {
        sums[OPPOSED] += f64(isSeenThrough(fixed.sight, moved, movedNormal, 3 * limit));
        continue;
      }
      const allowed = limit * limit + 4 * (moving.surface.roughness[point] + fixed.surface.roughness[partner]);
      // A near miss is a pose that has yet to be refined, and a probe to the side of its partner may be on a step.
      const isOver =
        squaredDistance(moved, fixed.surface.tree.points[partner]) < distance * distance + asideOf(fixed, partner);
      if (distance * distance > 5 * allowed && isOver) sums[OPPOSED] += 1;
      if (distance * distance > allowed) continue;
      const common = plus(turned(motion.from(4), moved), motion[7]);
      fillRow(ownRow, common, turned(motion.from(4), movedNormal));
      fillRow(otherRow, common, turned(motion.from(4), fixed.surface.normals[partner]));
      addPoint(sums, common, otherRow, spareOf(moving.probeNormals[probe]));
    }
  }
}

/** Keeps three numbers for each of `draws` points: 1 if it has a normal, the scans that it lay on, and its squared distances. */
export function tallyOverlap(
  start: i32,
  end: i32,
  moving: PreparedScan,
  fixed: PreparedScan,
  motion: Vectors,
  limit: f32,
  draws: i32,
  tally: Floats,
): void {
  for (let draw = start; draw < end; draw++) {
    if (!meet(moving, drawnPoint(moving, draw, draws), fixed, motion, limit)) continue;
    tally[3 * draw] = 1;
    if (partner < 0 || abs<f32>(distance) > limit) continue;
    tally[3 * draw + 1] += 1;
    tally[3 * draw + 2] += distance * distance;
  }
}
