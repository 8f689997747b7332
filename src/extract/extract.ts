import type { Bounds } from "../cloud/bounds.ts";
import { HEAP_LIMIT } from "../compute/heap.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import type { Field } from "../implicit/field.ts";
import { untangleMesh } from "../mesh/crossings.ts";
import { smoothVertices } from "../mesh/relax.ts";
import { tidyMesh } from "../mesh/tidy.ts";
import type { Options } from "../options.ts";
import type { FitReport } from "../report.ts";
import { SPACING_PER_REACH } from "../spatial/graph.ts";
import type { CellSizes } from "./cell-sizes.ts";
import { chooseCellSizes } from "./cell-sizes.ts";
import { boundsOfField, marchField, STORE_BYTES_PER_TRIANGLE } from "./march.ts";
import { type Sharpened, sharpenMesh } from "./sharpen.ts";
import type { Extraction } from "./surface.ts";
import { removeSpecks, trimRim } from "./trim.ts";
import { removeTunnels } from "./tunnels.ts";

/** Half the width of the widest gap that is filled, in reaches: by default, and at least, since random points leave such gaps. */
const AUTOMATIC_GAP = 2;
const NARROWEST_GAP = 1.1;
/** A vertex where the finest balls weigh less than this lies in a filled hole. */
const FILLED_WEIGHT = 0.03;
/** This share of the noise is less than the error that smoothing leaves. Noise counts up to one spacing. */
const NOISE_SLACK = 0.06;
/** Creases are known only near the surface, so an offset of more spacings than this rounds them. */
const SHARP_OFFSET = 0.5;
/** The store with its headroom, the welded mesh, and the tables beside them. */
const BYTES_PER_TRIANGLE = 1.6 * STORE_BYTES_PER_TRIANGLE + 24 + 24;

/** What differs when a field is that of one tile of a cloud. */
export interface TileWindow {
  /** Of the whole cloud's points. */
  share: number;
  /** Nothing is needed outside this box. */
  window: Bounds | undefined;
  /** Takes the mesh while its triangles are still the size of its cells, and returns the part to go on with. */
  cut(work: Workspace, sharpened: Sharpened): Sharpened;
}

export async function extractMesh(
  work: Workspace,
  fitted: Field,
  options: Options,
  { spacing, smoothing }: FitReport,
  coarseness: number,
  tile?: TileWindow,
): Promise<Extraction> {
  const { scale } = fitted.frame;
  const field = Math.abs(options.offset) > SHARP_OFFSET * spacing ? { ...fitted, creases: null } : fitted;
  const sizes = chooseCellSizes({
    details: field.details,
    points: field.samples.tree.count,
    extent: boundsOfField(field).extent,
    cell: options.cell === "auto" ? undefined : options.cell / scale,
    coarseness,
    share: tile?.share,
  });
  refuseOversize(work, sizes, scale);
  const gap = options.gap === "auto" ? undefined : options.gap / scale;
  const isOpen = !field.isClosed;
  const limit = isOpen
    ? { reaches: gap === undefined ? AUTOMATIC_GAP : NARROWEST_GAP, distance: (gap ?? 0) / 2 }
    : undefined;
  const { mesh: marched, supports } = await marchField(work, field, {
    sizes,
    offset: options.offset / scale,
    // Lifting would bring back the noise that flat triangles even out. Whoever picks a cell or a method gets the zero set.
    isLifted: smoothing === 0 && options.cell === "auto" && !field.sum && !field.model,
    limit,
    window: tile?.window,
  });
  // The handover between levels can leave creases in a filled hole.
  if (supports && field.hasHoles && options.offset === 0) smoothVertices(work, marched, supports, FILLED_WEIGHT);
  const whole = isOpen && supports ? await trimRim(work, field, marched, supports, spacing / scale) : marched;
  if (whole.triangleCount === 0 && !tile) throw new InputError(whyEmpty(options));
  const isTidied = options.strays === "remove";
  const { mesh: kept, specks } = isTidied
    ? await work.scoped((inner) => removeSpecks(inner, field, whole, options.offset / scale))
    : { mesh: whole, specks: 0 };
  const tunnels = isTidied && field.isClosed && !tile?.window ? await removeTunnels(work, field, kept) : 0;
  const sharpened = await sharpenMesh(work, field, kept, options.offset / scale);
  const { mesh, creases } = tile ? tile.cut(work, sharpened) : sharpened;
  // A preview is soon replaced.
  if (coarseness === 1 && mesh.triangleCount > 0) {
    const isThinned = options.cell === "auto" && !field.hasColors;
    const crumpled = await tidyMesh(work, mesh, {
      creases,
      isThinned,
      cell: sizes.typical,
      slack: (NOISE_SLACK * Math.min(smoothing, spacing)) / scale,
    });
    // Smooth parts that are still as they were marched keep apart, unless the user's cell or offset lets sheets nearly touch.
    const due = options.cell === "auto" && options.offset === 0 ? crumpled : undefined;
    await untangleMesh(work, mesh, { suspects: creases, due, withFolds: true });
  }
  return {
    mesh,
    cell: sizes.typical * scale,
    gap: limit ? 2 * Math.max((limit.reaches * spacing) / SPACING_PER_REACH, limit.distance * scale) : null,
    specks,
    tunnels,
  };
}

export function whyEmpty({ offset, cell }: Options): string {
  if (offset !== 0) return "No surface is left with this offset.";
  if (cell !== "auto") return "No surface is left with a cell this large.";
  return "The points describe no surface: they lie along curves, or too far apart.";
}

function refuseOversize(work: Workspace, sizes: CellSizes, scale: number): void {
  const most = (HEAP_LIMIT - work.heap.bytesInUse) / BYTES_PER_TRIANGLE;
  if (sizes.triangles <= most) return;
  const fitting = 1.1 * sizes.typical * scale * Math.sqrt(sizes.triangles / most);
  const millions = Math.round(sizes.triangles / 1e6).toLocaleString("en");
  throw new InputError(
    `A mesh of about ${millions} million triangles would not fit in memory; --cell ${fitting.toPrecision(2)} would.`,
  );
}
