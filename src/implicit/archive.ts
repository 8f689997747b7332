import type { Creases, Tree } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import { allocateWinding, sumDipoles } from "../normals/winding.ts";
import type { SurfaceArchive } from "../project/archive.ts";
import { allocatePoints, describeTree, LEAF } from "../spatial/tree.ts";
import type { Field } from "./field.ts";
import type { Fitted } from "./fit.ts";

const MOST_LEVELS = 31;
const padded = (count: number): number => Math.ceil(count / LEAF) * LEAF;

/** The layout is part of the project format, and docs/project-format.md describes it. */
export function archiveField({ field, strays, report }: Fitted): SurfaceArchive {
  const { frame, samples } = field;
  const arrays: SurfaceArchive["arrays"] = {
    points: samples.tree.points.view.slice(),
    normals: samples.normals.view.slice(),
    reaches: samples.reaches.view.slice(),
    details: field.details.slice(),
    fades: Float32Array.from(field.levels, ({ fade }) => fade),
    strays: strays.slice(),
  };
  for (const [depth, { balls, starts, terms }] of field.levels.entries()) {
    arrays[`balls${depth}`] = balls.points.view.slice();
    arrays[`starts${depth}`] = starts.view.slice();
    arrays[`terms${depth}`] = terms.viewAs(Uint32Array).slice();
  }
  if (field.creases) {
    arrays.creaseBalls = field.creases.balls.points.view.slice();
    arrays.creaseSolids = field.creases.solids.viewAs(Uint32Array).slice();
  }
  const [x, y, z] = frame.origin;
  const numbers = {
    x,
    y,
    z,
    scale: frame.scale,
    outside: field.outside,
    hasHoles: Number(field.hasHoles),
    isPlain: Number(!field.hasColors),
    hasModel: Number(Boolean(field.model)),
  };
  return { kind: "implicit", report, numbers, arrays };
}

export async function restoreField(work: Workspace, { report, numbers, arrays }: SurfaceArchive): Promise<Fitted> {
  const array = (name: string, length?: number): SurfaceArchive["arrays"][string] => {
    const found = arrays[name];
    if (found?.BYTES_PER_ELEMENT === 4 && found.length === (length ?? found.length)) return found;
    throw new InputError(`The fitted field is damaged: its ${name} are missing or of the wrong length.`);
  };
  const tree = (name: string): Tree => {
    const count = Math.max(array(name).length >> 2, 1);
    const points = allocatePoints(work, count);
    // The padding of the last leaf must be far from every query.
    new Float32Array(points.view.buffer, points.view.byteOffset, 4 * padded(count)).fill(1e18, 4 * count);
    points.view.set(array(name, 4 * count));
    const described = describeTree(work, points);
    work.kernels.fitBoxes(described, -1);
    return described;
  };
  const levels = Array.from(array("fades").subarray(0, MOST_LEVELS), (fade, depth) => {
    const balls = tree(`balls${depth}`);
    const starts = array(`starts${depth}`, balls.count + 1);
    const words = array(`terms${depth}`, 4 * starts[balls.count]);
    const terms = work.allocate(Vectors, words.length / 4);
    terms.viewAs(Uint32Array).set(words);
    return work.record("Level", { balls, starts: work.copy(Integers, starts), terms, fade });
  });
  const restoreCreases = (): Creases => {
    const balls = tree("creaseBalls");
    const solids = work.allocate(Vectors, work.kernels.solidLength() * balls.count);
    solids.viewAs(Uint32Array).set(array("creaseSolids", 4 * solids.length));
    return work.record("Creases", { balls, solids });
  };
  const points = tree("points");
  const samples = work.record("Graph", {
    tree: points,
    links: null,
    reaches: work.copy(Floats, array("reaches", points.count)),
    normals: work.copy(Vectors, array("normals", 4 * points.count)),
    verdicts: work.allocate(Bytes, points.count),
  });
  const winding = report.surface === "closed" ? allocateWinding(work, samples) : null;
  if (winding) await sumDipoles(work, winding);
  const { method, kernel, shape } = report;
  const field: Field = {
    frame: { origin: [numbers.x, numbers.y, numbers.z], scale: numbers.scale },
    levels,
    creases: arrays.creaseBalls ? restoreCreases() : null,
    details: Float32Array.from(array("details", padded(levels[0].balls.count) / (LEAF / 2))),
    model: numbers.hasModel ? { method, kernel, shape } : undefined,
    isClosed: report.surface === "closed",
    hasHoles: numbers.hasHoles === 1,
    hasColors: numbers.isPlain !== 1,
    outside: numbers.outside,
    samples,
    winding,
  };
  return {
    field,
    strays: Uint32Array.from(array("strays")),
    report,
  };
}
