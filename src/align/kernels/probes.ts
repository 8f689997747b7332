// Farthest-point sampling, by position and normal together.

import { reserve, Span } from "../../compute/kernels/memory";
import {
  dot,
  HUGE,
  lesserLanes,
  minus,
  normalized,
  plus,
  plusProduct,
  splat,
  withSpare,
} from "../../compute/kernels/vector";
import { beginSearch, found, within } from "../../spatial/kernels/search";
import { PreparedScan } from "./prepared-scan";

const MOST_CANDIDATES = 8000;
/** A unit of difference between two normals counts as this many cells. */
const BEND: f32 = 1.5;

/** For each four candidates: x, y, z, the weighted normal, the squared distance to the probes, and the weight, a register each. */
const table = reserve<f32>(8 * MOST_CANDIDATES);

function entry(candidate: i32, row: i32): i32 {
  return 32 * (candidate >> 2) + 4 * row + (candidate & 3);
}

function smoothNormal(scan: PreparedScan, point: i32): v128 {
  const normals = scan.surface.normals;
  const count = within(scan.surface.tree.points[point], 0.16 * scan.cell * scan.cell);
  let sum = normals[point];
  for (let index = 0; index < count; index++) {
    if (dot(normals[found[index]], normals[point]) > 0.7) sum = plus(sum, normals[found[index]]);
  }
  return normalized(sum);
}

function listCandidates(scan: PreparedScan): void {
  const surface = scan.surface;
  table.clear(8 * MOST_CANDIDATES);
  for (let candidate = 0; candidate < scan.candidateCount; candidate++) {
    const point = scan.candidates[candidate];
    for (let axis = 0; axis < 3; axis++) {
      table[entry(candidate, axis)] = load<f32>(surface.tree.points.address(point) + 4 * axis);
      table[entry(candidate, 3 + axis)] = BEND * scan.cell * load<f32>(surface.normals.address(point) + 4 * axis);
    }
    table[entry(candidate, 6)] = HUGE;
    table[entry(candidate, 7)] = scan.weights[candidate];
  }
}

/** Brings the distances up to date with a new probe, and returns the candidate that is now farthest. */
function farthestAfter(probe: i32, count: i32): i32 {
  let best = i32x4.splat(0);
  let numbers = i32x4(0, 1, 2, 3);
  const at = table.from(entry(probe, 0));
  const x = splat(at[0]);
  const y = splat(at[4]);
  const z = splat(at[8]);
  const u = splat(at[12]);
  const v = splat(at[16]);
  const w = splat(at[20]);
  for (let group = 0; group < count; group += 4) {
    const rows = table.from(8 * group);
    const place = addSquare(addSquare(addSquare(splat(0), rows.lanes(0), x), rows.lanes(4), y), rows.lanes(8), z);
    const whole = addSquare(addSquare(addSquare(place, rows.lanes(12), u), rows.lanes(16), v), rows.lanes(20), w);
    const distances = lesserLanes(rows.lanes(24), f32x4.mul(whole, rows.lanes(28)));
    rows.setLanes(24, distances);
    // A key is a distance with the candidate's number as its lowest bits.
    best = i32x4.max_s(best, v128.or(v128.and(distances, i32x4.splat(-8192)), numbers));
    numbers = i32x4.add(numbers, i32x4.splat(4));
  }
  best = i32x4.max_s(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  return max(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1)) & 8191;
}

function addSquare(sum: v128, first: v128, second: v128): v128 {
  const difference = minus(first, second);
  return plusProduct(sum, difference, difference);
}

/** Fills up to `probeCount` probes of each scan, and lowers that count to how many there were. */
export function spreadProbes(start: i32, end: i32, scans: Span<PreparedScan>): void {
  for (let index = start; index < end; index++) {
    const scan = scans[index];
    const count = scan.candidateCount;
    const sources = scan.candidates;
    listCandidates(scan);
    beginSearch(scan.surface.tree);
    let probes = 0;
    for (let next = 0; probes < scan.probeCount && table[entry(next, 6)] > 0; next = farthestAfter(next, count)) {
      scan.probes[probes] = sources[next];
      scan.probeNormals[probes++] = withSpare(smoothNormal(scan, sources[next]), scan.weights[next]);
    }
    scan.probeCount = probes;
  }
}
