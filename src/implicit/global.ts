// One function through all the samples and their off-surface points (Carr et al. 2001).

import { Integers, Vectors } from "../compute/span.ts";
import { runOnPool } from "../compute/steps.ts";
import { MEDIUM, type Workspace } from "../compute/workspace.ts";
import type { Oriented } from "../normals/orient.ts";
import type { Options } from "../options.ts";
import { checkSummable, fitGlobal, type GlobalData } from "../rbf/global/fit.ts";
import { basisAround, type GlobalModel, gathered } from "../rbf/global/model.ts";
import { openModel } from "../rbf/global/summation.ts";
import { hasShape, KERNELS } from "../rbf/kernels.ts";
import { quantile } from "../sampling.ts";
import { convergenceWarnings } from "../scattered/global.ts";
import { coverLevels } from "./cover.ts";
import type { Field } from "./field.ts";
import { detailsOf, type Fitted } from "./fit.ts";
import { fitReport } from "./fit-report.ts";

export interface FittedGlobally extends Fitted {
  /** In the field's frame. */
  model: GlobalModel;
  /** The value that each centre was given: 0 on the surface. */
  offsets: Float32Array;
}

/** How far off the surface its off-surface points are, in reaches and at least in tolerances. */
const OFFSET_REACHES = 0.15;
const OFFSET_TOLERANCES = 4;
/** An off-surface point only keeps the slope near 1, so it may be missed by this share of its value. */
const OFFSET_SLACK = 0.3;

export async function fitGlobalField(
  work: Workspace,
  oriented: Oriented,
  options: Options,
  hasColors: boolean,
): Promise<FittedGlobally> {
  const { frame, graph, isClosed, outside, findings } = oriented;
  const { kernel } = options;
  checkSummable(kernel, "global");
  // The finest balls have no fits here. Meshing starts from them, and takes the size of its cells from them.
  const [finest] = await coverLevels(work, graph, false);
  const { balls, fade } = finest;
  const radius = quantile(
    balls.points.view.filter((_, at) => at % 4 === 3),
    0.5,
  );
  const shape = !hasShape(kernel) ? null : options.shape === "auto" ? defaultShape(options) : options.shape;
  const data = await work.scoped((inner) => sitesOf(inner, oriented, options.tolerance / frame.scale));
  const degree = Math.max(KERNELS[kernel].degree, 1);
  const basis = basisAround(data.points, { kernel, dimension: 3, degree }, shape && shape / radius);
  const fit = await runOnPool(fitGlobal(work, basis, data, 0.95));
  const { model, chosen, iterations } = fit;
  const level = { balls, starts: work.zeroed(Integers, balls.count + 1), terms: work.allocate(Vectors, 0), fade };
  const field: Field = {
    frame,
    levels: [work.record("Level", level)],
    sum: await runOnPool(openModel(work.toward(1), model, fit.library)),
    creases: null,
    details: detailsOf(finest, undefined, { noise: findings.smoothing, hasColors, isOpen: !isClosed }),
    model: undefined,
    isClosed,
    hasHoles: false,
    hasColors,
    outside,
    samples: graph,
    winding: null,
  };
  const residual = fit.residual * frame.scale;
  const report = fitReport(oriented, field, { centres: model.weights.length, regularised: 0 }, options, work.seconds);
  report.warnings.push(...convergenceWarnings({ ...fit, residual }));
  return {
    field,
    model,
    offsets: Float32Array.from(chosen ? gathered(data.values, chosen) : data.values),
    strays: findings.strays,
    report: { ...report, shape, subdomains: 1, iterations, residual },
  };
}

/** Per subdomain radius: about as flat as iterations converge well with. */
const defaultShape = ({ kernel }: Options): number => (KERNELS[kernel].reach < Infinity ? 0.1 : 1.5);

async function sitesOf(work: Workspace, { graph, findings }: Oriented, tolerance: number): Promise<GlobalData> {
  const { count } = graph.tree;
  const pairs = work.allocate(Vectors, 2 * count);
  await work.each("placeOffSurface", count, MEDIUM, graph, OFFSET_REACHES, OFFSET_TOLERANCES * tolerance, pairs);
  const [allPoints, allValues] = [new Float64Array(9 * count), new Float64Array(3 * count)];
  let total = 0;
  for (const source of [graph.tree.points, pairs]) {
    const { view } = source;
    for (let at = 0; at < view.length; at += 4) {
      if (source === pairs && view[at + 3] === 0) continue;
      for (let axis = 0; axis < 3; axis++) allPoints[3 * total + axis] = view[at + axis];
      allValues[total++] = source === pairs ? view[at + 3] : 0;
    }
  }
  const values = allValues.subarray(0, total);
  return {
    points: allPoints.subarray(0, 3 * total),
    values,
    ridge: 0,
    grain: findings.spacing,
    tolerances:
      tolerance > 0 ? values.map((value) => (value === 0 ? tolerance : OFFSET_SLACK * Math.abs(value))) : undefined,
    areDistances: true,
  };
}
