import { InputError } from "../../src/errors.ts";
import type { FitReport } from "../../src/report.ts";
import type { Address } from "../../src/simd/heap.ts";
import type { SurfaceArchive } from "../surface.ts";
import type { Field } from "./field.ts";
import { describeTree, LEAF, type Tree } from "./tree.ts";
import { allocateWinding, sumDipoles } from "./winding.ts";
import type { Workspace } from "./workspace.ts";

/** What an implicit surface holds beyond its field. */
export interface ImplicitParts {
  field: Field;
  strays: Uint32Array;
  report: FitReport;
}

const MOST_LEVELS = 32;
const padded = (count: number): number => Math.ceil(count / LEAF) * LEAF;

/** The layout is part of the project format, and docs/project-format.md describes it. */
export function archiveField(work: Workspace, { field, strays, report }: ImplicitParts): SurfaceArchive {
  const { frame, points } = field;
  const floats = (address: Address, length: number): Float32Array => work.floats(address, length).slice();
  const arrays: SurfaceArchive["arrays"] = {
    points: floats(points.points, 4 * points.count),
    normals: floats(field.normals, 4 * points.count),
    reaches: floats(field.reaches, points.count),
    details: field.details.slice(),
    fades: Float32Array.from(field.levels, ({ fade }) => fade),
    strays: strays.slice(),
  };
  for (const [depth, { balls, starts, terms, length }] of field.levels.entries()) {
    arrays[`balls${depth}`] = floats(balls.points, 4 * balls.count);
    arrays[`starts${depth}`] = work.integers(starts, balls.count + 1).slice();
    arrays[`terms${depth}`] = work.view(Uint32Array, terms, 4 * length).slice();
  }
  const [x, y, z] = frame.origin;
  const numbers = {
    x,
    y,
    z,
    scale: frame.scale,

    outside: field.outside,
    hasHoles: Number(field.hasHoles),
    hasModel: Number(Boolean(field.model)),
  };
  return { kind: "implicit", report, numbers, arrays };
}

export async function restoreField(
  work: Workspace,
  { report, numbers, arrays }: SurfaceArchive,
): Promise<ImplicitParts> {
  const array = (name: string, length?: number): SurfaceArchive["arrays"][string] => {
    const found = arrays[name];
    if (found?.BYTES_PER_ELEMENT === 4 && found.length === (length ?? found.length)) return found;
    throw new InputError(`The fitted field is damaged: its ${name} are missing or of the wrong length.`);
  };
  const tree = (name: string): Tree => {
    const count = Math.max(array(name).length >> 2, 1);
    const address = work.allocate(16 * padded(count));
    // The padding of the last leaf must be far from every query.
    work
      .floats(address, 4 * padded(count))
      .fill(1e18, 4 * count)
      .set(array(name, 4 * count));
    const described = describeTree(work, count, address);
    work.kernels.fitBoxes(described.record, -1);
    return described;
  };
  const levels = Array.from(array("fades").subarray(0, MOST_LEVELS), (fade, depth) => {
    const balls = tree(`balls${depth}`);
    const starts = array(`starts${depth}`, balls.count + 1);
    const length = starts[balls.count];
    return { balls, starts: work.copyOf(starts), terms: work.copyOf(array(`terms${depth}`, 4 * length)), length, fade };
  });
  const points = tree("points");
  const normals = work.copyOf(array("normals", 4 * points.count));
  const reaches = work.copyOf(array("reaches", points.count));
  // The winding number needs no links.
  const graph = {
    record: work.record(points.record, 0, reaches, normals),
    tree: points,
    links: 0,
    reaches,
    normals,
    verdicts: 0,
  };
  const winding = report.surface === "closed" ? allocateWinding(work, graph) : undefined;
  if (winding) await sumDipoles(work, winding);
  const { method, kernel, shape } = report;
  const field: Field = {
    frame: { origin: [numbers.x, numbers.y, numbers.z], scale: numbers.scale },
    levels,
    details: Float32Array.from(array("details", padded(levels[0].balls.count) / (LEAF / 2))),
    model: numbers.hasModel ? { method, kernel, shape } : undefined,
    isClosed: report.surface === "closed",
    hasHoles: numbers.hasHoles === 1,
    outside: numbers.outside,
    points,
    normals,
    reaches,
    winding: winding?.record ?? 0,
  };
  return {
    field,
    strays: Uint32Array.from(array("strays")),
    report,
  };
}
