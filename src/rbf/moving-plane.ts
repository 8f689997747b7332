// Moving least squares for surfaces: Kolluri's implicit MLS (2005), with each normal averaged with the local mean
// normal. That trapezoid rule cancels the swelling of curved surfaces which the plain sum of planes suffers from.
import type { KernelName } from "../kernel-names.ts";
import { KERNELS, type Kernel } from "./kernels.ts";

/** The doubles stored for each point: its position and its normal. */
export const PLANE_STRIDE = 6;

/** The share of inverse-distance weight that keeps the field defined where a kernel has died away. */
const TAIL = 1e-6;

/** Evaluates runs of doubles that hold the number of points and then the points. */
export class MovingPlane {
  private readonly kernel: Kernel;
  private readonly shape: number;
  private readonly kernelShare: number;
  private readonly slopes: Float64Array;

  /** A kernel that never dies away cannot be a weight, so only the inverse-distance tail is left of it. */
  constructor(kernel: KernelName, shape: number, maxPoints: number) {
    this.kernel = KERNELS[kernel];
    this.shape = shape;
    this.kernelShare = this.kernel.reach < Infinity ? 1 / this.kernel.value(0) : 0;
    this.slopes = new Float64Array(maxPoints);
  }

  evaluate(store: Float64Array, offset: number, x: number, y: number, z: number, gradient: Float64Array): number {
    const { kernel, shape, kernelShare, slopes } = this;
    const count = store[offset];
    let total = 0;
    let height = 0;
    let normalX = 0;
    let normalY = 0;
    let normalZ = 0;
    let meanX = 0;
    let meanY = 0;
    let meanZ = 0;
    for (let point = 0, at = offset + 1; point < count; point++, at += PLANE_STRIDE) {
      const dx = x - store[at];
      const dy = y - store[at + 1];
      const dz = z - store[at + 2];
      const t = shape * Math.sqrt(dx * dx + dy * dy + dz * dz);
      const inverse = 1 / (1 + t * t);
      let weight = TAIL * inverse * inverse * inverse * inverse;
      slopes[point] = -8 * weight * inverse;
      if (kernelShare > 0) {
        weight += kernelShare * kernel.value(t);
        slopes[point] += kernelShare * kernel.slope(t);
      }
      total += weight;
      height += weight * (dx * store[at + 3] + dy * store[at + 4] + dz * store[at + 5]);
      normalX += weight * store[at + 3];
      normalY += weight * store[at + 4];
      normalZ += weight * store[at + 5];
      meanX += weight * dx;
      meanY += weight * dy;
      meanZ += weight * dz;
    }
    height /= total;
    normalX /= total;
    normalY /= total;
    normalZ /= total;
    meanX /= total;
    meanY /= total;
    meanZ /= total;
    const meanHeight = normalX * meanX + normalY * meanY + normalZ * meanZ;

    // The gradient is the mean normal, plus what comes of the weights moving with the point.
    let sumX = 0;
    let sumY = 0;
    let sumZ = 0;
    for (let point = 0, at = offset + 1; point < count; point++, at += PLANE_STRIDE) {
      const dx = x - store[at];
      const dy = y - store[at + 1];
      const dz = z - store[at + 2];
      const own = (dx + meanX) * store[at + 3] + (dy + meanY) * store[at + 4] + (dz + meanZ) * store[at + 5];
      const pull = slopes[point] * (own + normalX * dx + normalY * dy + normalZ * dz - height - 2 * meanHeight);
      sumX += pull * dx;
      sumY += pull * dy;
      sumZ += pull * dz;
    }
    const scale = (shape * shape) / (2 * total);
    gradient[0] = normalX + scale * sumX;
    gradient[1] = normalY + scale * sumY;
    gradient[2] = normalZ + scale * sumZ;
    return (height + meanHeight) / 2;
  }
}
