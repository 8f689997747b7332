import { OptionError } from "../errors.ts";
import { KERNEL_NAMES, type KernelName } from "../kernel-names.ts";
import { KERNELS, type Kernel } from "./kernels.ts";
import { evaluatePolynomial, termCount } from "./polynomial.ts";

/** The functions that a fit is made of. Plain data, so that it can be sent to a worker. */
export interface Basis {
  kernel: KernelName;
  dimension: number;
  /** The degree of the polynomial, or -1 for none. */
  degree: number;
  /** Whether gradients are matched as well as values (symmetric Hermite interpolation). */
  hermite: boolean;
}

/**
 * Reads fitted sums of kernels. Each is a run of doubles: the number of centres, the shape parameter, the
 * polynomial's coefficients, and for each centre its coordinates and its `width` weights.
 */
export class Expansion {
  readonly kernel: Kernel;
  readonly dimension: number;
  readonly degree: number;
  readonly terms: number;
  /** The number of conditions at each site: its value and, for Hermite, its gradient. */
  readonly width: number;

  constructor({ kernel, dimension, degree, hermite }: Basis) {
    if (hermite && !KERNELS[kernel].curvature) {
      const smooth = KERNEL_NAMES.filter((name) => KERNELS[name].curvature).join(", ");
      throw new OptionError(`hermite needs a kernel that is twice differentiable, not ${kernel}: one of ${smooth}.`);
    }
    this.kernel = KERNELS[kernel];
    this.dimension = dimension;
    this.degree = degree;
    this.terms = termCount(dimension, degree);
    this.width = hermite ? 1 + dimension : 1;
  }

  /** The number of doubles in an expansion with so many centres. */
  length(centres: number): number {
    return 2 + this.terms + centres * (this.dimension + this.width);
  }

  /** The value at a point whose unused coordinates are 0. Three components are written to `gradient`. */
  evaluate(store: Float64Array, offset: number, x: number, y: number, z: number, gradient: Float64Array): number {
    const { kernel, dimension, width } = this;
    const shape = store[offset + 1];
    const end = offset + this.length(store[offset]);
    let value = evaluatePolynomial(dimension, this.degree, store, offset + 2, x, y, z, gradient);
    let sumX = 0;
    let sumY = 0;
    let sumZ = 0;
    for (let at = offset + 2 + this.terms; at < end; at += dimension + width) {
      const dx = shape * (x - store[at]);
      const dy = dimension > 1 ? shape * (y - store[at + 1]) : 0;
      const dz = dimension > 2 ? shape * (z - store[at + 2]) : 0;
      const t = Math.sqrt(dx * dx + dy * dy + dz * dz);
      const weight = store[at + dimension];
      const slope = kernel.slope(t);
      let radial = weight * slope;
      value += weight * kernel.value(t);
      if (width > 1 && kernel.curvature) {
        const weightX = store[at + dimension + 1];
        const weightY = dimension > 1 ? store[at + dimension + 2] : 0;
        const weightZ = dimension > 2 ? store[at + dimension + 3] : 0;
        const along = weightX * dx + weightY * dy + weightZ * dz;
        value -= slope * along;
        radial -= kernel.curvature(t) * along;
        sumX -= slope * weightX;
        sumY -= slope * weightY;
        sumZ -= slope * weightZ;
      }
      sumX += radial * dx;
      sumY += radial * dy;
      sumZ += radial * dz;
    }
    gradient[0] += shape * sumX;
    gradient[1] += shape * sumY;
    gradient[2] += shape * sumZ;
    return value;
  }
}
