// The fit of one subdomain of a surface, for every method and kernel but the default pair.

import type { KernelName } from "../kernel-names.ts";
import type { Options } from "../options.ts";
import { chooseCentres, interpolatorCandidates } from "./greedy.ts";
import { Interpolator, swapRuns } from "./interpolator.ts";
import { hasShape, KERNELS } from "./kernels.ts";
import { makeTrials, trialCost } from "./local-trials.ts";
import { MovingPlane, PLANE_STRIDE } from "./moving-plane.ts";
import { minimise } from "./search.ts";

const MAX_POINTS = 32;
const MAX_OFF_SURFACE = 16;

/** A subdomain's data, in coordinates that make it the unit ball. */
export interface LocalData {
  /** At most 32. */
  count: number;
  points: Float32Array;
  normals: Float32Array;
  /** At most 16. */
  offSurfaceCount: number;
  /** x, y, z and the signed distance for each off-surface point. */
  offSurface: Float32Array;
  /** Centres are added until the fit is this close to every point; 0 uses them all. */
  tolerance: number;
}

export interface LocalFit {
  centres: number;
  regularised: boolean;
  /** How many doubles from the offset on are in use. The rest are left as they were and never read. */
  length: number;
}

export interface LocalModel {
  /** The most doubles that a subdomain takes. */
  size: number;
  fit(data: LocalData, store: Float64Array, offset: number): LocalFit;
  /** Close to the signed distance, in ball radii. */
  evaluate(store: Float64Array, offset: number, x: number, y: number, z: number, gradient: Float64Array): number;
}

type Method = Options["method"];

/** The width of the inverse-distance weights that mls uses with a kernel that has no shape. */
const INVERSE_DISTANCE_SHAPE = 3;

/** Ridges as multiples of the kernel's roughness. Points are held tightly; normals are only estimates. */
const SLACK = { point: 1e-5, offSurface: 0.01, normal: 0.1 };

/** Throws an OptionError for a method and a kernel that cannot work together. */
export function createLocalModel(method: Method, kernel: KernelName, shape: number | null): LocalModel {
  const given = hasShape(kernel) ? shape : null;
  if (method === "mls") return movingModel(kernel, given ?? INVERSE_DISTANCE_SHAPE);
  return interpolatingModel(method === "hermite", kernel, given ?? 1);
}

function interpolatingModel(hermite: boolean, kernel: KernelName, shape: number): LocalModel {
  const maxSites = hermite ? MAX_POINTS : MAX_POINTS + MAX_OFF_SURFACE;
  // The linear trend carries the sign on where a kernel that decays has let go.
  const degree = Math.max(KERNELS[kernel].degree, 1);
  const interpolator = new Interpolator({ kernel, dimension: 3, degree, hermite }, maxSites);
  const { expansion, points, data, ridges } = interpolator;
  const unit = roughness(kernel, shape);
  return {
    size: expansion.length(maxSites),
    fit(local, store, offset) {
      // Off-surface points come first, so that they are always centres.
      const first = hermite ? 0 : local.offSurfaceCount;
      for (let site = 0; site < first; site++) {
        for (let axis = 0; axis < 3; axis++) points[3 * site + axis] = local.offSurface[4 * site + axis];
        data[site] = local.offSurface[4 * site + 3];
        ridges[site] = SLACK.offSurface * unit;
      }
      for (let point = 0; point < local.count; point++) {
        const row = (first + point) * expansion.width;
        data[row] = 0;
        ridges[row] = SLACK.point * unit;
        for (let axis = 0; axis < 3; axis++) {
          points[3 * (first + point) + axis] = local.points[3 * point + axis];
          if (!hermite) continue;
          data[row + 1 + axis] = local.normals[3 * point + axis];
          ridges[row + 1 + axis] = (SLACK.normal * unit) / (shape * shape);
        }
      }
      const candidates = interpolatorCandidates(interpolator, shape, store, offset, "distance");
      const centres = chooseCentres(candidates, first + 1, first + local.count, local.tolerance);
      return { centres, regularised: interpolator.regularised, length: expansion.length(centres) };
    },
    evaluate: (store, offset, x, y, z, gradient) => expansion.evaluate(store, offset, x, y, z, gradient),
  };
}

/**
 * The kernel's own measure of how far a function strays from a polynomial between neighbouring points: the
 * variance of a finite difference. A ridge in proportion to it gives every kernel and shape the same slack.
 */
function roughness(name: KernelName, shape: number): number {
  const kernel = KERNELS[name];
  const stencil = kernel.degree > 1 ? [1, -3, 3, -1] : [1, -2, 1];
  const step = 0.25 * shape;
  let variance = 0;
  for (const [i, first] of stencil.entries()) {
    for (const [j, second] of stencil.entries()) variance += first * second * kernel.value(step * Math.abs(i - j));
  }
  return Math.max(variance, 0);
}

function movingModel(kernel: KernelName, shape: number): LocalModel {
  const plane = new MovingPlane(kernel, shape, MAX_POINTS);
  const gradient = new Float64Array(3);
  return {
    size: 1 + PLANE_STRIDE * MAX_POINTS,
    fit({ count, points, normals, tolerance }, store, offset) {
      const start = (point: number): number => offset + 1 + PLANE_STRIDE * point;
      for (let point = 0; point < count; point++) {
        for (let axis = 0; axis < 3; axis++) {
          store[start(point) + axis] = points[3 * point + axis];
          store[start(point) + 3 + axis] = normals[3 * point + axis];
        }
      }
      const candidates = {
        fit(centres: number) {
          store[offset] = centres;
        },
        miss(point: number) {
          const at = start(point);
          return Math.abs(plane.evaluate(store, offset, store[at], store[at + 1], store[at + 2], gradient));
        },
        swap: (first: number, second: number) => swapRuns(store, first, second, PLANE_STRIDE, offset + 1),
      };
      const centres = chooseCentres(candidates, 1, count, tolerance);
      return { centres, regularised: false, length: 1 + PLANE_STRIDE * centres };
    },
    evaluate: (store, offset, x, y, z, into) => plane.evaluate(store, offset, x, y, z, into),
  };
}

/** The shape with which the surface passes closest to points that are left out. Null for a kernel without one. */
export function chooseShape(method: Method, kernel: KernelName, sample: LocalData[]): number | null {
  if (!hasShape(kernel)) return null;
  const trials = makeTrials(sample);
  if (trials.length === 0) return 1;
  const [low, high] = method === "mls" ? [0.5, 32] : [1 / 16, 4];
  return minimise(low, high, 2, (shape) => trialCost(createLocalModel(method, kernel, shape), trials));
}
