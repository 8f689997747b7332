import type { Frame } from "../cloud/frame.ts";
import { intoFrame } from "../cloud/frame.ts";
import type { Creases, Field as FieldRecord, Graph, KernelSum, Kernels, Level, Winding } from "../compute/generated.ts";
import type { AfterRange } from "../compute/pool.ts";
import { kernelCall } from "../compute/pool.ts";
import type { Scope } from "../compute/scope.ts";
import { Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { ModelChoice } from "./model-task.ts";
import { FIELD_KERNEL_TASK, installModel } from "./model-task.ts";

/** A fitted field in the kernels' memory, with all that meshing it takes. */
export interface Field {
  frame: Frame;
  /** Finest first. */
  levels: Level[];
  /** One function that takes the place of their fits, with the global method. */
  sum?: KernelSum;
  /** What takes their place along sharp edges and in thin walls, if there are any. */
  creases: Creases | null;
  /** For each leaf of the finest balls: the spacing of the points, and the cell that the mesh should have. */
  details: Float32Array;
  model: ModelChoice | undefined;
  isClosed: boolean;
  /** Whether a closed surface has holes to span. */
  hasHoles: boolean;
  /** Whether the vertices will carry colours, and so must stay dense. */
  hasColors: boolean;
  /** The sign of empty space: 1, or −1 round a closed surface that faces inward. */
  outside: number;
  /** The points that were fitted, and each one's reach and normal. */
  samples: Graph;
  /** Their winding number, if the surface is closed. */
  winding: Winding | null;
}

/** Lays the field out as the kernels' record of it. */
export function describeField(
  scope: Scope,
  {
    levels,
    sum,
    creases,
    model,
    outside,
    winding,
  }: Pick<Field, "levels" | "sum" | "creases" | "model" | "outside" | "winding">,
): FieldRecord {
  return scope.record("Field", {
    levels: scope.list(levels),
    levelCount: levels.length,
    isBuiltIn: !model && !sum,
    sum: sum ?? null,
    outside,
    winding,
    creases,
  });
}

/** As `work.each`, for a kernel that evaluates the field. */
export function eachOnField<Name extends keyof Kernels>(
  work: Workspace,
  { model }: Field,
  name: Name,
  count: number,
  chunk: number,
  ...rest: AfterRange<Name>
): Promise<void> {
  return work.run(FIELD_KERNEL_TASK, { ...kernelCall(name, rest), model }, count, chunk);
}

export interface FieldSamples {
  /** Close to the signed distance near the surface: negative inside, positive outside. */
  values: Float64Array;
  /** x, y, z for each point. */
  gradients: Float64Array;
}

const EVALUATION_BATCH = 65536;

/** The field at x, y, z triples in the cloud's coordinates. */
export function evaluateField(work: Workspace, field: Field, points: Float64Array): FieldSamples {
  const count = points.length / 3;
  const samples = { values: new Float64Array(count), gradients: new Float64Array(3 * count) };
  const record = describeField(work, field);
  const batch = work.allocate(Vectors, Math.min(count, EVALUATION_BATCH));
  const places = batch.view;
  if (field.model) installModel(work.pool.instance, field.model);
  for (let first = 0; first < count; first += EVALUATION_BATCH) {
    const size = Math.min(count - first, EVALUATION_BATCH);
    intoFrame(field.frame, points.subarray(3 * first, 3 * (first + size)), places);
    work.kernels.samplePlaces(0, size, record, batch);
    for (let index = 0; index < size; index++) {
      for (let axis = 0; axis < 3; axis++) samples.gradients[3 * (first + index) + axis] = places[4 * index + axis];
      samples.values[first + index] = places[4 * index + 3] * field.frame.scale;
    }
  }
  return samples;
}
