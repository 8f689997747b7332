// Decides which plane is the table, and what stands on it. docs/aligning.md gives the rules.

import { findPlanes } from "../align/planes.ts";
import type { Scene } from "../align/scene.ts";
import { dot, scaled } from "../vector.ts";
import { isTable, measureSupport, type Support } from "./support.ts";
import { footOf, type Layout, layOut, sizeOf, surroundOf, type Thing, thingOf } from "./things.ts";

export interface Table extends Layout {
  /** All that is kept, as one. */
  object: Thing;
  score: number;
  support: Support;
}

/** A table has at least this share of the scene's points. */
const LEAST_SHARE = 0.02;
const LEAST_SURROUND = 0.62;
/** A thing is kept beside the main one if it scores this share of it, and the table goes all round it. */
const PEER = 0.4;
const PEER_SURROUND = 0.9;
const FEWEST_POINTS = 40;
/** A fragment belongs to the object if it lies within its box, grown by this share of its size. */
const FRAGMENT_MARGIN = 0.03;

export function findTable(scene: Scene): Table | undefined {
  const tables = findPlanes(scene, LEAST_SHARE)
    .flatMap((plane) => [plane, { ...plane, normal: scaled(plane.normal, -1) }])
    .flatMap((plane) => chooseObject(scene, layOut(scene, plane)) ?? [])
    .filter(({ support, object }) => isTable(support, object))
    .sort((a, b) => b.score - a.score);
  return tables.find((table) => standsOnFurniture(table, tables[0])) ?? tables[0];
}

/** The largest thing that the plane goes round, with its peers and its fragments. */
export function chooseObject(scene: Scene, layout: Layout): Table | undefined {
  const { plane, things, level, places } = layout;
  const whole = thingOf(scene, places, level);
  const least = Math.max(3 * plane.tolerance, scene.spacing / 2);
  const standing = things
    // No camera sees the underside of a ball, so a thing may seem to hover.
    .filter(({ points, low, high }) => points.length >= FEWEST_POINTS && high[2] > 2 * least && low[2] < 0.6 * high[2])
    .sort((a, b) => b.area - a.area)
    .slice(0, 16)
    .map((thing) => {
      const [surround, { x, y }] = [surroundOf(layout, thing), footOf(layout, thing)];
      const aside =
        Math.hypot(2 * x - whole.low[0] - whole.high[0], 2 * y - whole.low[1] - whole.high[1]) / sizeOf(whole);
      return { thing, surround, score: (thing.area * surround ** 4) / (1 + (2 * aside) ** 2) };
    })
    .sort((a, b) => b.score - a.score);
  const main = standing.find(({ surround }) => surround >= LEAST_SURROUND);
  if (!main || main.score === 0) return undefined;
  const peers = standing
    .filter((one) => one === main || (one.score > PEER * main.score && one.surround >= PEER_SURROUND))
    .map(({ thing }) => thing);
  const kept = new Set(things.filter((thing) => peers.some((peer) => isFragment(thing, peer, least))));
  const object = thingOf(
    scene,
    places,
    [...kept].flatMap(({ points }) => points),
  );
  return { ...layout, object, score: main.score, support: measureSupport(scene, layout, object) };
}

/** What the scan shows of an object may be in pieces. A piece that hangs in the air may stand out from it a little. */
function isFragment(piece: Thing, thing: Thing, least: number): boolean {
  if (piece === thing) return true;
  if (piece.area === 0 || piece.area > thing.area) return false;
  const margin = FRAGMENT_MARGIN * sizeOf(thing);
  const isAloft = piece.low[2] > 3 * least + margin;
  const [from, to] = isAloft ? [piece.high, piece.low] : [piece.low, piece.high];
  const isNear = [0, 1, 2].every(
    (axis) => from[axis] > thing.low[axis] - margin && to[axis] < thing.high[axis] + margin,
  );
  return isNear && (isAloft || piece.high[2] > least);
}

/** Whether the upper table is the top of a thing on the lower one that is mostly air, as a table on its legs is. */
function standsOnFurniture(upper: Table, lower: Table): boolean {
  if (upper === lower || dot(upper.plane.normal, lower.plane.normal) < 0.99) return false;
  const members = new Set(lower.object.points);
  const isAmong = (points: number[]): boolean =>
    2 * points.filter((point) => members.has(point)).length > points.length;
  if (!isAmong(upper.level) || !isAmong(upper.object.points)) return false;
  const [area, height] = [upper.support.area, lower.object.high[2] - upper.object.high[2]];
  const sides = lower.object.area - area - upper.object.area;
  return upper.object.area > 0.03 * area && sides < 2 * Math.sqrt(area) * height;
}
