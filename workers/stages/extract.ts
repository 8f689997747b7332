import { InputError } from "../../src/errors.ts";
import { type CellSizes, chooseCellSizes } from "../../src/implicit/cell-sizes.ts";
import type { Options } from "../../src/options.ts";
import { HEAP_LIMIT } from "../../src/simd/heap.ts";
import type { Extraction } from "../surface.ts";
import { boundsOf, type Field } from "./field.ts";
import { SPACING_PER_REACH } from "./graph.ts";
import type { HeapMesh } from "./heap-mesh.ts";
import { marchField, STORE_BYTES_PER_TRIANGLE } from "./march.ts";
import { fairHoles } from "./relax.ts";
import { removeSpecks, trimRim } from "./trim.ts";
import { removeTunnels } from "./tunnels.ts";
import type { Workspace } from "./workspace.ts";

/** Half the width of the widest gap that is filled, in reaches: by default, and at least, since random points leave such gaps. */
const AUTOMATIC_GAP = 2;
const NARROWEST_GAP = 1.1;
/** The store with its headroom, the welded mesh, and the tables beside them. */
const BYTES_PER_TRIANGLE = 1.6 * STORE_BYTES_PER_TRIANGLE + 24 + 24;

export interface HeapExtraction extends Omit<Extraction, "mesh"> {
  mesh: HeapMesh;
}

export async function extractMesh(
  work: Workspace,
  field: Field,
  options: Options,
  spacing: number,
  coarseness: number,
): Promise<HeapExtraction> {
  const { scale } = field.frame;
  const sizes = chooseCellSizes({
    details: field.details,
    points: field.points.count,
    extent: boundsOf(work, field.points).extent,
    cell: options.cell === "auto" ? undefined : options.cell / scale,
    coarseness,
  });
  refuseOversize(work, sizes, scale);
  const gap = options.gap === "auto" ? undefined : options.gap / scale;
  const isOpen = !field.isClosed;
  const limit = isOpen
    ? { reaches: gap === undefined ? AUTOMATIC_GAP : NARROWEST_GAP, distance: (gap ?? 0) / 2 }
    : undefined;
  const marched = await marchField(work, field, { sizes, offset: options.offset / scale, limit });
  if (field.hasHoles && options.offset === 0) fairHoles(work, marched);
  const whole = isOpen ? await trimRim(work, field, marched) : marched.mesh;
  if (whole.triangleCount === 0) throw new InputError(whyEmpty(options));
  const isTidied = options.strays === "remove";
  const { mesh: kept, specks } = isTidied ? await removeSpecks(work, field, whole) : { mesh: whole, specks: 0 };
  const { mesh, tunnels } =
    isTidied && field.isClosed ? await removeTunnels(work, field, kept) : { mesh: kept, tunnels: 0 };
  return {
    mesh,
    cell: sizes.typical * scale,
    gap: limit ? 2 * Math.max((limit.reaches * spacing) / SPACING_PER_REACH, limit.distance * scale) : null,
    specks,
    tunnels,
  };
}

function whyEmpty({ offset, cell }: Options): string {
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
