// Point pair features (Drost, Ulrich, Navab and Ilic 2010). Two oriented points have a distance and three angles that
// no motion changes. Each pair of one scan votes for the poses that would lay an alike pair of the other upon it.

import { Integers, reserve, Span, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  lesser,
  magnitude,
  minus,
  perpendicular,
  plus,
  scaled,
  splat,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { PreparedScan } from "./prepared-scan";

const DISTANCES = 24;
const ANGLES = 15;
const KEYS = DISTANCES * ANGLES * ANGLES * ANGLES;
const TURNS = 32;
const MOST_PROBES = 1024;

/** The pairs of a scan's first probes, sorted by their features. */
@unmanaged
export class PairTable {
  scan: PreparedScan;
  probeCount: i32;
  /** KEYS + 2 of them. */
  starts: Integers;
  /** A pair's first probe, and in the lowest byte the second one's bearing about the first one's normal. */
  entries: Integers;
}

/** The search for one scan's pose on another. */
@unmanaged
export class Ballot {
  table: PairTable;
  voter: PreparedScan;
  /** How many of the voter's probes are paired, and how many of those each name a pose. */
  probeCount: i32;
  poseCount: i32;
  /** Four for each pose: the columns of the motion from the table's scan to the voter. The last spare lane is the votes. */
  poses: Vectors;
}

const angleOfCosine = reserve<u8>(258);
for (let step = 0; step < 258; step++) {
  angleOfCosine[step] = u8(min(i32((Mathf.acos(lesser(f32(step) / 128 - 1, 1)) / Mathf.PI) * f32(ANGLES)), ANGLES - 1));
}
const votes = reserve<f32>(MOST_PROBES * TURNS);

let anchor = splat(0);
let normal = splat(0);
let right = splat(0);
let up = splat(0);
let bearing = 0;

function setAnchor(scan: PreparedScan, probe: i32): void {
  anchor = scan.surface.tree.points[scan.probes[probe]];
  normal = withSpare(scan.probeNormals[probe], 0);
  right = perpendicular(normal);
  up = cross(normal, right);
}

function angleOf(cosine: f32): i32 {
  return angleOfCosine[i32(cosine * 128 + 128.5)];
}

/** In 256ths of a turn, good to one of them. */
function bearingOf(x: f32, y: f32): i32 {
  const ratio = lesser(abs<f32>(x), abs<f32>(y)) / greater(greater(abs<f32>(x), abs<f32>(y)), 1e-30);
  let angle: f32 = ratio * (32 + 11.12 * (1 - ratio));
  angle = select<f32>(64 - angle, angle, abs<f32>(y) > abs<f32>(x));
  angle = select<f32>(128 - angle, angle, x < 0);
  return i32(select<f32>(256 - angle, angle, y < 0) + 0.5) & 255;
}

/** The features of the anchor and a probe, or −1 if they are too near or too far apart. Also sets `bearing`. */
function keyOf(scan: PreparedScan, probe: i32, cell: f32): i32 {
  const offset = minus(scan.surface.tree.points[scan.probes[probe]], anchor);
  const distance = magnitude(offset);
  if (distance < cell || distance >= cell * f32(DISTANCES + 1)) return -1;
  const direction = scaled(offset, 1 / distance);
  const other = scan.probeNormals[probe];
  bearing = bearingOf(dot(offset, right), dot(offset, up));
  const coarse = min(i32(distance / cell) - 1, DISTANCES - 1) * ANGLES + angleOf(dot(normal, other));
  return (coarse * ANGLES + angleOf(dot(normal, direction))) * ANGLES + angleOf(dot(other, direction));
}

export function tabulatePairs(start: i32, end: i32, tables: Span<PairTable>): void {
  for (let index = start; index < end; index++) {
    const table = tables[index];
    const starts = table.starts;
    starts.clear(KEYS + 2);
    // The first pass counts, and the second one files.
    for (let pass = 0; pass < 2; pass++) {
      for (let first = 0; first < table.probeCount; first++) {
        setAnchor(table.scan, first);
        for (let second = 0; second < table.probeCount; second++) {
          const key = keyOf(table.scan, second, table.scan.cell);
          if (key < 0) continue;
          const place = starts[key + 2 - pass];
          starts[key + 2 - pass] = place + 1;
          if (pass === 1) table.entries[place] = (first << 8) | bearing;
        }
      }
      for (let key = 1; pass === 0 && key < KEYS + 2; key++) starts[key] += starts[key - 1];
    }
  }
}

function castVotes(ballot: Ballot): void {
  const table = ballot.table;
  const entries = table.entries;
  const tally = votes;
  tally.clear(table.probeCount * TURNS);
  for (let probe = 0; probe < ballot.probeCount; probe++) {
    const key = keyOf(ballot.voter, probe, table.scan.cell);
    if (key < 0) continue;
    const first = table.starts[key];
    const last = table.starts[key + 1];
    // Common pairs, such as those within a plane, say little and cost much.
    if (last - first > table.probeCount) continue;
    const weight: f32 = 1 / sqrt<f32>(f32(last - first + 8));
    const own = bearing;
    for (let place = first; place < last; place++) {
      const entry = entries[place];
      tally[(entry >> 8) * TURNS + (((own - entry) & 255) >> 3)] += weight;
    }
  }
}

/** Writes the motion that lays the table's probe with the most votes on the anchor. */
function elect(table: PairTable, pose: Vectors): void {
  let most: f32 = 0;
  let winner = 0;
  let turn: f32 = 0;
  for (let slot = 0; slot < table.probeCount * TURNS; slot++) {
    const next = votes[(slot & -TURNS) | ((slot + 1) & (TURNS - 1))];
    if (votes[slot] + next <= most) continue;
    most = votes[slot] + next;
    winner = slot / TURNS;
    turn = ((f32(slot & (TURNS - 1)) + 0.44 + next / most) * 2 * Mathf.PI) / f32(TURNS);
  }
  const place = anchor;
  const toNormal = normal;
  const toRight = plus(scaled(right, Mathf.cos(turn)), scaled(up, Mathf.sin(turn)));
  const toUp = cross(toNormal, toRight);
  setAnchor(table.scan, winner);
  pose[0] = blend(toRight, xOf(right), toUp, xOf(up), toNormal, xOf(normal));
  pose[1] = blend(toRight, yOf(right), toUp, yOf(up), toNormal, yOf(normal));
  pose[2] = blend(toRight, zOf(right), toUp, zOf(up), toNormal, zOf(normal));
  pose[3] = withSpare(minus(place, turned(pose, anchor)), most);
}

function blend(a: v128, aShare: f32, b: v128, bShare: f32, c: v128, cShare: f32): v128 {
  return plus(plus(scaled(a, aShare), scaled(b, bShare)), scaled(c, cShare));
}

/** A direction under a motion that is given by its columns. */
export function turned(columns: Vectors, direction: v128): v128 {
  return blend(columns[0], xOf(direction), columns[1], yOf(direction), columns[2], zOf(direction));
}

export function votePoses(start: i32, end: i32, ballots: Span<Ballot>): void {
  for (let index = start; index < end; index++) {
    const ballot = ballots[index];
    for (let probe = 0; probe < ballot.poseCount; probe++) {
      setAnchor(ballot.voter, probe);
      castVotes(ballot);
      elect(ballot.table, ballot.poses.from(4 * probe));
    }
  }
}
