// The engine's work on a draft's scans. Placements always start from the frame in which a scan was read.
import { Vector3 } from "three";
import { movedOn, posedParts } from "../../src/align/parts.ts";
import { snapCloud } from "../../src/align/snap.ts";
import { looksUnaligned } from "../../src/align/unaligned.ts";
import type { Workspace } from "../../src/compute/workspace.ts";
import { standsOnTable } from "../../src/isolate/isolate.ts";
import { applyEdits, isLeftOut, type Part } from "../../src/project/edits.ts";
import type { Base } from "../../src/report.ts";
import type { Vector3 as Triple } from "../../src/vector.ts";
import { matrixOf, pointAt } from "../view/extent.ts";
import { type Draft, poseAt } from "./job.ts";

/** What a quick look at the points suggests doing next. */
export interface Findings {
  unaligned: boolean;
  table: Base | null;
  /** Up from the table, kept for the view even once the table has been deleted. */
  level?: Triple;
}

/** Points of the whole cloud that the user says are the same place: on the scan that is to move, and on the others. */
export interface Picks {
  part: number;
  from: number[];
  to: number[];
  /** The scans that it is placed against. */
  among: number[];
}

export async function survey(work: Workspace, draft: Draft): Promise<Findings> {
  const { parts = [] } = draft.edits;
  if (parts.length > 1 && parts.some(({ placement }) => !placement)) {
    const clouds = posedParts(draft.cloud, draft.edits).filter((_, at) => !isLeftOut(parts[at]));
    if (await looksUnaligned(work, clouds)) return { unaligned: true, table: null };
  }
  const table = await standsOnTable(work, applyEdits(draft.cloud, draft.edits));
  return { unaligned: false, table, level: table?.normal };
}

export async function snapPart(work: Workspace, draft: Draft, picks: Picks): Promise<Part> {
  const [{ parts = [] }, clouds] = [draft.edits, posedParts(draft.cloud, draft.edits)];
  function posedPoint(point: number): Triple {
    const pose = poseAt(parts, point);
    const place = new Vector3(...pointAt(draft.cloud.positions, point));
    return (pose ? place.applyMatrix4(matrixOf(pose)) : place).toArray();
  }
  const pairs = picks.from.map((from, at) => ({ from: posedPoint(from), to: posedPoint(picks.to[at]) }));
  const fixed = clouds.filter((_, at) => picks.among.includes(at));
  return movedOn(parts[picks.part], await snapCloud(work, clouds[picks.part], fixed, pairs));
}

/** Turns normals that were estimated on the posed scans back into the frames in which those were read. */
export function unposeNormals(normals: Float32Array, parts: Part[] = []): void {
  const normal = new Vector3();
  for (const { start, count, placement } of parts) {
    if (!placement) continue;
    const back = matrixOf(placement.pose).invert();
    for (let at = 3 * start; at < 3 * (start + count); at += 3) {
      normal.fromArray(normals, at).transformDirection(back).toArray(normals, at);
    }
  }
}
