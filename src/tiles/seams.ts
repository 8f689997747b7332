// Sews the tiles' hems into one sheet, which holds every vertex that two pieces share.

import type { Frame } from "../cloud/frame.ts";
import { Bytes } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { paintMesh } from "../finish/paint.ts";
import { untangleMesh } from "../mesh/crossings.ts";
import { type HeapMesh, labelParts } from "../mesh/heap-mesh.ts";
import { tidyMesh } from "../mesh/tidy.ts";
import { type Place, worstPlaces } from "../places.ts";
import type { Doubt } from "../report.ts";
import { quantile } from "../sampling.ts";
import { percent } from "../wording.ts";
import type { Hem } from "./cut.ts";
import { type Filling, fillGaps } from "./gaps.ts";
import { outOfFrame, type Sheet, sheetOf, uploadSheet } from "./sheet.ts";
import { type Cuts, findStitches } from "./stitches.ts";

/** In edges. A solid must be closed whatever lies between two cuts, but in an open surface a wide gap is meant. */
const STITCH_REACH = { closed: 60, open: 10 };
/** A part of fewer vertices than this that touches no body is a corner of the surface that poked into a tile's box. */
const CRUMB_VERTICES = 40;
/** The share of the cuts' length that may find no neighbour without a warning. */
const MOST_LOOSE = 0.01;

export interface Sewn {
  /** Its pinned vertices are those of each hem in turn. */
  mesh: HeapMesh;
  colors?: Uint8Array;
  doubts: Doubt[];
}

export async function sewHems(work: Workspace, frame: Frame, hems: Hem[], isClosed: boolean): Promise<Sewn> {
  const cuts = cutsOf(hems);
  const filling = fillGaps(cuts, findStitches(cuts, STITCH_REACH[isClosed ? "closed" : "open"]), isClosed);
  const { sheet, flags } = joinHems(hems, cuts, filling);
  const mesh = uploadSheet(work, frame, sheet);
  if (mesh.triangleCount === 0) return { mesh, colors: hems[0].colors && new Uint8Array(0), doubts: [] };
  await dropCrumbs(work, mesh);
  const creases = work.copy(Bytes, flags);
  await tidyMesh(work, mesh, { creases, isThinned: false, cell: quantile(cuts.widths, 0.5) || 1, slack: 0 });
  if (mesh.triangleCount > 0) await untangleMesh(work, mesh, { suspects: creases });
  const places = outOfFrame(
    frame,
    concatenated(
      Float32Array,
      hems.map(({ positions }) => positions),
    ),
  );
  const known =
    hems[0].colors &&
    concatenated(
      Uint8Array,
      hems.map(({ colors = [] }) => colors),
    );
  const colors = known && (await paintMesh(work, mesh, places, known));
  return { mesh, colors, doubts: looseDoubts(frame, cuts, filling.loose) };
}

function concatenated<View extends Float32Array | Float64Array | Uint8Array>(
  Kind: new (length: number) => View,
  parts: ArrayLike<number>[],
): View {
  const whole = new Kind(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

function cutsOf(hems: Hem[]): Cuts {
  const starts = [0];
  for (const [tile, { widths }] of hems.entries()) starts.push(starts[tile] + widths.length);
  const [positions, normals] = (["positions", "normals"] as const).map((name) =>
    concatenated(
      Float64Array,
      hems.map((hem) => hem[name].subarray(0, 3 * hem.widths.length)),
    ),
  );
  // The gap's triangles run along a cut the other way from the hem's.
  const nexts = hems.flatMap(({ befores }, tile) => befores.map((vertex) => (vertex < 0 ? -1 : starts[tile] + vertex)));
  return { positions, normals, nexts, starts, widths: hems.flatMap(({ widths }) => widths) };
}

/** The vertices on the cuts come first, then the filling's, the hems' inner ones, and the pinned ones. */
function joinHems(hems: Hem[], cuts: Cuts, filling: Filling): { sheet: Sheet; flags: Uint8Array } {
  const total = (count: (hem: Hem) => number): number => hems.reduce((sum, hem) => sum + count(hem), 0);
  const count = filling.vertices.length + total(({ creases }) => creases.length);
  const sheet = {
    positions: new Float32Array(3 * count),
    normals: new Float32Array(3 * count),
    triangles: new Uint32Array(filling.triangles.length + total(({ triangles }) => triangles.length)),
    pinned: total(({ pinned }) => pinned),
  };
  const flags = new Uint8Array(count);
  let [inner, pinned, corner] = [cuts.widths.length, count - sheet.pinned, 0];
  for (const { position, normal } of filling.vertices) {
    sheet.positions.set(position, 3 * inner);
    sheet.normals.set(normal, 3 * inner++);
  }
  for (const [tile, hem] of hems.entries()) {
    const numbers = Array.from(hem.creases, (_, vertex) => {
      if (vertex < hem.widths.length) return cuts.starts[tile] + vertex;
      return vertex < hem.creases.length - hem.pinned ? inner++ : pinned++;
    });
    for (const [vertex, number] of numbers.entries()) {
      sheet.positions.set(hem.positions.subarray(3 * vertex, 3 * vertex + 3), 3 * number);
      sheet.normals.set(hem.normals.subarray(3 * vertex, 3 * vertex + 3), 3 * number);
      flags[number] = hem.creases[vertex];
    }
    for (const vertex of hem.triangles) sheet.triangles[corner++] = numbers[vertex];
  }
  sheet.triangles.set(filling.triangles, corner);
  return { sheet, flags };
}

/** Their vertices are left for tidying to drop. */
async function dropCrumbs(work: Workspace, mesh: HeapMesh): Promise<void> {
  const { labels, parts } = await labelParts(work, mesh);
  const [partOf, sizes] = [labels.view, new Float64Array(parts)];
  const firstPinned = mesh.vertexCount - mesh.pinned;
  for (const [vertex, part] of partOf.entries()) sizes[part] += vertex < firstPinned ? 1 : CRUMB_VERTICES;
  const { triangles } = sheetOf(mesh);
  const kept = triangles.filter((vertex) => sizes[partOf[vertex]] >= CRUMB_VERTICES);
  triangles.set(kept);
  mesh.triangleCount = kept.length / 3;
}

function looseDoubts({ origin, scale }: Frame, { positions, widths }: Cuts, loose: number[]): Doubt[] {
  if (loose.length <= MOST_LOOSE * widths.length) return [];
  const places = loose.map((vertex): Place => {
    const [x, y, z] = origin.map((start, axis) => start + scale * positions[3 * vertex + axis]);
    return [x, y, z, 20 * scale * widths[vertex]];
  });
  const message =
    `Along ${percent(loose.length / widths.length)} of the seams between tiles, the two sides found different surfaces, ` +
    "so the mesh has a step or a crack there. Give it more --memory, or crop the cloud.";
  return [{ message, places: worstPlaces(places) }];
}
