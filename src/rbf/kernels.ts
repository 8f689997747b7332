// The radial kernels, after Fasshauer, "Meshfree Approximation Methods with MATLAB" (2007).

import type { KernelName } from "../kernel-names.ts";

/**
 * A kernel K as functions of t, the distance times the shape parameter. Its sign is the one that makes it
 * (conditionally) positive definite. At an offset d of length t, its gradient is slope·d and its Hessian is
 * slope·I + curvature·ddᵀ. Where one of them is unbounded at t = 0 it returns 0, as d is 0 there too.
 */
export interface Kernel {
  /** The degree of the polynomial that it needs beside it, or -1 for none. */
  degree: number;
  /** For a polyharmonic kernel, the power of the distance that it scales with. These take no shape parameter. */
  order?: number;
  /** The t beyond which it is zero, or lost in rounding; infinite if there is none. */
  reach: number;
  value(t: number): number;
  slope(t: number): number;
  /** Missing unless the kernel is twice differentiable. */
  curvature?(t: number): number;
}

const over = (value: number, t: number): number => (t > 0 ? value / t : 0);
const square = (x: number): number => x * x;
const cube = (x: number): number => x * x * x;
/** The factor that gives the compact kernels their support. */
const u = (t: number): number => (t < 1 ? 1 - t : 0);

const compact = { degree: -1, reach: 1 };
const matern = { degree: -1, reach: 40 };
const polyharmonic = (order: number) => ({ order, degree: Math.floor(order / 2), reach: Infinity });

export const KERNELS: Record<KernelName, Kernel> = {
  linear: { ...polyharmonic(1), value: (t) => -t, slope: (t) => over(-1, t) },
  cubic: { ...polyharmonic(3), value: cube, slope: (t) => 3 * t, curvature: (t) => over(3, t) },
  quintic: {
    ...polyharmonic(5),
    value: (t) => -square(t) * cube(t),
    slope: (t) => -5 * cube(t),
    curvature: (t) => -15 * t,
  },
  "thin-plate": {
    ...polyharmonic(2),
    value: (t) => (t > 0 ? t * t * Math.log(t) : 0),
    slope: (t) => (t > 0 ? 2 * Math.log(t) + 1 : 0),
  },
  "wendland-c0": { ...compact, value: (t) => square(u(t)), slope: (t) => over(-2 * u(t), t) },
  "wendland-c2": {
    ...compact,
    value: (t) => square(square(u(t))) * (4 * t + 1),
    slope: (t) => -20 * cube(u(t)),
    curvature: (t) => over(60 * square(u(t)), t),
  },
  "wendland-c4": {
    ...compact,
    value: (t) => square(cube(u(t))) * ((35 * t + 18) * t + 3),
    slope: (t) => -56 * square(u(t)) * cube(u(t)) * (5 * t + 1),
    curvature: (t) => 1680 * square(square(u(t))),
  },
  "wendland-c6": {
    ...compact,
    value: (t) => square(square(square(u(t)))) * (((32 * t + 25) * t + 8) * t + 1),
    slope: (t) => -22 * u(t) * square(cube(u(t))) * ((16 * t + 7) * t + 1),
    curvature: (t) => 528 * square(cube(u(t))) * (6 * t + 1),
  },
  "wu-c2": {
    ...compact,
    value: (t) => square(u(t)) * cube(u(t)) * ((((5 * t + 25) * t + 48) * t + 40) * t + 8),
    slope: (t) => -9 * square(square(u(t))) * (((5 * t + 20) * t + 29) * t + 16),
    curvature: (t) => over(315 * cube(u(t) * (1 + t)), t),
  },
  "wu-c4": {
    ...compact,
    value: (t) => square(cube(u(t))) * (((((5 * t + 30) * t + 72) * t + 82) * t + 36) * t + 6),
    slope: (t) => -11 * square(u(t)) * cube(u(t)) * ((((5 * t + 25) * t + 48) * t + 40) * t + 8),
    curvature: (t) => 99 * square(square(u(t))) * (((5 * t + 20) * t + 29) * t + 16),
  },
  gaussian: {
    degree: -1,
    reach: 6,
    value: (t) => Math.exp(-t * t),
    slope: (t) => -2 * Math.exp(-t * t),
    curvature: (t) => 4 * Math.exp(-t * t),
  },
  multiquadric: {
    degree: 0,
    reach: Infinity,
    value: (t) => -Math.sqrt(1 + t * t),
    slope: (t) => -1 / Math.sqrt(1 + t * t),
    curvature: (t) => 1 / cube(Math.sqrt(1 + t * t)),
  },
  "inverse-multiquadric": {
    degree: -1,
    reach: Infinity,
    value: (t) => 1 / Math.sqrt(1 + t * t),
    slope: (t) => -1 / cube(Math.sqrt(1 + t * t)),
    curvature: (t) => 3 / (square(1 + t * t) * Math.sqrt(1 + t * t)),
  },
  "matern-c0": { ...matern, value: (t) => Math.exp(-t), slope: (t) => over(-Math.exp(-t), t) },
  "matern-c2": {
    ...matern,
    value: (t) => (1 + t) * Math.exp(-t),
    slope: (t) => -Math.exp(-t),
    curvature: (t) => over(Math.exp(-t), t),
  },
  "matern-c4": {
    ...matern,
    value: (t) => ((t + 3) * t + 3) * Math.exp(-t),
    slope: (t) => -(1 + t) * Math.exp(-t),
    curvature: (t) => Math.exp(-t),
  },
};

export function hasShape(name: KernelName): boolean {
  return KERNELS[name].order === undefined;
}
