// Scene → the object that stands on its table. docs/aligning.md describes the steps.

import { levelling, refinePlane } from "../align/planes.ts";
import { type Scene, sampleScene } from "../align/scene.ts";
import type { Cloud } from "../cloud/cloud.ts";
import { chooseFrame, type Frame } from "../cloud/frame.ts";
import { invertPose, movedPoint } from "../cloud/pose.ts";
import { selectPoints } from "../cloud/select.ts";
import { Integers } from "../compute/span.ts";
import { MEDIUM, type Workspace } from "../compute/workspace.ts";
import type { Base } from "../report.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { allocatePoints, buildTree, indexPositions } from "../spatial/tree.ts";
import { dot, plus, vectorAt } from "../vector.ts";
import { MINOR, shareOf } from "./support.ts";
import { chooseObject, findTable, type Table } from "./table.ts";
import { areaOf, footOf, layOut, sizeOf } from "./things.ts";

export interface Isolation {
  base: Base;
  /** Not 0 for each point of the object. */
  kept: Uint8Array;
  /** Up to this height the object's points are lost in the table's. */
  clearance: number;
  /** Whether it is so small a part of the scene that another thing may have been meant. */
  isMinor: boolean;
}

/** The samples that find the table in the whole scene, and those that trace the object. */
const [ROUGH_SAMPLES, CLOSE_SAMPLES] = [20_000, 120_000];
/** The close look takes in this share of the object's size all round it. */
const SURROUNDINGS = 0.25;
/** The table's points reach this many standard deviations above it. */
const DEVIATIONS = 3;
/** Isolating is suggested for an object with this share of the scene's area and a foot that is this steep, as a cosine. */
const PROMINENT = 0.02;
const STEEP = 0.78;

/** The table, if the scan seems to be of an object on one. Null for a bare object, a room or a landscape. */
export async function standsOnTable(work: Workspace, cloud: Cloud): Promise<Base | null> {
  const frame = chooseFrame(cloud.positions);
  const scene = await sampleScene(work, cloud, frame, ROUGH_SAMPLES);
  const table = scene && findTable(scene);
  if (!scene || !table) return null;
  const { object, support, plane } = table;
  const foot = footOf(table, object).points;
  // A hill rises gently from its plain.
  const steep = foot.filter((point) => Math.abs(dot(vectorAt(scene.normals, point), plane.normal)) < STEEP);
  const isSubject =
    object.area > PROMINENT * (support.area + support.standing) &&
    shareOf(support, object) > 1.5 * MINOR &&
    support.covered < 0.3 * support.area &&
    areaOf(scene, steep) >= 0.3 * areaOf(scene, foot);
  return isSubject ? baseOf(frame, table) : null;
}

/** Null if nothing stands on a table or floor. */
export async function isolateObject(work: Workspace, cloud: Cloud): Promise<Isolation | null> {
  const frame = chooseFrame(cloud.positions);
  const whole = await sampleScene(work.toward(0.2), cloud, frame, ROUGH_SAMPLES);
  const rough = whole && findTable(whole);
  if (!whole || !rough) return null;
  const isNear = markSurroundings(cloud, frame, rough);
  const near = selectPoints({ positions: cloud.positions }, isNear);
  const close = await sampleScene(work.toward(0.6), near, frame, CLOSE_SAMPLES);
  const traced =
    close && chooseObject(close, layOut(close, refinePlane(close, rough.plane, spreadIndices(close.count, 10_000))));
  // Close up, a patchy scan can fall to pieces.
  const [scene, table] =
    close && traced && traced.object.area > 0.4 * rough.object.area ? [close, traced] : [whole, rough];
  const base = baseOf(frame, table);
  const { belongs, clearance } = await markObject(work.toward(1), near, frame, scene, table, base);
  let next = 0;
  return {
    base,
    kept: isNear.map((mark) => mark && belongs[next++]),
    clearance,
    isMinor: shareOf(rough.support, rough.object) < MINOR,
  };
}

function baseOf({ origin, scale }: Frame, table: Table): Base {
  const { x, y } = footOf(table, table.object);
  const point = movedPoint(invertPose(levelling(table.plane)), [x, y, 0]);
  return { point: plus(origin, point, scale), normal: table.plane.normal };
}

function markSurroundings({ positions }: Cloud, { origin, scale }: Frame, { plane, object }: Table): Uint8Array {
  const pose = levelling({ point: plus(origin, plane.point, scale), normal: plane.normal });
  const margin = SURROUNDINGS * sizeOf(object);
  const low = [object.low[0] - margin, object.low[1] - margin, -4 * plane.tolerance - 0.1 * margin];
  const marks = new Uint8Array(positions.length / 3).fill(1);
  for (let axis = 0; axis < 3; axis++) {
    const [x, y, z, shift] = pose.slice(4 * axis);
    const [least, most] = [scale * low[axis], scale * (object.high[axis] + margin)];
    for (let point = 0, at = 0; point < marks.length; point++, at += 3) {
      const value = x * positions[at] + y * positions[at + 1] + z * positions[at + 2] + shift;
      if (!(value > least && value < most)) marks[point] = 0;
    }
  }
  return marks;
}

/** Each point goes as its nearest sample does, among those of the object and those of everything else. */
async function markObject(
  work: Workspace,
  { positions }: Cloud,
  frame: Frame,
  scene: Scene,
  { object, level }: Table,
  { point: [x, y, z], normal }: Base,
): Promise<{ belongs: Uint8Array; clearance: number }> {
  const samples = allocatePoints(work, scene.count);
  samples.view.set(scene.points);
  const [tree, cloud] = [await buildTree(work, samples), await indexPositions(work, frame, positions)];
  const found = work.allocate(Integers, cloud.count);
  await work.each("findNearest", cloud.count, MEDIUM, tree, cloud.points, 1, found);

  const [OBJECT, TABLE] = [1, 2];
  const kinds = new Uint8Array(scene.count);
  for (const point of object.points) kinds[point] = OBJECT;
  for (const point of level) kinds[point] = TABLE;
  const [belongs, sources, order] = [new Uint8Array(cloud.count), tree.order.view, cloud.order.view];
  for (let at = 0, nearest = found.view; at < cloud.count; at++) belongs[order[at]] = kinds[sources[nearest[at]]];

  const heightAt = (point: number): number =>
    (positions[3 * point] - x) * normal[0] +
    (positions[3 * point + 1] - y) * normal[1] +
    (positions[3 * point + 2] - z) * normal[2];
  const onTable = [...spreadIndices(cloud.count, 20_000)].filter((point) => belongs[point] === TABLE);
  const clearance =
    DEVIATIONS *
    1.48 *
    (quantile(
      onTable.map((point) => Math.abs(heightAt(point))),
      0.5,
    ) ?? 0);
  return { belongs: belongs.map((kind, point) => Number(kind === OBJECT && heightAt(point) > clearance)), clearance };
}
