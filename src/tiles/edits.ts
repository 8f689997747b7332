// Carries edits that were made on a sample over to every point. A crop is a box, and holds exactly. For the rest, a point
// does as the nearest point of the sample does.

import { boundsOf } from "../cloud/bounds.ts";
import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { chooseFrame, intoFrame } from "../cloud/frame.ts";
import { selectPoints } from "../cloud/select.ts";
import { Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { indexPositions } from "../spatial/tree.ts";

/** What became of a point of the sample. */
export const FATES = { kept: 0, deleted: 1, flipped: 2, cropped: 3 } as const;

export interface SampleEdits {
  fates: Uint8Array;
  /** Each is a column-major matrix from the cloud's coordinates to those in which the box spans -1 to 1. */
  crops: number[][];
}

const SIDE = 128;
const CHUNK = 65_536;

/** Returns a function that edits a batch of the whole cloud. It is good for as long as the workspace is. */
export async function carryEdits(
  work: Workspace,
  sample: Cloud,
  { fates, crops }: SampleEdits,
): Promise<(batch: Cloud) => Cloud> {
  const cropped = (batch: Cloud): Cloud =>
    crops.reduce((cloud, crop) => selectPoints(cloud, inside(crop, cloud.positions)), batch);
  if (!fates.includes(FATES.deleted) && !fates.includes(FATES.flipped)) return cropped;
  const { positions } = selectPoints(
    { positions: sample.positions },
    fates.map((fate) => Number(fate !== FATES.cropped)),
  );
  const fatesOf = await nearestFates(
    work,
    positions,
    fates.filter((fate) => fate !== FATES.cropped),
  );
  return (batch) => {
    const cloud = cropped(batch);
    const found = fatesOf(cloud.positions);
    const normals = cloud.normals?.map((value, at) => (found[Math.floor(at / 3)] === FATES.flipped ? -value : value));
    return selectPoints(
      { ...cloud, normals },
      found.map((fate) => Number(fate !== FATES.deleted)),
    );
  };
}

function inside(matrix: number[], positions: Float64Array): Uint8Array {
  const isInside = new Uint8Array(positions.length / 3).fill(1);
  for (let row = 0; row < 3; row++) {
    const [x, y, z, shift] = [0, 4, 8, 12].map((column) => matrix[column + row]);
    for (let point = 0, at = 0; point < isInside.length; point++, at += 3) {
      if (Math.abs(x * positions[at] + y * positions[at + 1] + z * positions[at + 2] + shift) > 1) isInside[point] = 0;
    }
  }
  return isInside;
}

async function nearestFates(
  work: Workspace,
  sample: Float64Array,
  fates: Uint8Array,
): Promise<(positions: Float64Array) => Uint8Array> {
  const frame = chooseFrame(sample);
  const tree = await indexPositions(work, frame, sample);
  const [queries, nearest] = [work.allocate(Vectors, CHUNK), work.allocate(Integers, CHUNK)];
  const { cellOf, cells } = gridFates(sample, fates);
  return (positions) => {
    const found = new Uint8Array(pointCount({ positions }));
    for (let first = 0; first < found.length; first += CHUNK) {
      const [unsure, places]: number[][] = [[], []];
      for (let point = first; point < Math.min(first + CHUNK, found.length); point++) {
        const bits = cells[cellOf(positions, 3 * point)];
        if (bits !== 0 && (bits & (bits - 1)) === 0) found[point] = 31 - Math.clz32(bits);
        else {
          unsure.push(point);
          places.push(positions[3 * point], positions[3 * point + 1], positions[3 * point + 2]);
        }
      }
      intoFrame(frame, places, queries.view);
      work.kernels.findNearest(0, unsure.length, tree, queries, 1, nearest);
      const [order, answers] = [tree.order.view, nearest.view];
      for (const [query, point] of unsure.entries()) found[point] = fates[order[answers[query]]];
    }
    return found;
  };
}

/** A bit for each fate in and round each cell of a grid. Where there is only one, it spares a search. */
function gridFates(sample: Float64Array, fates: Uint8Array) {
  const { min, max } = boundsOf(sample);
  const factor = (SIDE - 3) / (Math.max(...max.map((top, axis) => top - min[axis])) || 1);
  const along = (value: number, axis: number): number =>
    Math.min(Math.max(Math.floor((value - min[axis]) * factor) + 1, 0), SIDE - 1);
  const cellOf = (positions: Float64Array, at: number): number =>
    along(positions[at], 0) + SIDE * (along(positions[at + 1], 1) + SIDE * along(positions[at + 2], 2));
  const own = new Uint8Array(SIDE ** 3);
  for (let point = 0; point < fates.length; point++) own[cellOf(sample, 3 * point)] |= 1 << fates[point];
  let cells = own;
  for (const step of [1, SIDE, SIDE * SIDE]) {
    const before = cells;
    cells = before.map((bits, cell) => bits | (before[cell - step] ?? 0) | (before[cell + step] ?? 0));
  }
  // From an empty cell, the nearest point may lie beyond its neighbours.
  return { cellOf, cells: cells.map((bits, cell) => own[cell] && bits) };
}
