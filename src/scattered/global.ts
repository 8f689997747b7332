// A global fit that is too large to factor, to the recipe that a sample of subdomains has chosen.

import { Doubles } from "../compute/span.ts";
import { loneWorkspace, runHere, type Steps } from "../compute/steps.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { KernelName } from "../kernel-names.ts";
import { fitGlobal, type GlobalFit } from "../rbf/global/fit.ts";
import { basisAround, type GlobalModel } from "../rbf/global/model.ts";
import type { GlobalSolution } from "../rbf/global/solve.ts";
import { openModel } from "../rbf/global/summation.ts";
import { KERNELS } from "../rbf/kernels.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { counted } from "../wording.ts";
import type { SiteIndex } from "./site-index.ts";
import type { Field, Sites } from "./sites.ts";
import { pointAt } from "./sites.ts";
import type { Recipe } from "./subdomain-fitter.ts";

export function fitRecipe(work: Workspace, sites: Sites, recipe: Recipe, smoothing: number): Steps<GlobalFit> {
  const { shape, shapeUnit, typicalRadius, tolerance } = recipe;
  const perLength = shape === null || shapeUnit === "length" ? shape : shape / typicalRadius;
  const basis = basisAround(sites.points, recipe.basis, perLength);
  return fitGlobal(work, basis, {
    points: sites.points,
    values: sites.values,
    ridge: recipe.ridge * (typicalRadius / basis.unit) ** (KERNELS[basis.kernel].order ?? 0),
    grain: smoothing,
    tolerances: tolerance > 0 ? new Float64Array(sites.count).fill(tolerance) : undefined,
  });
}

/**
 * The flattest shape, per unit of length, at which iterations still converge well. Cross-validation likes flatter
 * ones, but then no site's neighbours screen it from the rest where the sites are dense.
 */
export function flattestShape(kernel: KernelName, index: SiteIndex): number {
  const reaches = Float64Array.from(
    spreadIndices(index.order.length, 200),
    (at) => index.nearest(...pointAt(index.points, index.order[at]), 5).at(-1)?.distance ?? 1,
  );
  // In three dimensions the sum is less exact, which calls for a better conditioned system.
  return ((KERNELS[kernel].reach < Infinity ? 0.03 : 0.4) * (index.dimension > 2 ? 2 : 1)) / quantile(reaches, 0.1);
}

/** Evaluates a model place by place on the calling thread, in a memory of its own. */
export function globalField(model: GlobalModel): Field {
  const work = loneWorkspace();
  const [sum, slot] = [runHere(openModel(work, model)), work.allocate(Doubles, 4)];
  const { view } = slot;
  return {
    evaluate(x, y, z, gradient) {
      [view[0], view[1], view[2]] = [x, y, z];
      work.kernels.sumAtPlaces(0, 1, sum, slot);
      for (let axis = 0; axis < 3; axis++) gradient[axis] = view[axis];
      return view[3];
    },
  };
}

export function convergenceWarnings({ isConverged, iterations, residual }: GlobalSolution): string[] {
  if (isConverged) return [];
  return [
    `The global fit did not converge: after ${counted(iterations, "iteration")} it is still off by up to ${residual.toPrecision(2)}. ` +
      "Points may be too close for their values, or the kernel too flat; try smoothing, the linear kernel or a larger shape.",
  ];
}
