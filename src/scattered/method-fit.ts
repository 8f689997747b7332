// What every method gives, whichever way it works.

import { directly, type Steps } from "../compute/steps.ts";
import type { ScatteredMethod } from "./options.ts";
import type { Field } from "./sites.ts";

export interface ScatteredSamples {
  values: Float64Array;
  /** Laid out like the points. */
  gradients: Float64Array;
}

export interface MethodFit {
  method: Exclude<ScatteredMethod, "auto">;
  shape: number | null;
  smoothing: number;
  subdomains: number;
  centres: number;
  iterations: number | null;
  residual: number | null;
  warnings: string[];
  /** Takes `dimension` coordinates for each place. */
  sample(at: Float64Array, dimension: number): Steps<ScatteredSamples>;
  /** Each site's value less what the fit would be there without it. */
  errors(): Steps<Float64Array>;
  /** Takes x, y, z for each place. */
  powers?(at: Float64Array): Steps<Float64Array>;
}

export type UnnamedFit = Omit<MethodFit, "method">;

/** The parts of a fit that was solved directly, and is evaluated place by place on the calling thread. */
export function directFit(
  field: Field,
  errors: () => Float64Array,
): Pick<MethodFit, "iterations" | "residual" | "sample" | "errors"> {
  return {
    iterations: null,
    residual: null,
    sample: (at, dimension) => directly(() => sampleField(field, at, dimension)),
    errors: () => directly(errors),
  };
}

function sampleField(field: Field, at: Float64Array, dimension: number): ScatteredSamples {
  const values = new Float64Array(at.length / dimension);
  const gradients = new Float64Array(at.length);
  const gradient = new Float64Array(3);
  for (let point = 0, first = 0; point < values.length; point++, first += dimension) {
    values[point] = field.evaluate(
      at[first],
      dimension > 1 ? at[first + 1] : 0,
      dimension > 2 ? at[first + 2] : 0,
      gradient,
    );
    for (let axis = 0; axis < dimension; axis++) gradients[first + axis] = gradient[axis];
  }
  return { values, gradients };
}
