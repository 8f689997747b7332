// --triangles and --deviation for a mesh in pieces. Each body is first simplified by itself, with its border pinned. As
// soon as the whole fits in memory it is simplified in one piece, which also thins the seams.

import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import { decimate } from "../finish/decimate.ts";
import { paintMesh } from "../finish/paint.ts";
import { simplifyMesh } from "../finish/simplify.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { gatherMesh } from "../mesh/pieced.ts";
import { counted, grouped } from "../wording.ts";
import { type PieceStore, SEAMS } from "./pieces.ts";
import { outOfFrame, type Sheet, sheetOf, uploadSheet } from "./sheet.ts";

/** Deviations add up, so the bodies may use only this share if the whole is to be simplified after them. */
const FIRST_SHARE = 0.2;
/** The bodies are left this many times the budget, so that the last pass can spend it where the shape needs it. */
const HEADROOM = 10;

export interface Lightening {
  budget: number;
  /** In the cloud's units. */
  deviation: number | undefined;
  /** The most triangles that can be simplified in one piece. */
  room: number;
  onFraction(fraction: number): void;
}

export async function lightenPieces(work: Workspace, store: PieceStore, goal: Lightening): Promise<void> {
  const { budget, room, onFraction } = goal;
  let { deviation } = goal;
  if (store.triangleCount > room && deviation === undefined) {
    const total = Math.max(budget, Math.min(room, HEADROOM * budget));
    await eachBody(work, store, total, undefined, (fraction) => onFraction(0.8 * fraction));
  } else if (store.triangleCount > room && deviation !== undefined) {
    await eachBody(work, store, 0, FIRST_SHARE * deviation, (fraction) => onFraction(0.7 * fraction));
    deviation *= 1 - FIRST_SHARE;
    if (store.triangleCount > 2 * room) {
      await eachBody(work, store, 0, deviation, (fraction) => onFraction(0.7 + 0.3 * fraction));
      return refuseExcess(store.triangleCount, goal);
    }
  }
  if (deviation === undefined && store.triangleCount <= budget) return;
  await work.scoped(async (inner) => {
    const whole = { ...gatherMesh(store.asMesh(1)), pinned: 0 };
    const light = await simplifyMesh(
      inner,
      uploadSheet(inner, store.frame, whole),
      deviation ? Number.POSITIVE_INFINITY : budget,
      deviation,
    );
    refuseExcess(light.triangleCount, goal);
    store.replaceAll(await repainted(inner, light, whole));
  });
}

function refuseExcess(triangles: number, { budget, deviation }: Lightening): void {
  if (triangles <= budget) return;
  throw new InputError(
    `The mesh cannot stay within ${deviation} of its shape with ${counted(budget, "triangle")}. Ask for ${grouped(triangles)} or more.`,
  );
}

/** Simplifies the bodies in proportion until all pieces have `total` triangles, or as far as a deviation allows. */
async function eachBody(
  outer: Workspace,
  store: PieceStore,
  total: number,
  deviation: number | undefined,
  onFraction: (fraction: number) => void,
): Promise<void> {
  const given = store.triangleCount - store.entries[SEAMS].triangles;
  let [left, allowed] = [given, total - store.entries[SEAMS].triangles];
  for (const [piece, { triangles }] of store.entries.entries()) {
    if (piece === SEAMS || triangles === 0) continue;
    const budget = Math.max(Math.floor((allowed * triangles) / left), 0);
    await outer.scoped(async (work) => {
      const body = store.get(piece);
      const distance = deviation && deviation / store.frame.scale;
      const light = await decimate(work, uploadSheet(work, store.frame, body), budget, distance);
      store.put(piece, await repainted(work, light, body));
    });
    left -= triangles;
    allowed -= store.entries[piece].triangles;
    onFraction(1 - left / given);
  }
}

async function repainted(work: Workspace, light: HeapMesh, { positions, colors }: Sheet): Promise<Sheet> {
  const painted = colors && (await paintMesh(work, light, outOfFrame(light.frame, positions), colors));
  return { ...sheetOf(light), colors: painted };
}
